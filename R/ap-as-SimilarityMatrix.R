#' Convert between dense and sparse similarities
#'
#' In a sparse similarity matrix, an absent entry forbids a pair and a stored 0 is a value. These
#' functions keep that meaning, which the coercions of the Matrix package do not.
#'
#' @details
#' Triples are a matrix or data frame whose three columns are a row number, a column number and a
#' similarity. The largest number gives the size, and the last of a repeated pair counts.
#' `as.SparseSimilarityMatrix()` reads a 3 x 3 matrix as similarities, not as triples.
#'
#' As in apcluster, dimension names survive only from one sparse matrix to another.
#'
#' @section Choosing the parameters:
#' A higher `lower` saves time and memory, but a row can join only the exemplars that it is still
#' linked to. Keep it below the similarity of any row to the centre of its cluster.
#'
#' @param s A square sparse matrix, or triples. `as.SparseSimilarityMatrix()` also takes a square
#'   dense matrix, from base R or Matrix.
#' @param lower Number: entries at or below it are dropped, as are the diagonal and `NA`.
#' @param fill Number or `NA`: the value of absent entries.
#' @return A square `dgTMatrix`, or a square base matrix.
#' @examples
#' s <- negDistMat(scale(USArrests), r = 2)
#' near <- as.SparseSimilarityMatrix(s, lower = -6)
#' length(near@x) / length(s)
#'
#' as.DenseSimilarityMatrix(cbind(from = 1:2, to = 2:3, similarity = c(0, -4)))
#' @aliases conversions
#' @importFrom methods setGeneric
#' @export
setGeneric("as.SparseSimilarityMatrix", signature = "s", function(s, lower = -Inf) {
  standardGeneric("as.SparseSimilarityMatrix")
})

#' @rdname as.SparseSimilarityMatrix
#' @export
setGeneric("as.DenseSimilarityMatrix", signature = "s", function(s, fill = -Inf) {
  standardGeneric("as.DenseSimilarityMatrix")
})

#' @rdname as.SparseSimilarityMatrix
#' @export
setMethod("as.SparseSimilarityMatrix", "ANY", function(s, lower = -Inf) {
  if (!is.numeric(lower) || length(lower) != 1 || is.na(lower)) {
    stop_wanted(lower, "a number", "lower", current_env())
  }
  lower <- as.double(lower)
  sparse <- !missing(s) && is_sparse_matrix(s)
  entries <- if (sparse) {
    square_entries(s)
  } else {
    s <- as_numeric_matrix(s, "s", current_env())
    if (nrow(s) == ncol(s)) entries_above(s, lower) else triple_entries(s, "square or have")
  }
  kept <- which(entries$x > lower & entries$i != entries$j)
  new(
    methods::getClass("dgTMatrix", where = asNamespace("Matrix")),
    i = entries$i[kept] - 1L, j = entries$j[kept] - 1L, x = entries$x[kept],
    Dim = entries$dim, Dimnames = if (sparse) dimnames(s) else list(NULL, NULL)
  )
})

#' @rdname as.SparseSimilarityMatrix
#' @export
setMethod("as.DenseSimilarityMatrix", "ANY", function(s, fill = -Inf) {
  if (!is_numeric_like(fill) || length(fill) != 1) {
    stop_wanted(fill, "a number or NA", "fill", current_env())
  }
  entries <- if (!missing(s) && is_sparse_matrix(s)) {
    square_entries(s)
  } else {
    triple_entries(as_numeric_matrix(s, "s", current_env()), "sparse or have")
  }
  check_memory(
    8 * prod(entries$dim), paste("A dense matrix of", count_of(entries$dim[1], "row")),
    hint = "`apcluster()` takes the sparse matrix as it is."
  )
  dense <- matrix(as.double(fill), entries$dim[1], entries$dim[2])
  dense[cbind(entries$i, entries$j)] <- entries$x
  dense
})

#' The stored entries of a sparse matrix, which must be square
#' @param s Sparse matrix.
#' @inheritParams shared_arguments
#' @noRd
square_entries <- function(s, call = caller_env()) {
  if (nrow(s) != ncol(s)) {
    stop_clustrust("`s` must be square, not ", nrow(s), " x ", ncol(s), ".", call = call)
  }
  stored_entries(s)
}

#' The entries above `lower`, found column by column so that no second matrix is needed
#' @param s Double matrix.
#' @param lower Number.
#' @inheritParams shared_arguments
#' @noRd
entries_above <- function(s, lower, call = caller_env()) {
  columns <- seq_len(ncol(s))
  above <- function(j) which(s[, j] > lower, useNames = FALSE)
  counts <- vapply(columns, function(j) length(above(j)), numeric(1))
  what <- paste("A sparse matrix of", count_of(sum(counts), "value"))
  check_matrix_rows(sum(counts), what, "Raise `lower`.", call)
  check_memory(48 * sum(counts), what, "Raise `lower`.", call)
  i <- as.integer(unlist(lapply(columns, above), use.names = FALSE))
  j <- rep(columns, counts)
  list(i = i, j = j, x = s[cbind(i, j)], dim = dim(s))
}

#' The entries that a table of rows, columns and similarities lists
#' @param s Double matrix of triples.
#' @param otherwise String: what else the caller takes, for the message.
#' @inheritParams shared_arguments
#' @noRd
triple_entries <- function(s, otherwise, call = caller_env()) {
  if (ncol(s) != 3) {
    stop_clustrust(
      "`s` must be ", otherwise, " three columns (row, column, similarity), but it is ",
      describe(s), ".",
      call = call
    )
  }
  ends <- s[, 1:2, drop = FALSE]
  valid <- is.finite(ends) & ends >= 1 & ends <= .Machine$integer.max & ends == round(ends)
  if (!all(valid)) {
    cell <- arrayInd(which.min(valid), dim(ends))
    stop_clustrust(
      "Column ", cell[2], " of `s` has ", ends[cell], " in row ", cell[1], ".",
      hint = "Triples start with two whole numbers of at least 1.", call = call
    )
  }
  s <- unname(s[!duplicated(pair_ids(s[, 1], s[, 2]), fromLast = TRUE), , drop = FALSE])
  size <- as.integer(max(0, ends))
  list(i = as.integer(s[, 1]), j = as.integer(s[, 2]), x = s[, 3], dim = c(size, size))
}
