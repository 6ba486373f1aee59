#' Data as apcluster's similarity functions take it: `NA` is allowed, and text is dropped
#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
as_similarity_data <- function(x, call = caller_env()) {
  as_data_matrix(without_text_columns(unlisted_scalars(x)), "x", call, allow_missing = TRUE)
}

#' A list of single numbers as a vector
#' @param x Any object. Others stay as they are.
#' @noRd
unlisted_scalars <- function(x) {
  if (rlang::is_bare_list(x) && all(lengths(x) == 1)) unlist(lapply(x, plain_numbers)) else x
}

#' The rows that a definition's metric compares
#'
#' Each correlation is the inner product of rows of length 1.
#' @param x Matrix.
#' @inheritParams ap_arguments
#' @noRd
similarity_features <- function(x, definition, call = caller_env()) {
  kind <- definition$features
  if (kind == "raw") {
    return(x)
  }
  if (kind == "unit") {
    return(unit_rows(x, zero = 0))
  }
  if (kind == "divided") {
    return(divide_cells(x, definition$divisors, 2))
  }
  if (kind == "spearman") {
    x[] <- t(apply(x, 1, rank, na.last = "keep"))
  }
  # Taking off the first column first makes a constant row exactly 0.
  x <- x - x[, 1]
  constant <- which(rowSums(x != 0) == 0)
  if (length(constant) > 0) {
    warn_clustrust("Constant rows have no correlation: ", format_some(constant), ".")
  }
  unit_rows(if (kind == "kendall") pair_signs(x, call) else x - rowMeans(x), zero = NA)
}

#' Scales each row to length 1
#' @param x Matrix.
#' @param zero What the cells of a row of zeros become.
#' @noRd
unit_rows <- function(x, zero) {
  # Dividing by the sum of the absolute values first keeps the squares from overflowing.
  size <- row_sums(abs(x))
  x <- divide_cells(x, size, 1)
  x <- divide_cells(x, sqrt(row_sums(x^2)), 1)
  if (is.matrix(x)) {
    x[which(size == 0), ] <- zero
  }
  x
}

#' For each pair of columns, which is larger: Kendall's tau is the cosine of these
#' @param x Matrix.
#' @inheritParams shared_arguments
#' @noRd
pair_signs <- function(x, call) {
  check_memory(
    40 * nrow(x) * choose(ncol(x), 2), "Kendall's correlation of so many columns",
    "Use `method = \"spearman\"`.", call
  )
  pairs <- which(upper.tri(diag(ncol(x)), diag = ncol(x) == 1), arr.ind = TRUE)
  sign(x[, pairs[, 1], drop = FALSE] - x[, pairs[, 2], drop = FALSE])
}
