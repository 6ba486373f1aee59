# Distances and similarities have opposite signs, and a run on the wrong one still gives clusters.

#' Turns a `dist` object or a data frame into a matrix of similarities
#' @param x Any object. Others stay as they are.
#' @inheritParams shared_arguments
#' @noRd
as_precomputed <- function(x, arg, call) {
  if (inherits(x, "dist")) {
    dist_similarities(x, arg, call)
  } else if (is.data.frame(x)) {
    as_numeric_matrix(x, arg, call)
  } else {
    x
  }
}

#' The similarity matrix of a `dist` object.
#' @inheritParams as_precomputed
#' @noRd
dist_similarities <- function(x, arg, call) {
  pairs <- as_pair_values(x, arg, call, for_similarities = TRUE)
  n <- pairs$n
  sign <- if (pairs$similarities) 1 else -1
  check_memory(16 * as.double(n)^2, paste0("The similarity matrix of `", arg, "`"), call = call)
  s <- matrix(if (sign < 0) 0 else NA_real_, n, n, dimnames = list(pairs$names, pairs$names))
  # `as.matrix()` would need five times the memory.
  done <- 0
  for (column in seq_len(n - 1)) {
    below <- (column + 1):n
    s[below, column] <- s[column, below] <- sign * .subset(pairs$values, done + seq_along(below))
    done <- done + length(below)
  }
  s
}

#' Warns if precomputed similarities look like distances
#' @param source List: a square source, dense, sparse or in a file.
#' @inheritParams shared_arguments
#' @param what String: what to call them.
#' @noRd
warn_if_distances <- function(source, call, what = "`x`") {
  is_suspect <- switch(source$kind,
    dense = dense_looks_like_distances(source$values, source$symmetric),
    sparse = sparse_looks_like_distances(source$stored),
    file = dense_looks_like_distances(file_corner(source)) &&
      summarise_similarities(source, 0, call = call) >= 0
  )
  if (is_suspect) {
    warn_clustrust(
      what, " looks like distances: it is symmetric, with a zero diagonal and no negative value. ",
      "Taken as similarities, it puts the farthest rows together.",
      hint = c(
        "For distances, negate the matrix.",
        "If larger does mean more alike, put a positive number on the diagonal."
      )
    )
  }
}

#' Whether a sparse matrix looks like distances, and not like similarities
#' @param s A `dgCMatrix`.
#' @noRd
sparse_looks_like_distances <- function(s) {
  if (min(s@x, 0, na.rm = TRUE) < 0 || !isTRUE(all(Matrix::diag(s) == 0))) {
    return(FALSE)
  }
  # `as.SparseSimilarityMatrix()` drops the diagonal of a kernel too, whose values end at 1.
  entries <- stored_entries(s)
  is_telling <- any(s@x > 1, na.rm = TRUE) ||
    (any(entries$i == entries$j) && !all(s@x %in% c(0, 1, NA)))
  s@Dimnames <- list(NULL, NULL)
  is_telling && Matrix::isSymmetric(s, tol = 1e-6)
}

#' The first rows and columns of a file source
#' @param source List from `hdf5_source()`.
#' @noRd
file_corner <- function(source) {
  size <- min(source$n, 200)
  input <- file(source$path, "rb")
  on.exit(close(input))
  read_row <- function(row) {
    readBin(input, "double", source$n, if (source$single) 4 else 8, endian = "little")[1:size]
  }
  matrix(vapply(1:size, read_row, numeric(size)), size)
}
