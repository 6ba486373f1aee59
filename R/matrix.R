# Several methods share these operations on base and sparse matrices.

#' Sums each row, without loading Matrix for a base matrix
#' @param x Matrix, base or sparse.
#' @noRd
row_sums <- function(x) {
  if (is.matrix(x)) rowSums(x) else Matrix::rowSums(x)
}

#' Divides each row or column by its own number, and keeps a sparse matrix sparse
#' @param x Matrix, base or sparse.
#' @param divisors Numeric: one for each row or column.
#' @param margin 1 for rows, or 2 for columns.
#' @noRd
divide_cells <- function(x, divisors, margin) {
  if (is.matrix(x)) {
    return(sweep(x, margin, divisors, "/"))
  }
  x@x <- x@x / unname(if (margin == 1) divisors[x@i + 1] else rep(divisors, diff(x@p)))
  x
}

#' Whether `x` comes from the Matrix package, without loading that for other objects
#' @param x Any object.
#' @noRd
is_matrix_object <- function(x) {
  isS4(x) && requireNamespace("Matrix", quietly = TRUE) && methods::is(x, "Matrix")
}

#' Whether `x` is a sparse matrix of the Matrix package
#' @param x Any object.
#' @noRd
is_sparse_matrix <- function(x) {
  is_matrix_object(x) && methods::is(x, "sparseMatrix")
}

#' Whether `x` is a matrix of numbers, from base R or Matrix
#' @param x Any object.
#' @noRd
is_number_matrix <- function(x) {
  is_matrix_object(x) || (is.matrix(x) && is_numeric_like(x))
}

#' Converts to a `dgCMatrix`, which stores both halves of a symmetric matrix, as doubles
#' @param x A matrix of the Matrix package.
#' @noRd
as_general_sparse <- function(x) {
  methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}

#' Lists the entries that a sparse matrix stores, with both halves of a symmetric one
#' @param s Sparse matrix of any class.
#' @return List of `i` and `j` (from 1), `x` and `dim`.
#' @noRd
stored_entries <- function(s) {
  s <- as_general_sparse(s)
  list(i = s@i + 1L, j = rep(seq_len(ncol(s)), diff(s@p)), x = s@x, dim = dim(s))
}

#' Splits the row numbers into blocks of about a million cells
#' @param n,width Numbers of rows and columns.
#' @noRd
row_blocks <- function(n, width = n) {
  size <- ceiling(1e6 / width)
  lapply(seq(1, n, by = size), function(first) first:min(n, first + size - 1))
}

#' The mean row of each cluster
#' @param X Matrix.
#' @param labels Integer from 1, by row.
#' @noRd
group_means <- function(X, labels) {
  unname(rowsum(X, labels)) / tabulate(labels)
}

#' Numbers the distinct rows, in order of first appearance
#' @param U Matrix.
#' @noRd
equal_rows <- function(U) {
  ids <- Reduce(pair_ids, asplit(U, 2))
  match(ids, unique(ids))
}

#' Gives each pair of `a[i]` and `b[i]` a number, which only equal pairs share
#' @param a,b Vectors of one length.
#' @noRd
pair_ids <- function(a, b) {
  match(a, a) + as.double(length(a)) * match(b, b)
}

#' Whether a matrix is symmetric, with a zero diagonal and no negative value, and is no 0/1 graph
#' @param s Square double matrix. It is read in blocks, and never copied.
#' @param symmetric Flag: whether it is already known to be symmetric.
#' @noRd
dense_looks_like_distances <- function(s, symmetric = FALSE) {
  diagonal <- diag(s, names = FALSE)
  # Distances from a matrix product are off by rounding, in the last digits of their squares.
  slack <- 1e-6 * max(s[, 1][is.finite(s[, 1])], 0)
  if (!isTRUE(all(abs(diagonal) <= slack)) || any(s[, 1] < -slack, na.rm = TRUE)) {
    return(FALSE)
  }
  is_graph <- TRUE
  for (columns in row_blocks(nrow(s))) {
    block <- s[, columns, drop = FALSE]
    gaps <- if (!symmetric) abs(block - t(s[columns, , drop = FALSE]))
    if (any(block < -slack, gaps > slack, na.rm = TRUE)) {
      return(FALSE)
    }
    is_graph <- is_graph && all(block == 0 | block == 1, na.rm = TRUE)
  }
  !is_graph
}

#' At most `most` elements of `x`, evenly spaced
#' @param x Vector.
#' @param most Number.
#' @noRd
evenly_spaced <- function(x, most) {
  x[round(seq(1, length(x), length.out = min(most, length(x))))]
}
