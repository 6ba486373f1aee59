#' @rdname tidiers
#' @export
augment.cvxclust <- function(x, data = NULL, ..., newdata = NULL) {
  augment_rows(x, data, newdata, ..., .kept = x[["data"]])
}

#' @rdname tidiers
#' @export
augment.found_clusters <- function(x, data = NULL, ..., newdata = NULL) {
  hint <- check_one_table(data, newdata)
  found <- label_rows(x, newdata, ...)
  scores <- found$scores %||% check_field(x, "outlier_score", is.numeric, size = x$n)
  table <- newdata %||% data %||% whole_data(x)
  table <- cells_as_fitted(table, x, "data", current_env())
  # Distances and sparse matrices would have to be made dense, so their columns are left out.
  if (inherits(table, "dist") || is_sparse_matrix(table)) {
    table <- list2DF(nrow = if (isS4(table)) nrow(table) else attr(table, "Size"))
  }
  confidence <- row_confidence(x, found$level, found$new, current_env())
  more <- list(.outlier_score = scores, .confidence = replace(confidence, found$flagged, NA))
  with_labels(table, found$labels, hint = hint, more = more)
}

#' @rdname tidiers
#' @export
augment.CARP <- function(x, data = NULL, ..., newdata = NULL) {
  augment_rows(x, data, newdata, ..., .kept = x[["X"]])
}

#' @rdname tidiers
#' @export
augment.CBASS <- function(x, data = NULL, ...) {
  labels <- clusters(x, ...)
  X <- x[["X"]]
  with_labels(data %||% if (type_argument(...) == "col" && length(dim(X)) == 2) t(X) else X, labels)
}

#' @rdname tidiers
#' @export
augment.ConvexClustering <- function(x, data = NULL, ...) {
  with_labels(data %||% x[["X"]], clusters(x, ...))
}

#' @rdname tidiers
#' @export
augment.ConvexBiClustering <- augment.CBASS

#' @rdname tidiers
#' @export
augment.APResult <- function(x, data = NULL, ..., newdata = NULL) {
  augment_rows(x, data, newdata, ..., .kept = NULL)
}

#' @rdname tidiers
#' @export
augment.ExClust <- function(x, data = NULL, ...) {
  with_labels(data, clusters(x, ...))
}

#' @rdname tidiers
#' @export
augment.AggExResult <- augment.ExClust

#' @rdname tidiers
#' @export
augment.kmedians <- augment.cvxclust

#' Runs `augment()` for a fit that can label new rows too
#' @inheritParams tidiers
#' @param .kept Table that the fit holds, or `NULL`.
#' @inheritParams shared_arguments
#' @noRd
augment_rows <- function(x, data, newdata, ..., .kept, .call = caller_env()) {
  hint <- check_one_table(data, newdata, .call)
  if (is.null(newdata)) {
    return(with_labels(data %||% .kept, clusters(x, ...), .call, hint))
  }
  with_labels(newdata, predict(x, newdata, ...), .call)
}

#' Refuses `data` together with `newdata`
#' @param data,newdata Any objects: `NULL` if not given.
#' @inheritParams shared_arguments
#' @return String or `NULL`: the hint for a `data` that has other rows than the fit.
#' @noRd
check_one_table <- function(data, newdata, call = caller_env()) {
  if (!is.null(data) && !is.null(newdata)) {
    stop_clustrust("Give one of `data` and `newdata`, not both.", call = call)
  }
  if (!is.null(data)) "To label other rows, use `newdata`."
}

#' Appends the labels to a table, as the column `.cluster`
#' @param data Any object: the user's table, or `NULL` for only the labels.
#' @param labels Integer: from `clusters()`.
#' @inheritParams shared_arguments
#' @param hint String or `NULL`: what to do with rows that were not clustered.
#' @param more List of named columns to follow the labels.
#' @noRd
with_labels <- function(data, labels, call = caller_env(), hint = NULL, more = NULL) {
  # The labels come first, because they check the fit that the data is taken from.
  force(labels)
  columns <- if (!is.null(data)) table_columns(data, length(labels), call, hint)
  names <- if (!is.null(data)) own_row_names(data)
  names <- if (length(names) == length(labels)) names else names(labels)
  # A table that has been sorted since the fit still has its names.
  places <- places_by_name(names, names(labels))
  if (!is.null(places)) {
    labels <- labels[places]
    more <- lapply(more, `[`, places)
  }
  is_numbering <- identical(names, as.character(seq_along(labels)))
  table <- c(new_table(.cluster = factor(labels)), more)
  columns <- c(if (!is_numbering && !is.null(names)) list(.rownames = names), columns, table)
  # A table that was augmented before gets its old columns replaced.
  replaced <- duplicated(names(columns), fromLast = TRUE) & startsWith(names(columns), ".")
  as_table(columns[!replaced], length(labels))
}

#' Checks the user's table, and splits it into columns
#' @inheritParams with_labels
#' @param n Number of rows that it must have.
#' @return List of named columns.
#' @noRd
table_columns <- function(data, n, call, hint) {
  if (is_matrix_object(data)) {
    data <- as_numeric_matrix(data, "data", call)
  }
  if (!is.data.frame(data) && !(is.atomic(data) && length(dim(data)) <= 2)) {
    stop_wanted(data, "a data frame, matrix or vector", "data", call)
  }
  if (n == 1 && is.null(dim(data))) {
    data <- t(data)
  }
  hint <- hint %||% "Give the rows that were clustered as `data`."
  check_row_count(NROW(data), n, "data", call, hint)
  columns <- column_list(data)
  stats::setNames(columns, names(columns) %||% sprintf("V%d", seq_along(columns)))
}
