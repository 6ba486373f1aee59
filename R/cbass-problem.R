#' Prepares the data and both sets of weights, for a path or a grid
#'
#' @param X Matrix from `as_cbass_data()`.
#' @param row_weights,col_weights,center Any objects, as for [CBASS()].
#' @inheritParams shared_arguments
#' @return List of `X` as the solver sees it, the places of its `missing` cells, the weights of the
#'   `row`s and `col`umns, and the `fields` that every result has.
#' @noRd
cbass_problem <- function(X, row_weights, col_weights, center, call) {
  center <- check_flag(center, "X.center.global", call)
  absent <- is.na(X)
  filled <- if (any(absent)) impute_cells(X, impute_by_forest, call) else X
  shift <- if (center) mean(filled) else 0
  centred <- check_centred(filled - shift, call)

  log_lines("MESSAGE", "Pre-computing column weights and edge sets")
  col <- side_weights(col_weights, t(centred), "`col_weights`, whose data is `t(X)`,", call)
  log_lines("MESSAGE", "Pre-computing row weights and edge sets")
  row <- side_weights(row_weights, centred, "`row_weights`", call)
  log_lines(
    "INFO", count_of(sum(absent), "missing cell"), ", ",
    count_of(length(row$values) / 2, "row edge"), " and ",
    count_of(length(col$values) / 2, "column edge")
  )
  fields <- list(
    X = X, M = 1 - absent, n = nrow(X), p = ncol(X), X.center.global = center, mean_adjust = shift
  )
  list(X = centred, missing = which(absent), row = row, col = col, fields = fields)
}

#' `as_fusion_weights()`, with errors that say which side is at fault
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
