#' Prepares the data and the weights, for a path or a grid
#'
#' @param X Matrix from `as_carp_data()`.
#' @param center,scale Any objects: the user's `X.center` and `X.scale`.
#' @param weights,impute_func Any objects, as for [CARP()].
#' @inheritParams shared_arguments
#' @return List of `X` as the solver sees it, the places of its `missing` cells, its `weights`, and
#'   the `fields` that every result has.
#' @noRd
carp_problem <- function(X, weights, center, scale, impute_func, call) {
  center <- check_flag(center, "X.center", call)
  scale <- check_flag(scale, "X.scale", call)
  if (!is.function(impute_func)) {
    stop_wanted(impute_func, "a function", "impute_func", call)
  }
  absent <- is.na(X)
  filled <- if (any(absent)) impute_cells(X, impute_func, call) else X
  units <- column_units(filled, center, scale)
  standard <- check_centred(to_solver_units(filled, units), call)

  log_lines("MESSAGE", "Pre-computing weights and edge sets")
  weights <- as_fusion_weights(weights, standard, call)
  log_lines(
    "INFO", count_of(nrow(X), "row"), ", ", count_of(ncol(X), "column"), ", ",
    count_of(sum(absent), "missing cell"), " and ", count_of(length(weights$values) / 2, "edge")
  )
  fields <- list(
    X = X, M = 1 - absent, n = nrow(X), p = ncol(X), edges = weights[c("keys", "values", "n")],
    weight_type = weights$type, X.center = center, X.scale = scale
  )
  list(X = standard, missing = which(absent), weights = weights, fields = c(fields, units))
}

#' A plain matrix of at least two rows, without such attributes as `scale()` leaves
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

#' @param norm Any object.
#' @inheritParams shared_arguments
#' @noRd
check_norm <- function(norm, call = caller_env()) {
  if (!is_number(norm) || !norm %in% 1:2) {
    stop_wanted(norm, "1 or 2", "norm", call)
  }
  as.double(norm)
}

#' The centre and the spread that `scale()` would use, but a spread of 1 where that is 0
#' @param X Matrix without missing cells.
#' @param center,scale Flags.
#' @noRd
column_units <- function(X, center, scale) {
  centres <- if (center) colMeans(X) else numeric(ncol(X))
  spread <- function(column) {
    values <- X[, column] - centres[column]
    # Dividing by the largest keeps the squares within range.
    largest <- max(abs(values))
    constant <- largest == 0 || (center && all(values == values[1]))
    if (constant) 1 else largest * sqrt(sum((values / largest)^2) / (nrow(X) - 1))
  }
  spreads <- rep(1, ncol(X))
  if (scale) {
    spreads <- stats::setNames(vapply(seq_len(ncol(X)), spread, numeric(1)), colnames(X))
  }
  list(center_vector = centres, scale_vector = spreads)
}

#' @param X Matrix, or an array of matrices.
#' @param units A fit, or a list from `column_units()`.
#' @noRd
to_solver_units <- function(X, units) {
  (X - by_column(units$center_vector, X)) / by_column(units$scale_vector, X)
}

#' The inverse of `to_solver_units()`, with the same arguments
#' @noRd
to_data_units <- function(X, units) {
  X * by_column(units$scale_vector, X) + by_column(units$center_vector, X)
}

#' @param values Numeric, one for each column of `X`.
#' @param X Matrix.
#' @noRd
by_column <- function(values, X) {
  rep(unname(values), each = nrow(X))
}

#' The leading right singular vectors, which are the principal axes if `X` is centred
#' @param X Matrix.
#' @param count Number of axes.
#' @noRd
principal_axes <- function(X, count) {
  axes <- svd(X, nu = 0, nv = count)$v
  dimnames(axes) <- list(colnames(X), paste0("PC", seq_len(count)))
  axes
}

#' Finite values can overflow when their mean is taken off
#' @param X Matrix, as the solver will see it.
#' @inheritParams shared_arguments
#' @noRd
check_centred <- function(X, call) {
  if (!all(is.finite(range(X)))) {
    stop_clustrust(
      "The values of `X` are too large to centre.",
      hint = "Divide them by a large power of ten, such as `1e200`.", call = call
    )
  }
  X
}

#' @param back_track,exact,norm,t Any objects, as for [CARP()].
#' @param default_t Number: the caller's default.
#' @inheritParams shared_arguments
#' @noRd
check_path_method <- function(back_track, exact, norm, t, default_t, call = caller_env()) {
  method <- list(
    back_track = check_flag(back_track, call = call), exact = check_flag(exact, call = call),
    norm = check_norm(norm, call), t = check_number(t, above = 1, call = call)
  )
  if (method$back_track && method$t != default_t) {
    warn_no_effect("t", "with `back_track = TRUE`")
  }
  method
}

#' @param labels Any object.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @param prefix String: the start of default labels.
#' @param noun String: what is labelled.
#' @return Character, without repeats.
#' @noRd
check_labels <- function(labels, n, arg = caller_arg(labels), call = caller_env(),
                         prefix = "Obs", noun = "row") {
  if (is.null(labels)) {
    return(paste0(prefix, seq_len(n)))
  }
  if (!is.atomic(labels) || length(labels) != n) {
    stop_wanted(labels, paste("a vector with a label for each of", count_of(n, noun)), arg, call)
  }
  text <- if (inherits(labels, "integer64")) integer64_text(labels) else as.character(labels)
  make.unique(text, sep = "_")
}
