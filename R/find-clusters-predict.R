#' Label new rows by the clusters that were found
#'
#' Gives each new row the label of its nearest training row, so clusters of any shape are respected;
#' or its probability for each cluster. Give the new rows as you gave the data: each column is read
#' and scaled as it was.
#'
#' @details
#' Distances use the cells that a row has, and a row with none gets `NA`. A category that the fit
#' never saw counts as a rare one, or else as equally far from all, and a warning names it. A column
#' in other units of the units package is converted.
#'
#' `augment(fit, newdata = )` gives the same labels with their probability, as `.confidence`, and an
#' `.outlier_score`. That is the score of the nearest training row, raised by the distance to it.
#'
#' @section Probabilities:
#' They come from a mixture of Gaussians that is fitted to the clusters, with several for a bent
#' one, on up to 64 principal coordinates. Where it is too sure of held-out rows, it is tempered. A
#' row's label is also its likeliest cluster, unless its three nearest training rows disagree.
#'
#' The probabilities take it that the row is in some cluster. Add `outliers = NA` to rule out those
#' that are in none.
#'
#' @section Rows that are new in kind:
#' `outliers = NA` flags a new row in any of three cases:
#' * It is more remote than 97% of the training rows are from the others. Remoteness is the mean
#'   distance to the three nearest. In over 64 dense columns it is multiplied by the Mahalanobis
#'   distance, which finds documents on another subject. A sparse cluster has a higher limit, and a
#'   row well within the usual neighbourhood of its cluster is spared.
#' * Its outlier score is above 4, and above that of every training row that is no outlier.
#' * Its nearest training row is an outlier.
#'
#' About 3% of the fit's own kind are flagged too. `cutoff` multiplies the first two limits, and
#' above 1 it drops the third. In many columns all distances are alike, so try 0.9 or 1.1. A new
#' topic that is close to the fit's own, such as one more kind of banking question, mostly passes.
#'
#' @inheritParams clusters
#' @param object A result of [find_clusters()].
#' @param newdata Matrix, data frame, sparse matrix or vector. Columns are matched by name if both
#'   sides have names, and by position otherwise. For a fit of a `dist` object, it is a matrix of
#'   distances, with a row for each new row and a column for each training row. `NULL` stands for
#'   the training rows.
#' @param ... Must be empty.
#' @param type String: `"class"` or `"probability"`.
#' @param cutoff Number above 0, or `NULL` for 1. A higher one flags fewer new rows as `outliers`.
#' @return An integer vector of labels, named by the row names of `newdata`. Probabilities are a
#'   matrix with a column for each cluster, whose rows sum to 1. An outlier's row is `outliers`.
#' @examples
#' fit <- find_clusters(faithful)
#' new <- data.frame(eruptions = c(2, NA, 3.1, 15), waiting = c(50, 85, 66, 80))
#' predict(fit, new)
#' predict(fit, new, outliers = NA)
#' round(predict(fit, new, type = "probability"), 2)
#' @export
predict.found_clusters <- function(object, newdata = NULL, n_clusters = NULL, ..., k = NULL,
                                   min_size = NULL, outliers = NULL,
                                   type = c("class", "probability"), cutoff = NULL) {
  check_no_dots(...)
  type <- check_choice(type, c("class", "probability"), partial = TRUE)
  found <- label_rows(
    object, newdata, n_clusters,
    k = k, min_size = min_size, outliers = outliers, cutoff = cutoff
  )
  if (type == "class") {
    return(found$labels)
  }
  shares <- cluster_probabilities(object, found$level, found$new, FALSE, current_env())
  shares[found$flagged, ] <- check_outlier_label(outliers)
  `rownames<-`(shares, names(found$labels))
}

#' Labels new rows, or else the training rows, for `predict()`, `augment()` and `tidy()`
#' @inheritParams predict.found_clusters
#' @inheritParams shared_arguments
#' @return List of the rows' `labels`, their outlier `scores`, and those that are `flagged`; the
#'   training rows' labels at this `level`; and for `new` rows, their nearest training rows.
#' @noRd
label_rows <- function(fit, newdata, n_clusters = NULL, ..., k = NULL, min_size = NULL,
                       outliers = NULL, cutoff = NULL, .call = caller_env()) {
  check_no_dots(..., .call = .call)
  level <- found_labels(fit, n_clusters, k, min_size, .call)
  outliers <- check_outlier_label(outliers, .call)
  cutoff <- if (!is.null(cutoff)) check_number(cutoff, above = 0, call = .call)
  is_unused <- !is.null(cutoff) && (is.null(newdata) || is.null(outliers))
  note_unused(is_unused, "cutoff", "there is `newdata`, and `outliers` is `NA` or 0")
  if (is.null(newdata)) {
    new <- NULL
    labels <- stats::setNames(level, fit_row_names(fit))
    judged <- list(is_new = if (!is.null(outliers)) {
      check_field(fit, "outlier", is.logical, size = fit$n, call = .call)
    })
  } else {
    check_found_sample(fit, .call)
    new <- (if (is_dist_fit(fit)) nearest_by_distances else nearest_by_columns)(fit, newdata, .call)
    labels <- stats::setNames(level[new$nearest[1, ]], new$names)
    judged <- judge_new_rows(fit, new, if (!is.null(outliers)) cutoff %||% 1, .call)
  }
  flagged <- which(judged$is_new %||% FALSE)
  labels[flagged] <- outliers
  list(labels = labels, scores = judged$scores, flagged = flagged, level = level, new = new)
}

# A new row is surely in a cluster if this many of its nearest training rows are.
witness_rows <- 3L

#' Finds the nearest training rows of new rows
#' @param fit A checked `found_clusters` object.
#' @param newdata Any object.
#' @inheritParams shared_arguments
#' @return List, as from `nearest_training_rows()`, for all `n` new rows. It also has their `names`,
#'   the numbers of the `rows` that can be measured, those as a matrix `X`, and the `training` rows.
#' @noRd
nearest_by_columns <- function(fit, newdata, call) {
  encoding <- fit_encoding(fit, call)
  training <- searched_rows(fit, call)
  newdata <- cells_as_fitted(newdata, fit, "newdata", call)
  queries <- encode_new_rows(newdata, encoding, call)
  names <- if (length(dim(newdata)) == 2 || encoding$width == 1) own_row_names(newdata)
  c(nearest_by_encoded(fit, training, queries, call), list(names = names))
}

#' The same for rows that are encoded already, without their `names`
#' @inheritParams nearest_training_rows
#' @noRd
nearest_by_encoded <- function(fit, training, queries, call) {
  n <- nrow(queries)
  rows <- rows_with_values(queries)
  if (training$distance %in% c("cosine", "correlation") && !is_first_format(fit)) {
    rows <- setdiff(rows, constant_rows(queries, training$distance))
  }
  queries <- if (length(rows) < n) queries[rows, , drop = FALSE] else queries
  found <- nearest_training_rows(fit, training, queries, witness_rows, call)
  places <- match(seq_len(n), rows)
  list(
    nearest = found$nearest[, places, drop = FALSE], training = training, n = n,
    distances = found$distances[, places, drop = FALSE], rows = rows, X = queries
  )
}

#' The `training_rows()`, with the places of the `distinct` ones, among which new rows are sought
#' @inheritParams nearest_by_columns
#' @noRd
searched_rows <- function(fit, call) {
  training <- training_rows(fit, call)
  # Rows that were copies only once rounded are not so here.
  is_rounded <- any(column_field(fit$encoding$columns, "grain", "") == "round")
  distinct <- which(is_rounded | training$rows %in% fit$sample)
  if (length(distinct) == 0) {
    stop_damaged(fit, "cluster", call)
  }
  c(training, list(distinct = distinct))
}

#' The numbers of the `nearest` training rows, in a column for each query, and their `distances`
#' @inheritParams nearest_by_columns
#' @param training List from `searched_rows()`.
#' @param queries Matrix, encoded.
#' @param count Whole number: how many, if there are as many.
#' @noRd
nearest_training_rows <- function(fit, training, queries, count, call) {
  count <- min(count, length(training$distinct))
  found <- if (nrow(queries) > 0) {
    targets <- native_subset(training, training$distinct)$x
    nearest_rows(queries, targets, training$distance, !is_first_format(fit), call, count)
  }
  list(
    nearest = matrix(training$rows[training$distinct[found$row]], count),
    distances = matrix(as.double(found$distance), count)
  )
}

#' The nearest `row` of `targets` to each of `queries`, and the `distance` to it
#' @param queries,targets Matrices, both base or both sparse.
#' @param distance String.
#' @param draws Flag: fill a missing cell from one near row, and not with the median of several?
#' @inheritParams shared_arguments
#' @param count Whole number: how many for each query, which then follow each other.
#' @noRd
nearest_rows <- function(queries, targets, distance, draws, call, count = 1L) {
  queries <- native_rows(queries, distance)
  targets <- native_rows(targets, distance)
  bytes <- cell_bytes(queries) + cell_bytes(targets) + 50 * count * as.double(queries$n)
  what <- paste("Labelling", count_of(queries$n, "row"))
  check_memory(bytes, what, "Label fewer rows at once.", call)
  run_native(
    rust_nearest_rows, queries, targets, count, draws,
    task = "Labelling rows", cells = stored_cells(queries), call = call
  )
}

#' Finds the nearest training rows for a fit of a `dist` object, from the new rows' distances
#' @inheritParams nearest_by_columns
#' @noRd
nearest_by_distances <- function(fit, newdata, call) {
  distances <- as_new_distances(fit, newdata, call)
  left <- -replace(distances, is.na(distances), Inf)
  nearest <- matrix(NA_integer_, min(witness_rows, fit$n), nrow(left))
  for (rank in seq_len(nrow(nearest))) {
    cells <- cbind(seq_len(nrow(left)), max.col(left, "first"))
    nearest[rank, ] <- replace(cells[, 2], left[cells] == -Inf, NA)
    left[cells] <- -Inf
  }
  rows <- which(!is.na(nearest[1, ]))
  list(
    nearest = nearest,
    distances = array(distances[cbind(c(col(nearest)), c(nearest))], dim(nearest)),
    n = nrow(left), names = if (!is.null(dim(newdata))) own_row_names(newdata), rows = rows,
    X = distances[rows, , drop = FALSE]
  )
}

#' Checks new rows' distances to the training rows, and gives a matrix with `NA` where none counts
#' @inheritParams nearest_by_columns
#' @noRd
as_new_distances <- function(fit, newdata, call) {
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
  distances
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
