#' Checks and encodes the data of `find_clusters()`
#' @param x Any object.
#' @param choices List from `check_table_choices()`. The readers also get the rows' `repeats`.
#' @param weights Any object: the user's weights of the rows.
#' @inheritParams shared_arguments
#' @return List of the `data` to keep, its `n` rows, their `names`, the `encoding`, and the numbers
#'   of the `nonempty` rows. Of those, it has the `rows` for the native code, their `weights`, and
#'   the matrices `own`, in their own units, and `scaled`, which is not yet bent or blurred.
#' @noRd
read_input <- function(x, choices, weights, call) {
  if (!missing(x)) {
    x <- with_coordinates(x, choices$distance == "haversine", "x", call)
  }
  if (missing(x) || !(has_data_shape(x) || inherits(x, "dist"))) {
    wanted <- "a numeric matrix or vector, a data frame, a sparse matrix or a `dist` object"
    stop_wanted(x, wanted, "x", call, if (!missing(x)) input_hint(x))
  }
  if (inherits(x, "dist")) {
    return(read_linked_dist(x, choices, weights, call))
  }
  weights <- check_row_weights(weights, NROW(x), call)
  choices$repeats <- weighted_rows(weights)
  is_frame <- is.data.frame(x) || choices$distance == "haversine"
  input <- if (is_frame) read_frame(x, choices, call) else read_matrix(x, choices, call)
  input$encoding <- c(input$encoding, list(units = physical_units(x)))
  grain <- function(scaled) even_grain(scaled, input$encoding$columns, input$places)
  measured_input(input, grain, weights, call)
}

#' Encodes data as a fit encoded its own, with the same value as `read_input()`
#' @inheritParams read_input
#' @param fit A checked `found_clusters` object.
#' @noRd
reread_input <- function(x, fit, weights, call) {
  if (is_dist_fit(fit)) {
    if (!inherits(x, "dist")) {
      stop_wanted(x, "a `dist` object, as it was in the fit", "x", call)
    }
    return(read_linked_dist(x, list(distance = "euclidean"), weights, call))
  }
  encoding <- fit_encoding(fit, call)
  x <- with_coordinates(x, encoding$distance == "haversine", "x", call)
  if (is.null(dim(x)) && encoding$width > 1) {
    stop_wanted(x, "a matrix or data frame", "x", call)
  }
  X <- in_own_units(x, encoding, call, "x")
  data <- if (is.null(dim(x))) as_new_table(x, 1, "x", call) else x
  data <- if (is.data.frame(data)) as.data.frame(data) else data
  weights <- check_row_weights(weights, nrow(X), call)
  grain <- function(scaled) with_stored_grain(scaled, encoding)
  measured_input(list(data = data, X = X, encoding = encoding), grain, weights, call)
}

#' Scales encoded columns, and keeps the rows that can be measured
#' @param input List of the `data` to keep, its used columns `X`, and their `encoding`.
#' @param grain Function that blurs and rounds the scaled columns.
#' @param weights Double or `NULL`, by row.
#' @inheritParams shared_arguments
#' @noRd
measured_input <- function(input, grain, weights, call) {
  distance <- input$encoding$distance
  scaled <- rescale_columns(input$X, input$encoding, "x", call)
  X <- bend_columns(grain(scaled), input$encoding)
  nonempty <- measurable_rows(X, weights, distance, call)
  take <- function(X) if (length(nonempty) < nrow(X)) X[nonempty, , drop = FALSE] else X
  is_changed <- !identical(X, input$X)
  X <- take(X)
  list(
    data = input$data, n = nrow(scaled), names = own_row_names(input$data), nonempty = nonempty,
    encoding = input$encoding, weights = weights[nonempty],
    rows = native_rows(X, distance), own = if (is_changed) take(input$X),
    scaled = if (is_changed) take(scaled) else X
  )
}

#' The rows that have a weight, a value, and under an angular distance a direction
#' @param X Matrix, base or sparse.
#' @param weights Double or `NULL`.
#' @param distance String.
#' @inheritParams shared_arguments
#' @noRd
measurable_rows <- function(X, weights, distance, call) {
  rows <- rows_with_values(X)
  rows <- if (is.null(weights)) rows else rows[weights[rows] > 0]
  if (length(rows) == 0) {
    stop_clustrust("No row of `x` has both a weight and the values to be measured.", call = call)
  }
  if (!distance %in% c("cosine", "correlation")) {
    return(rows)
  }
  X <- if (length(rows) < nrow(X)) X[rows, , drop = FALSE] else X
  flat <- note_constant_rows(X, distance, "x", call, rows, "gets the label NA")
  rows[!seq_along(rows) %in% flat]
}

#' Reads a `dist` object, in which `Inf` marks a pair that is not linked
#' @inheritParams read_input
#' @noRd
read_linked_dist <- function(x, choices, weights, call) {
  for (name in c("standardize", "transform", "column_weights")) {
    is_set <- !is.null(choices[[name]]) && !all(choices[[name]] %in% c(FALSE, "none"))
    note_unused(is_set, name, "`x` has columns")
  }
  input <- read_dist(with_unlinked_pairs(x, call), choices$distance, "x", call)
  weights <- check_row_weights(weights, input$n, call)
  if (any(weights == 0)) {
    kept <- which(weights > 0)
    later <- function(at) dist_place(kept[at], kept[-seq_len(at)], input$n)
    values <- .subset(input$rows$x, unlist(lapply(seq_along(kept), later)))
    input[c("nonempty", "rows")] <- list(kept, native_rows(values, "euclidean", length(kept)))
  }
  c(input, list(weights = weights[input$nonempty]))
}

#' Replaces each `Inf` of a `dist` object by the length of a path of links
#' @inheritParams read_input
#' @noRd
with_unlinked_pairs <- function(x, call) {
  if (!is.double(x) || max(x, 0, na.rm = TRUE) < Inf) {
    return(x)
  }
  check_memory(40 * length(x), "Finding paths between the rows of `x`", call = call)
  unlinked <- which(x == Inf)
  rows <- read_dist(replace(x, unlinked, 0), "euclidean", "x", call)$rows
  rows$x[unlinked] <- Inf
  found <- run_native(
    rust_unlinked_pairs, rows,
    task = "Finding paths", cells = length(x), call = call
  )
  `attributes<-`(found$values, attributes(x))
}

#' The hint that says what to give in place of an object that is not data, or `NULL`
#' @param x Any object.
#' @noRd
input_hint <- function(x) {
  has_index <- is.list(x) && any(names(x) %in% index_names)
  if (inherits(x, c("igraph", "NN", "Neighbor")) || has_index) {
    "Give the rows that the graph was built from as `x`, and the graph as `neighbours`."
  } else if (is.character(x) || !is.na(kind_of_column(x))) {
    "Put text, factors and times in a data frame."
  }
}

#' Chooses the columns of a matrix, sparse matrix or vector, and their units
#' @inheritParams read_input
#' @return List of the `data` to keep, its used columns `X`, and their `encoding`.
#' @noRd
read_matrix <- function(x, choices, call) {
  sparse <- is_sparse_matrix(x)
  data <- as_data_matrix(x, "x", call, allow_missing = !sparse, keep_sparse = TRUE)
  note_pairs_as_data(data)
  weights <- check_column_weights(choices$column_weights, data, data, call)
  counted <- if (is.null(choices$repeats)) data else data[unique(choices$repeats), , drop = FALSE]
  reasons <- replace(rep("it has no values", ncol(data)), columns_with_values(counted), NA)
  check_some_column(data, replace(reasons, weights %in% 0, "its weight is 0"), call)
  if (!all(is.na(reasons))) {
    inform_clustrust("Leaving out ", remark_lines(data, reasons))
  }
  used <- which(is.na(reasons) & !weights %in% 0)
  X <- if (length(used) < ncol(data)) data[, used, drop = FALSE] else data
  encoding <- list(
    kind = if (sparse) "sparse" else "matrix", distance = choices$distance, names = colnames(data),
    width = ncol(data), used = used, standardized = isTRUE(choices$standardize)
  )
  weights <- replace(weights, is.na(weights), 1)[used]
  list(data = data, X = X, encoding = c(encoding, matrix_encoding(X, weights, choices)))
}
