#' Label new rows by the clusters that were found
#'
#' Gives each new row the label of its nearest training row, so clusters of any shape are respected.
#' Give the new rows as you gave the data: each column is read and scaled as it was.
#'
#' @details
#' Distances use the cells that a row has, and a row with none gets `NA`. A category that the fit
#' never saw counts as a rare one, or else as equally far from all, and a warning names it. A column
#' in other units of the units package is converted.
#'
#' `augment(fit, newdata = )` gives the same labels with an `.outlier_score`. It is the score of the
#' nearest training row, raised by the distance to that row.
#'
#' @inheritParams clusters
#' @param object A result of [find_clusters()].
#' @param newdata Matrix, data frame, sparse matrix or vector. Columns are matched by name if both
#'   sides have names, and by position otherwise. For a fit of a `dist` object, it is a matrix of
#'   distances, with a row for each new row and a column for each training row. `NULL` gives the
#'   labels of the training rows.
#' @param ... Must be empty.
#' @return An integer vector of labels, named by the row names of `newdata`.
#' @examples
#' fit <- find_clusters(faithful)
#' new <- data.frame(eruptions = c(2, NA, 15), waiting = c(50, 85, 80))
#' predict(fit, new)
#' predict(fit, new, outliers = NA)
#' @export
predict.found_clusters <- function(object, newdata = NULL, n_clusters = NULL, ..., k = NULL,
                                   min_size = NULL, outliers = NULL) {
  check_no_dots(...)
  if (is.null(newdata)) {
    return(clusters(object, n_clusters, k = k, min_size = min_size, outliers = outliers))
  }
  label_new_rows(
    object, newdata, n_clusters,
    k = k, min_size = min_size, outliers = outliers
  )$labels
}

#' Gives new rows their `labels` and outlier `scores`, for `predict()` and `augment()`
#' @inheritParams predict.found_clusters
#' @inheritParams shared_arguments
#' @noRd
label_new_rows <- function(fit, newdata, n_clusters = NULL, ..., k = NULL, min_size = NULL,
                           outliers = NULL, .call = caller_env()) {
  check_no_dots(..., .call = .call)
  labels <- found_labels(fit, n_clusters, k, min_size, .call)
  outliers <- check_outlier_label(outliers, .call)
  check_found_sample(fit, .call)
  check_field(fit, "outlier", is.logical, size = fit$n, call = .call)
  check_field(fit, "outlier_score", is.numeric, size = fit$n, call = .call)
  check_field(fit, "radius", are_numbers, min = 0, size = fit$n_clusters, call = .call)
  find <- if (is_dist_fit(fit)) nearest_by_distances else nearest_by_columns
  nearest <- find(fit, newdata, .call)
  row <- nearest$row
  beyond <- ifelse(nearest$distance > 0, nearest$distance / fit$radius[fit$cluster[row]], 0)
  scores <- sqrt(fit$outlier_score[row]^2 + beyond^2)
  labels <- stats::setNames(labels[row], nearest$names)
  if (!is.null(outliers)) {
    # A new row is an outlier if it scores above every training row that is not one. A small data
    # set says little about the tail, so the limit is at least 4.
    limit <- max(fit$outlier_score[which(!fit$outlier)], 4)
    labels[which(fit$outlier[row] | scores > limit)] <- outliers
  }
  list(labels = labels, scores = scores)
}

#' The nearest training `row` of each new row, the `distance` to it, and the new rows' `names`
#' @param fit A checked `found_clusters` object.
#' @param newdata Any object.
#' @inheritParams shared_arguments
#' @noRd
nearest_by_columns <- function(fit, newdata, call) {
  encoding <- fit_encoding(fit, call)
  # Taking rows first could drop the class of a column whose package is not loaded.
  training <- whole_data(fit) %||% sampled_data(fit)
  if (is.null(training)) {
    stop_clustrust(
      "This fit does not hold its training data.",
      hint = "Put it back as `$data`, or fit again.", call = call
    )
  }
  targets <- encode_new_rows(training, encoding, call, "object$data")
  rows <- fit$sample
  if (!is.null(whole_data(fit))) {
    # Rows that were copies only once rounded are not so here.
    is_rounded <- any(column_field(encoding$columns, "grain", "") == "round")
    rows <- if (is_rounded) which(!is.na(fit$cluster)) else rows
    targets <- targets[rows, , drop = FALSE]
  }
  queries <- encode_new_rows(newdata, encoding, call)
  names <- if (length(dim(newdata)) == 2 || encoding$width == 1) own_row_names(newdata)
  n <- nrow(queries)
  nonempty <- rows_with_values(queries)
  if (encoding$distance %in% c("cosine", "correlation") && !is_first_format(fit)) {
    nonempty <- setdiff(nonempty, constant_rows(queries, encoding$distance))
  }
  nearest <- list(row = rep(NA_integer_, n), distance = rep(NA_real_, n), names = names)
  if (length(nonempty) > 0) {
    queries <- if (length(nonempty) < n) queries[nonempty, , drop = FALSE] else queries
    found <- nearest_rows(queries, targets, encoding$distance, !is_first_format(fit), call)
    nearest$row[nonempty] <- rows[found$row]
    nearest$distance[nonempty] <- found$distance
  }
  nearest
}

#' The nearest `row` of `targets` to each of `queries`, and the `distance` to it
#' @param queries,targets Matrices, both base or both sparse.
#' @param distance String.
#' @param draws Flag: fill a missing cell from one near row, and not with the median of several?
#' @inheritParams shared_arguments
#' @noRd
nearest_rows <- function(queries, targets, distance, draws, call) {
  queries <- native_rows(queries, distance)
  targets <- native_rows(targets, distance)
  bytes <- cell_bytes(queries) + cell_bytes(targets) + 50 * queries$n
  what <- paste("Labelling", count_of(queries$n, "row"))
  check_memory(bytes, what, "Label fewer rows at once.", call)
  run_native(
    rust_nearest_rows, queries, targets, draws,
    task = "Labelling rows", cells = stored_cells(queries), call = call
  )
}

#' Finds the nearest training rows for a fit of a `dist` object, from the new rows' distances
#' @inheritParams nearest_by_columns
#' @noRd
nearest_by_distances <- function(fit, newdata, call) {
  if (is.numeric(newdata) && is.null(dim(newdata)) && !inherits(newdata, "dist")) {
    newdata <- t(newdata)
  }
  if (length(dim(newdata)) != 2 || inherits(newdata, "dist") || ncol(newdata) != fit$n) {
    wanted <- paste("a matrix of distances to the", count_of(fit$n, "training row"))
    hint <- "A fit of a `dist` object knows no columns. Give a row of distances for each new row."
    stop_wanted(newdata, wanted, "newdata", call, hint)
  }
  names <- fit_row_names(fit)
  if (setequal(colnames(newdata), names)) {
    newdata <- select_columns(newdata, names, call)
  }
  distances <- as_numeric_matrix(newdata, "newdata", call)
  # A pair that is not linked cannot be the nearest, and nor can a row without a label.
  distances[distances == Inf] <- NA
  distances[, is.na(fit$cluster)] <- NA
  distances <- as_data_matrix(distances, "newdata", call, allow_missing = TRUE)
  distances <- without_rounding_errors(distances)
  if (is.null(distances)) {
    stop_clustrust("`newdata` holds distances, so it must not be negative.", call = call)
  }
  row <- max.col(-replace(distances, is.na(distances), Inf), "first")
  distance <- distances[cbind(seq_along(row), row)]
  list(row = replace(row, is.na(distance), NA), distance = distance, names = own_row_names(newdata))
}

#' The usual radius of a neighbourhood in each cluster, against which new rows are scored
#'
#' The nearest of every k-th row is about as far away as the k-th nearest of all rows.
#'
#' @param rows List from `native_rows()`.
#' @param solved List from `run_find_clusters()`.
#' @noRd
neighbourhood_radius <- function(rows, solved) {
  sample <- solved$sample[order(solved$labels[solved$sample])]
  targets <- evenly_spaced(sample, ceiling(length(sample) / max(2, solved$neighbours)))
  queries <- evenly_spaced(setdiff(sample, targets), 300)
  if (length(queries) == 0) {
    return(numeric(solved$n_clusters))
  }
  distances <- if (is.matrix(rows$x) || isS4(rows$x)) {
    take <- function(chosen) rows$x[chosen, , drop = FALSE]
    nearest_rows(take(queries), take(targets), rows$distance, TRUE, NULL)$distance
  } else {
    vapply(queries, function(row) min(.subset(rows$x, dist_place(row, targets, rows$n))), 0)
  }
  labels <- factor(solved$labels[queries], seq_len(solved$n_clusters))
  radius <- as.vector(tapply(distances, labels, stats::median))
  pmin(replace(radius, is.na(radius), stats::median(distances)), .Machine$double.xmax)
}
