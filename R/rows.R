# Rows as the native code takes them, and checks for rows to which no distance can be measured.

row_distances <- c("euclidean", "cosine", "correlation", "manhattan")
find_distances <- c(row_distances, "haversine")

#' Bundles data with its distance, for the native code
#' @param x Double matrix, `dgCMatrix`, or the distances of a `dist` object.
#' @param distance String.
#' @param n Number of rows.
#' @noRd
native_rows <- function(x, distance, n = nrow(x)) {
  list(x = x, n = as.integer(n), distance = distance)
}

#' Checks a `dist` object, and returns what `read_input()` does for other data
#' @param x A `dist` object.
#' @param distance String, which has no effect here.
#' @inheritParams shared_arguments
#' @noRd
read_dist <- function(x, distance, arg, call) {
  note_unused(distance != "euclidean", "distance", paste0("`", arg, "` has columns"))
  pairs <- as_pair_values(x, arg, call)
  values <- if (is.double(pairs$values)) pairs$values else as.double(pairs$values)
  list(
    n = pairs$n, names = pairs$names, nonempty = seq_len(pairs$n),
    encoding = list(kind = "dist", distance = distance, standardized = FALSE),
    rows = native_rows(values, distance, pairs$n)
  )
}

#' The number of values that rows hold
#' @param rows List from `native_rows()`.
#' @noRd
stored_cells <- function(rows) {
  as.double(length(if (isS4(rows$x)) rows$x@x else rows$x))
}

#' The bytes that the native code needs for its copy of the values
#' @inheritParams stored_cells
#' @noRd
cell_bytes <- function(rows) {
  stored_cells(rows) * if (isS4(rows$x)) 24 else if (is.matrix(rows$x)) 16 else 8
}

#' The numbers of the rows that have a cell which is not missing
#' @param X Matrix, base or sparse.
#' @noRd
rows_with_values <- function(X) {
  if (is.matrix(X) && anyNA(X)) unname(which(rowSums(is.na(X)) < ncol(X))) else seq_len(nrow(X))
}

#' The numbers of the columns that have a cell which is not missing
#' @inheritParams rows_with_values
#' @noRd
columns_with_values <- function(X) {
  if (is.matrix(X) && anyNA(X)) unname(which(colSums(is.na(X)) < nrow(X))) else seq_len(ncol(X))
}

#' The numbers of the rows that have no cosine (only zeros) or no correlation (only one value)
#' @param X Matrix, base or sparse.
#' @param distance String: `"cosine"` or `"correlation"`.
#' @noRd
constant_rows <- function(X, distance) {
  if (!is.matrix(X)) {
    level <- if (distance == "cosine") numeric(nrow(X)) else X[, 1]
    rows <- X@i + 1L
    differs <- tabulate(rows[X@x != level[rows]], nrow(X)) > 0
    return(unname(which(!differs & (level == 0 | tabulate(rows, nrow(X)) == ncol(X)))))
  }
  # Going column by column is quick, because most rows drop out at the first few.
  rows <- seq_len(nrow(X))
  level <- rep(if (distance == "cosine") 0 else NA_real_, nrow(X))
  for (j in seq_len(ncol(X))) {
    values <- X[rows, j]
    level <- ifelse(is.na(level), values, level)
    same <- is.na(values) | values == level
    rows <- rows[same]
    level <- level[same]
  }
  rows
}

#' Reports the rows for which the cosine or correlation is undefined, and stops if that is all
#' @inheritParams constant_rows
#' @inheritParams shared_arguments
#' @param numbers Integer: what the user calls each row.
#' @param fate String: what becomes of such a row.
#' @return Integer: their row numbers in `X`.
#' @noRd
note_constant_rows <- function(X, distance, arg, call, numbers = seq_len(nrow(X)),
                               fate = "is equally far from all others") {
  flat <- if (distance %in% c("cosine", "correlation")) constant_rows(X, distance) else integer()
  fault <- paste0(
    if (distance == "cosine") "only zeros" else "one value throughout", ", so no ", distance
  )
  if (length(flat) == nrow(X)) {
    stop_clustrust(
      "Every row of `", arg, "` has ", fault, ".",
      hint = "Use another `distance`.", call = call
    )
  }
  if (length(flat) > 0) {
    inform_clustrust(
      "`", arg, "` has ", count_of(length(flat), "row"), " with ", fault, ": ",
      format_some(numbers[flat]), ". Such a row ", fate, "."
    )
  }
  flat
}
