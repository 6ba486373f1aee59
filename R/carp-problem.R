#' Prepares the data and the weights of a clustering, for a path or a grid
#' @param X Matrix from `as_carp_data()`.
#' @param weights,center,scale,impute_func Any objects, as for [CARP()].
#' @inheritParams shared_arguments
#' @return List from `admm_problem()`, with the `weights` of the side `row`.
#' @noRd
carp_problem <- function(X, weights, center, scale, impute_func, call) {
  center <- check_flag(center, "X.center", call)
  scale <- check_flag(scale, "X.scale", call)
  if (!is.function(impute_func)) {
    stop_wanted(impute_func, "a function", "impute_func", call)
  }
  problem <- admm_problem(X, impute_func, function(X) column_units(X, center, scale), call)

  log_lines("MESSAGE", "Pre-computing weights and edge sets")
  row <- as_fusion_weights(weights, problem$X, call)
  log_lines(
    "INFO", count_of(nrow(X), "row"), ", ", count_of(ncol(X), "column"), ", ",
    count_of(length(problem$missing), "missing cell"), " and ", count_of(edge_count(row), "edge")
  )
  own <- list(edges = edge_list(row), weight_type = row$type, X.center = center, X.scale = scale)
  problem$fields <- c(problem$fields, own, problem$units)
  c(problem, list(weights = list(row = row)))
}

#' Prepares the data and the weights of a biclustering, for a path or a grid
#' @param X Matrix from `as_cbass_data()`.
#' @param row_weights,col_weights,center Any objects, as for [CBASS()].
#' @inheritParams shared_arguments
#' @return List from `admm_problem()`, with the `weights` of the sides `row` and `col`.
#' @noRd
cbass_problem <- function(X, row_weights, col_weights, center, call) {
  center <- check_flag(center, "X.center.global", call)
  find_units <- function(X) shifted_units(if (center) mean(X) else 0, ncol(X))
  problem <- admm_problem(X, impute_by_forest, find_units, call)

  log_lines("MESSAGE", "Pre-computing column weights and edge sets")
  col <- side_weights(col_weights, t(problem$X), "`col_weights`, whose data is `t(X)`,", call)
  log_lines("MESSAGE", "Pre-computing row weights and edge sets")
  row <- side_weights(row_weights, problem$X, "`row_weights`", call)
  log_lines(
    "INFO", count_of(length(problem$missing), "missing cell"), ", ",
    count_of(edge_count(row), "row edge"), " and ", count_of(edge_count(col), "column edge")
  )
  shift <- problem$units$center_vector[1]
  problem$fields <- c(problem$fields, X.center.global = center, mean_adjust = shift)
  c(problem, list(weights = list(row = row, col = col)))
}

#' Imputes, centres and scales the data for the solver
#' @inheritParams impute_cells
#' @param find_units Function of the imputed data, which gives a list as `column_units()` does.
#' @return List of `X` as the solver sees it, the indices of its `missing` cells, its `units`, and
#'   the `fields` that every fit starts with.
#' @noRd
admm_problem <- function(X, impute_func, find_units, call) {
  absent <- is.na(X)
  filled <- if (any(absent)) impute_cells(X, impute_func, call) else X
  units <- find_units(filled)
  standard <- to_solver_units(filled, units)
  # Finite values can overflow when their mean is taken off.
  if (!all(is.finite(range(standard)))) {
    stop_clustrust(
      "The values of `X` are too large to centre.",
      hint = "Divide them by a large power of ten, such as `1e200`.", call = call
    )
  }
  fields <- list(X = X, M = 1 - absent, n = nrow(X), p = ncol(X))
  list(X = standard, missing = which(absent), units = units, fields = fields)
}

#' Makes the weights of one side of a biclustering, with errors that name that side
#' @inheritParams as_fusion_weights
#' @param what String: the subject of such an error.
#' @noRd
side_weights <- function(weights, X, what, call) {
  withCallingHandlers(
    as_fusion_weights(weights, X, call),
    clustrust_error = function(error) {
      own <- grep("^clustrust_", class(error), value = TRUE)
      error$call <- NULL
      rlang::abort(paste(what, "cannot be used."), own, parent = error, call = call)
    }
  )
}

#' Checks data to cluster, and drops such attributes as `scale()` leaves
#' @param X Any object.
#' @inheritParams shared_arguments
#' @noRd
as_carp_data <- function(X, call = caller_env()) {
  X <- as_data_matrix(X, call = call, allow_missing = TRUE)
  if (nrow(X) < 2) {
    stop_clustrust("`X` must have at least two rows to cluster, not one.", call = call)
  }
  attributes(X) <- list(dim = dim(X), dimnames = dimnames(X))
  X
}

#' Checks data to bicluster
#' @param X Any object.
#' @inheritParams shared_arguments
#' @noRd
as_cbass_data <- function(X, call = caller_env()) {
  X <- as_carp_data(X, call)
  if (ncol(X) < 2) {
    stop_clustrust(
      "`X` must have at least two columns to bicluster, not one.",
      hint = "`CARP()` clusters the rows alone.", call = call
    )
  }
  X
}

#' Checks the norm of the penalty
#' @param norm Any object.
#' @inheritParams shared_arguments
#' @noRd
check_norm <- function(norm, call = caller_env()) {
  if (!is_number(norm) || !norm %in% 1:2) {
    stop_wanted(norm, "1 or 2", "norm", call)
  }
  as.double(norm)
}
