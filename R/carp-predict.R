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
  names <- data_names(object)
  if (is.null(newdata)) {
    return(stats::setNames(labels, names[[1]]))
  }
  training <- saved_centroids(path, 1)
  storage.mode(training) <- "double"
  colnames(training) <- names[[2]]
  newdata <- as_new_rows(newdata, training)
  nearest <- run_native(
    rust_closest_rows, to_solver_units(newdata, object), training,
    task = "Labelling rows", cells = length(newdata)
  )
  stats::setNames(labels[nearest], rownames(newdata))
}
