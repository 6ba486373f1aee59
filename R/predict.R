#' Label new rows by convex clustering
#'
#' Gives each new row the label of its nearest training row, so clusters of any shape are respected.
#' Put the new rows on the scale of the training data first.
#'
#' @param object A [cvxclust] object.
#' @param newdata Numeric matrix, data frame or vector. Columns are matched by name if both sides
#'   have names, and by position otherwise. `NULL` gives the labels of the training rows.
#' @param n_clusters,k Whole number, under either name, or `NULL`: as for [clusters()].
#' @param min_size Whole number or `NULL`: the fewest rows in a cluster, as for [clusters()].
#' @param ... Must be empty.
#' @return An integer vector of labels, named by the row names of `newdata`.
#' @examples
#' X <- two_half_moons[, 1:2]
#' fit <- convex_clustering(X, sparse_weights(X, 5, 8), target_low = 2)
#' predict(fit, rbind(top = c(0, 1), bottom = c(1, -0.5)))
#' @importFrom stats predict
#' @export
predict.cvxclust <- function(object, newdata = NULL, n_clusters = NULL, ..., k = NULL,
                             min_size = NULL) {
  check_no_dots(...)
  labels <- fit_labels(object, n_clusters, k = k, min_size = min_size)
  if (is.null(newdata)) {
    return(labels)
  }
  if (!identical(nrow(object[["data"]]), length(labels))) {
    stop_clustrust(
      "This fit does not hold its training data.",
      hint = "CCMMR does not keep it. Fit again with clustrust, or put it back as `$data`."
    )
  }
  training <- as_data_matrix(object$data)
  newdata <- as_new_rows(newdata, training)
  nearest_labels(newdata, training, labels)
}

#' Label new rows by a CARP path
#'
#' Gives each new row the label of its nearest training row, so clusters of any shape are respected.
#' The new rows are centred and scaled as the training data was, so give them in its units.
#'
#' @inheritParams predict.cvxclust
#' @param object A [`CARP`][CARP-result] object.
#' @param n_clusters,k,percent A whole number of clusters, under either name, or a share of the
#'   largest gamma. With neither, the count is picked as in [clusters()].
#' @return An integer vector of labels, named by the row names of `newdata`.
#' @examples
#' fit <- CARP(USArrests[1:45, ], X.scale = TRUE)
#' predict(fit, USArrests[46:50, ], n_clusters = 4)
#' @export
predict.CARP <- function(object, newdata = NULL, n_clusters = NULL, ..., percent = NULL,
                         k = NULL, min_size = NULL) {
  check_no_dots(...)
  path <- fit_path(object)
  if (!is.null(newdata)) {
    check_fit_units(object)
    check_fit_centroids(object)
  }
  labels <- carp_labels(object, path, percent, n_clusters, k, min_size)
  if (is.null(newdata)) {
    return(labels)
  }
  training <- saved_centroids(path, 1)
  storage.mode(training) <- "double"
  colnames(training) <- data_names(object)[[2]]
  newdata <- as_new_rows(newdata, training)
  nearest_labels(to_solver_units(newdata, object), training, labels)
}

#' Gives each new row the label of its nearest training row
#' @param newdata,training Double matrices, in the same units.
#' @param labels Integer, by training row.
#' @inheritParams shared_arguments
#' @noRd
nearest_labels <- function(newdata, training, labels, call = caller_env()) {
  nearest <- run_native(
    rust_closest_rows, newdata, training,
    task = "Labelling rows", cells = length(newdata), call = call
  )
  stats::setNames(labels[nearest], rownames(newdata))
}
