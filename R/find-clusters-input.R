#' Checks and encodes the data of `find_clusters()`
#' @param x Any object.
#' @param distance String.
#' @param standardize Flag or `NULL`.
#' @inheritParams shared_arguments
#' @return List of the `data` to keep, its `n` rows, their `names`, the `encoding`, the numbers of
#'   the `nonempty` rows, those `rows` for the native code, and which of them are `constant`.
#' @noRd
read_input <- function(x, distance, standardize, call) {
  if (missing(x) || !(has_data_shape(x) || inherits(x, "dist"))) {
    wanted <- "a numeric matrix or vector, a data frame, a sparse matrix or a `dist` object"
    stop_wanted(x, wanted, "x", call, if (!missing(x)) input_hint(x))
  }
  if (inherits(x, "dist")) {
    note_unused(isTRUE(standardize), "standardize", "`x` has columns")
    return(read_dist(x, distance, "x", call))
  }
  read <- if (is.data.frame(x)) read_frame else read_matrix
  input <- read(x, distance, standardize, call)
  X <- rescale_columns(input$X, input$encoding, "x", call)
  nonempty <- rows_with_values(X)
  if (length(nonempty) < nrow(X)) {
    X <- X[nonempty, , drop = FALSE]
  }
  list(
    data = input$data, n = nrow(input$X), names = own_row_names(input$data),
    encoding = input$encoding, nonempty = nonempty, rows = native_rows(X, distance),
    constant = note_constant_rows(X, distance, "x", call, nonempty)
  )
}

#' The hint that says what to give in place of an object that is not data, or `NULL`
#' @param x Any object.
#' @noRd
input_hint <- function(x) {
  if (inherits(x, "igraph")) {
    "Give the rows that the graph was built from as `x`, and the graph as `neighbours`."
  } else if (inherits(x, "SingleCellExperiment")) {
    "Give a matrix with a row for each cell, such as `reducedDim(x, \"PCA\")`."
  } else if (is.character(x) || !is.na(kind_of_column(x))) {
    "Put text, factors and times in a data frame."
  }
}

#' Chooses the columns of a matrix, sparse matrix or vector, and their units
#' @inheritParams read_input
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
    spreads <- column_sds(X)
    encoding$centre <- if (sparse) numeric(ncol(X)) else unname(colMeans(X, na.rm = TRUE))
    encoding$scale <- replace(spreads, spreads == 0, 1)
  }
  list(data = data, X = X, encoding = encoding)
}

#' Says which columns are left out and why, and stops if that is all of them
#' @param x Matrix or data frame.
#' @param reasons Character, by column: `NA` for one that stays.
#' @inheritParams shared_arguments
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
