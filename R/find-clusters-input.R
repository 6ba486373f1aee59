# From the user's data to the rows that the native code measures. An `encoding` records the way, so
# that new rows can take it too. It is a list of:
# * `kind`: "matrix", "sparse", "frame" or "dist"; and the `distance`.
# * `names` and `width`: the columns that were given. `used`: the places of those that count.
# * `columns`: for a data frame, what `read_column()` made of each used column.
# * `standardized`; and a `centre` and `scale` for each encoded column, unless none changes.

#' Checks and encodes the data of `find_clusters()`
#' @param x Any object.
#' @param distance String.
#' @param standardize Flag or `NULL`.
#' @param call Environment: the frame to blame.
#' @return List of the `data` to keep, its `n` rows, their `names`, the `encoding`, the numbers of
#'   the rows that can be `placed`, those `rows` for the native code, and which of them are `flat`.
#' @noRd
read_input <- function(x, distance, standardize, call) {
  if (missing(x) || !(has_data_shape(x) || inherits(x, "dist"))) {
    wanted <- "a numeric matrix or vector, a data frame, a sparse matrix or a `dist` object"
    is_column <- !missing(x) && (is.character(x) || !is.na(kind_of_column(x)))
    stop_wanted(x, wanted, "x", call, if (is_column) "Put text, factors and times in a data frame.")
  }
  if (inherits(x, "dist")) {
    note_unused(isTRUE(standardize), "standardize", "`x` has columns")
    return(read_dist(x, distance, "x", call))
  }
  read <- if (is.data.frame(x)) read_frame else read_matrix
  input <- read(x, distance, standardize, call)
  X <- rescale_columns(input$X, input$encoding, "x", call)
  placed <- rows_with_values(X)
  if (length(placed) < nrow(X)) {
    X <- X[placed, , drop = FALSE]
  }
  list(
    data = input$data, n = nrow(input$X), names = own_row_names(input$data),
    encoding = input$encoding, placed = placed, rows = native_rows(X, distance),
    flat = note_flat_rows(X, distance, "x", call, placed)
  )
}

#' `read_input()` for a `dist` object
#' @param arg String: what to call `x`.
#' @noRd
read_dist <- function(x, distance, arg, call) {
  note_unused(distance != "euclidean", "distance", paste0("`", arg, "` has columns"))
  # The similarities of the proxy package are a kind of `dist`, with the opposite meaning.
  if (inherits(x, "simil")) {
    stop_clustrust(
      "`", arg, "` holds similarities, but distances are needed.",
      hint = paste0("Use `as.dist(max(", arg, ") - as.matrix(", arg, "))`."), call = call
    )
  }
  n <- attr(x, "Size", exact = TRUE)
  if (!is.numeric(x) || !of_counts(min = 1)(n) || length(x) != choose(n, 2)) {
    stop_clustrust(
      "`", arg, "` must hold a distance for each pair of at least one row.",
      hint = "Make it with `dist()` or `as.dist()`.", call = call
    )
  }
  if (!isTRUE(min(x, 0) == 0 && max(x, 0) < Inf)) {
    at <- which.max(!is.finite(x) | x < 0)
    starts <- dist_place(seq_len(n - 1), 2:n, n)
    first <- findInterval(at, starts)
    stop_clustrust(
      "The distance between rows ", first, " and ", first + 1 + at - starts[first], " of `", arg,
      "` is ", x[at], ".",
      hint = "Each must be finite and not negative. Data with missing cells can be given as it is.",
      call = call
    )
  }
  names <- attr(x, "Labels", exact = TRUE)
  list(
    n = as.integer(n), names = if (length(names) == n) as.character(names), placed = seq_len(n),
    encoding = list(kind = "dist", distance = distance, standardized = FALSE),
    rows = native_rows(if (is.double(x)) x else as.double(x), distance, n)
  )
}

#' Where a `dist` object keeps the distance between two different rows
#' @param a,b Row numbers.
#' @param n Number of rows.
#' @noRd
dist_place <- function(a, b, n) {
  first <- as.double(pmin(a, b))
  (first - 1) * (n - first / 2) + abs(a - b)
}

#' Reads a matrix, sparse matrix or vector. The arguments are those of `read_input()`.
#' @return List of the `data` to keep, its used columns `X`, and their `encoding`.
#' @noRd
read_matrix <- function(x, distance, standardize, call) {
  sparse <- is_sparse_matrix(x)
  data <- as_data_matrix(x, "x", call, allow_missing = !sparse, keep_sparse = TRUE)
  if (!sparse && nrow(data) == ncol(data) && dense_looks_like_distances(data)) {
    inform_clustrust("`x` is read as rows of data. If it holds distances, pass `as.dist(x)`.")
  }
  used <- columns_with_values(data)
  reasons <- replace(rep("it has no values", ncol(data)), used, NA)
  note_left_out(data, reasons, call)
  X <- if (length(used) < ncol(data)) data[, used, drop = FALSE] else data
  encoding <- list(
    kind = if (sparse) "sparse" else "matrix", distance = distance, names = colnames(data),
    width = ncol(data), used = used, standardized = isTRUE(standardize)
  )
  if (encoding$standardized) {
    spreads <- column_spreads(X)
    encoding$centre <- if (sparse) numeric(ncol(X)) else unname(colMeans(X, na.rm = TRUE))
    encoding$scale <- replace(spreads, spreads == 0, 1)
  }
  list(data = data, X = X, encoding = encoding)
}

#' The numbers of the rows that have a cell which is not missing
#' @param X Matrix, base or sparse.
#' @noRd
rows_with_values <- function(X) {
  if (is.matrix(X) && anyNA(X)) unname(which(rowSums(is.na(X)) < ncol(X))) else seq_len(nrow(X))
}

#' The same for columns
#' @inheritParams rows_with_values
#' @noRd
columns_with_values <- function(X) {
  if (is.matrix(X) && anyNA(X)) unname(which(colSums(is.na(X)) < nrow(X))) else seq_len(ncol(X))
}

#' Says which columns are left out and why, and stops if that is all of them
#' @param x Matrix or data frame.
#' @param reasons Character, by column: `NA` for one that stays.
#' @param call Environment: the frame to blame.
#' @noRd
note_left_out <- function(x, reasons, call) {
  columns <- split(seq_along(reasons), reasons)
  lines <- vapply(names(columns), function(reason) {
    labels <- vapply(utils::head(columns[[reason]], 7), function(j) paste(column_label(x, j)), "")
    if (length(labels) > 1) {
      reason <- sub("^it", "each", reason)
    }
    paste0("column", if (length(labels) > 1) "s", " ", format_some(labels), ": ", reason, ".")
  }, "")
  if (!anyNA(reasons)) {
    stop_clustrust(
      "`x` has no column to cluster by.",
      hint = paste("Leaving out", lines), call = call
    )
  }
  for (line in lines) {
    inform_clustrust("Leaving out ", line)
  }
}

#' The standard deviation of the values that are there: 0 if they are equal
#' @param values Numeric.
#' @noRd
spread_of <- function(values) {
  ends <- c(min(values, Inf, na.rm = TRUE), max(values, -Inf, na.rm = TRUE))
  # Dividing by the largest keeps the squares within range.
  largest <- max(abs(ends))
  if (ends[1] < ends[2]) largest * stats::sd(values / largest, na.rm = TRUE) else 0
}

#' `spread_of()` for each column
#' @param X Matrix, base or sparse.
#' @noRd
column_spreads <- function(X) {
  if (is.matrix(X)) {
    return(vapply(seq_len(ncol(X)), function(j) spread_of(X[, j]), 0))
  }
  n <- nrow(X)
  size <- unname(Matrix::colMeans(abs(X)))
  size[size == 0] <- 1
  X <- divide_cells(X, size, 2)
  means <- unname(Matrix::colMeans(X))
  stored <- diff(X@p)
  X@x <- (X@x - rep(means, stored))^2
  spreads <- sqrt((unname(Matrix::colSums(X)) + (n - stored) * means^2) / max(n - 1, 1))
  # A constant column keeps only rounding.
  size * spreads * (spreads > 1e-12)
}

#' Puts encoded columns in the units that are measured
#' @param X Matrix, base or sparse.
#' @param encoding List.
#' @param arg String: what to call the data.
#' @param call Environment: the frame to blame.
#' @noRd
rescale_columns <- function(X, encoding, arg, call) {
  if (is.null(encoding$scale)) {
    return(X)
  }
  if (is.matrix(X)) {
    check_memory(8 * length(X), paste0("A rescaled copy of `", arg, "`"), call = call)
    for (j in which(encoding$centre != 0 | encoding$scale != 1)) {
      X[, j] <- (X[, j] - encoding$centre[j]) / encoding$scale[j]
    }
  } else {
    X <- divide_cells(X, encoding$scale, 2)
  }
  values <- if (is.matrix(X)) X else X@x
  ends <- c(min(values, 0, na.rm = TRUE), max(values, 0, na.rm = TRUE))
  if (!all(is.finite(c(ends, encoding$scale, encoding$centre)))) {
    stop_clustrust(
      "The values of `", arg, "` are too large to rescale.",
      hint = "Divide them by a large power of ten, such as `1e200`.", call = call
    )
  }
  X
}

#' The rows without a direction: zeros under the cosine, and constant ones under correlation
#' @param X Matrix, base or sparse.
#' @param distance String.
#' @return Integer: their numbers.
#' @noRd
flat_rows <- function(X, distance) {
  if (!distance %in% c("cosine", "correlation")) {
    return(integer())
  }
  if (!is.matrix(X)) {
    level <- if (distance == "cosine") numeric(nrow(X)) else X[, 1]
    rows <- X@i + 1L
    differs <- tabulate(rows[X@x != level[rows]], nrow(X)) > 0
    return(unname(which(!differs & (level == 0 | tabulate(rows, nrow(X)) == ncol(X)))))
  }
  # Most rows drop out at the first columns.
  flat <- seq_len(nrow(X))
  level <- rep(if (distance == "cosine") 0 else NA_real_, nrow(X))
  for (j in seq_len(ncol(X))) {
    values <- X[flat, j]
    level <- ifelse(is.na(level), values, level)
    same <- is.na(values) | values == level
    flat <- flat[same]
    level <- level[same]
  }
  flat
}

#' Says which rows have no direction, and stops if none has one
#' @inheritParams flat_rows
#' @inheritParams rescale_columns
#' @param numbers Integer: what the user calls each row.
#' @return Integer: their places in `X`.
#' @noRd
note_flat_rows <- function(X, distance, arg, call, numbers = seq_len(nrow(X))) {
  flat <- flat_rows(X, distance)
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
      format_some(numbers[flat]), ". Such a row is equally far from all others."
    )
  }
  flat
}

#' Rows, as the native code takes them
#' @param x Double matrix, `dgCMatrix`, or the distances of a `dist` object.
#' @param distance String.
#' @param n Number of rows.
#' @noRd
native_rows <- function(x, distance, n = nrow(x)) {
  list(x = x, n = as.integer(n), distance = distance)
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
