# The solver works on centred and scaled data, and results are given in the units of the data.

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

#' The units of a biclustering, which subtracts one number from every cell and scales nothing
#' @param shift Number.
#' @param p Number of columns.
#' @noRd
shifted_units <- function(shift, p) {
  list(center_vector = rep(shift, p), scale_vector = rep(1, p))
}

#' Centres and scales values that are in the units of the data
#' @param X Matrix, or an array of matrices.
#' @param units A fit, or a list from `column_units()`.
#' @noRd
to_solver_units <- function(X, units) {
  (X - by_column(units$center_vector, X)) / by_column(units$scale_vector, X)
}

#' Undoes `to_solver_units()`
#' @inheritParams to_solver_units
#' @noRd
to_data_units <- function(X, units) {
  X * by_column(units$scale_vector, X) + by_column(units$center_vector, X)
}

#' Repeats a value down each column, so that it lines up with the cells of `X`
#' @param values Numeric, one for each column of `X`.
#' @param X Matrix.
#' @noRd
by_column <- function(values, X) {
  rep(unname(values), each = nrow(X))
}
