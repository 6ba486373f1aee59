# The `centres` of a summary: each cluster's median or commonest value, in the data's own units.

# A sparse matrix with more columns has centres only in those that describe a cluster.
most_sparse_centres <- 1000

#' The centres of a fit's own data, or `NULL` if it holds none
#' @param fit A checked `found_clusters` object.
#' @inheritParams shared_arguments
#' @noRd
own_centres <- function(fit, call) {
  data <- whole_data(fit) %||% sampled_data(fit)
  if (is_dist_fit(fit) || is.null(data)) {
    return(NULL)
  }
  encoding <- fit_encoding(fit, call)
  groups <- row_groups(fit, call, if (is.null(whole_data(fit))) fit$sample)
  if (encoding$kind != "frame") {
    X <- in_own_units(data, encoding, call, "object$data")
    titles <- column_titles(encoding)
    if (!is.matrix(X) && ncol(X) > most_sparse_centres) {
      telling <- which(titles %in% own_profile(fit, call)$column)
      return(matrix_centres(X[, telling, drop = FALSE], titles[telling], groups, call))
    }
    return(matrix_centres(X, titles, groups, call))
  }
  x <- with_coordinates(data, encoding$distance == "haversine", "object$data", call)
  x <- spread_matrix_columns(in_fit_units(x, encoding[["units"]], "object$data", call))
  columns <- vector("list", encoding$width)
  columns[encoding$used] <- encoding$columns
  columns[-encoding$used] <- encoding$unused %||% list(NULL)
  is_same <- identical(names(x), encoding$names %||% names(x)) && ncol(x) == length(columns)
  frame_centres(x, if (is_same) columns else columns[match(names(x), encoding$names)], groups, call)
}

#' The clusters of a fit as the native code takes them
#' @inheritParams own_centres
#' @param rows Integer: some rows, or `NULL` for all.
#' @return List of the clusters' `numbers` and `count`, and by row the place of its cluster among
#'   them (`labels`) and any `weights`.
#' @noRd
row_groups <- function(fit, call, rows = NULL) {
  rows <- rows %||% seq_len(fit$n)
  list(
    numbers = found_numbers(fit), count = as.integer(fit$n_clusters),
    labels = cluster_places(fit)[rows],
    weights = if (!is.null(fit[["weights"]])) fit_weights(fit, call)[rows]
  )
}

#' The median of each column of a matrix in each cluster, as a matrix
#' @param X Double matrix, base or sparse.
#' @param groups List from `row_groups()`.
#' @inheritParams shared_arguments
#' @noRd
cluster_medians <- function(X, groups, call) {
  found <- if (ncol(X) > 0) {
    cells <- stored_cells(list(x = X))
    run_native(rust_cluster_medians, X, groups, task = "Medians", cells = cells, call = call)
  }
  matrix(replace(as.double(found), is.nan(found), NA), groups$count)
}

#' The centres of a matrix
#' @inheritParams cluster_medians
#' @param titles Character, by column.
#' @noRd
matrix_centres <- function(X, titles, groups, call) {
  centre_table(stats::setNames(column_list(cluster_medians(X, groups, call)), titles), groups)
}

#' Puts the clusters' numbers before their centres
#' @param centres List of named columns.
#' @inheritParams cluster_medians
#' @noRd
centre_table <- function(centres, groups) {
  columns <- c(list(cluster = groups$numbers), centres)
  list2DF(stats::setNames(columns, make.unique(names(columns))))
}

#' The centres of a data frame. IDs, free text and lists have none.
#' @param x Data frame.
#' @param columns List: for each column, what `inspect_column()` found, or `NULL`.
#' @inheritParams cluster_medians
#' @noRd
frame_centres <- function(x, columns, groups, call) {
  centres <- lapply(seq_along(x), function(j) {
    column <- columns[[j]]
    if (!isTRUE(column$kind %in% names(kind_words))) {
      column <- tryCatch(inspect_column(x, j, NULL, call), clustrust_error = function(error) NULL)
    }
    has_no_centre <- isTRUE(grepl("ID|too many|no values", column$left_out))
    if (is.null(column) || has_no_centre) {
      return(NULL)
    }
    find <- if (column$kind == "category") commonest_values else middle_values
    find(x[[j]], column, groups, call)
  })
  names(centres) <- column_titles(list(names = names(x), used = seq_along(x)))
  centre_table(Filter(Negate(is.null), centres), groups)
}

#' The commonest value of a column in each cluster. A tie goes to the first in the order of text.
#' @param values Vector.
#' @param column List from `inspect_column()`.
#' @inheritParams cluster_medians
#' @noRd
commonest_values <- function(values, column, groups, call) {
  text <- category_text(values)
  levels <- unique(text)
  codes <- match(text, levels[order(enc2utf8(levels), method = "radix", na.last = NA)])
  pair <- as.double(codes) * groups$count + groups$labels
  rows <- which(!is.na(pair))
  counts <- rowsum((groups$weights %||% rep(1, length(pair)))[rows], pair[rows], reorder = FALSE)
  rows <- rows[!duplicated(pair[rows])]
  rows <- rows[order(-counts, codes[rows])]
  unname(values[rows[match(seq_len(groups$count), groups$labels[rows])]])
}

#' The median of a column in each cluster, in the column's own class
#' @inheritParams commonest_values
#' @noRd
middle_values <- function(values, column, groups, call) {
  if (column$kind == "ordered") {
    column$levels <- column$levels %||% levels(values)
  }
  numbers <- suppressWarnings(column_numbers(values, column))
  medians <- cluster_medians(matrix(numbers), groups, call)[, 1]
  if (column$kind == "ordered" || !is.null(column$period)) {
    # Ranks and places on a circle have no halfway value that reads well, so a real one stands in.
    rows <- order(abs(numbers - medians[groups$labels]), numbers, na.last = NA)
    return(unname(values[rows[match(seq_len(groups$count), groups$labels[rows])]]))
  }
  switch(column$kind,
    date = .Date(medians),
    time = .POSIXct(medians, column$zone %||% "UTC"),
    span = .difftime(medians, column$units),
    `attributes<-`(medians, if (inherits(values, "units")) attributes(unname(values[1])))
  )
}
