#' Clusters at a point of a CARP path
#'
#' `get_cluster_labels()` gives each row's cluster, `get_cluster_centroids()` each cluster's
#' centre, and `get_clustered_data()` the data with each row replaced by its cluster's centre.
#' Clusters are numbered in order of first appearance.
#'
#' @section Choosing the parameters:
#' Give `k` or `percent`; [clusters()] needs neither, and then picks the count. For `k`, look for a
#' long lifetime in `summary()`, or long branches in the dendrogram. The path's own centroids are
#' drawn towards each other, so use `refit = TRUE` to describe the clusters.
#'
#' @param x,obj A [`CARP`][CARP-result] object.
#' @param ... Must be empty, so every other argument needs its name.
#' @param percent Number from 0 to 1: a share of the largest gamma. The first fusion or saved step
#'   at or beyond it is used.
#' @param k,n_clusters Whole number of clusters, under either name.
#' @param min_size Whole number or `NULL`: the fewest rows in a cluster, as for [clusters()].
#' @param refit Flag. `TRUE` gives the means of each cluster's observed cells, or of its imputed
#'   cells where it has no others. `FALSE` gives the path's centroids.
#' @return `get_cluster_labels()` returns a named factor with the levels `cluster_1`, `cluster_2`
#'   and so on, and `clusters()` the same as named integers. The others return a matrix in the units
#'   of the data.
#' @seealso [cutree.CARP()] gives several clusterings at once, and cuts at a height.
#' @examples
#' fit <- CARP(USArrests, X.scale = TRUE)
#' table(get_cluster_labels(fit, k = 4))
#' get_cluster_centroids(fit, k = 4)
#' head(get_clustered_data(fit, percent = 0.1, refit = FALSE))
#' @export
get_cluster_labels <- function(x, ...) {
  if (missing(x)) {
    stop_no_path(x)
  }
  UseMethod("get_cluster_labels")
}

#' @rdname get_cluster_labels
#' @export
get_cluster_centroids <- function(x, ...) {
  if (missing(x)) {
    stop_no_path(x)
  }
  UseMethod("get_cluster_centroids")
}

#' @rdname get_cluster_labels
#' @export
get_clustered_data <- function(x, ...) {
  if (missing(x)) {
    stop_no_path(x)
  }
  UseMethod("get_clustered_data")
}

#' @rdname get_cluster_labels
#' @export
get_cluster_labels.CARP <- function(x, ..., percent, k, n_clusters = NULL) {
  check_no_dots(...)
  path <- fit_path(x)
  k <- asked_slice(path, percent, n_clusters, k)$clusters
  label_factor(path_labels(path, k), data_names(x)[[1]])
}

#' @param labels Integer from 1.
#' @param names Character.
#' @noRd
label_factor <- function(labels, names) {
  levels <- paste0("cluster_", seq_len(max(labels)))
  structure(labels, names = names, levels = levels, class = "factor")
}

#' @rdname get_cluster_labels
#' @export
get_cluster_centroids.CARP <- function(x, ..., percent, k, refit = TRUE, n_clusters = NULL) {
  check_no_dots(...)
  chosen_centres(x, percent, n_clusters, k, refit)$centres
}

#' @rdname get_cluster_labels
#' @export
get_clustered_data.CARP <- function(x, ..., percent, k, refit = TRUE, n_clusters = NULL) {
  check_no_dots(...)
  found <- chosen_centres(x, percent, n_clusters, k, refit)
  structure(found$centres[found$labels, , drop = FALSE], dimnames = data_names(x))
}

#' `cluster_centres()` for the user's arguments
#' @noRd
chosen_centres <- function(fit, percent, n_clusters, k, refit, call = caller_env()) {
  refit <- check_flag(refit, call = call)
  fit <- with_data_matrix(fit)
  path <- fit_path(fit, call)
  if (refit) check_fit_data(fit, call)
  # Means need the path's centroids only for a cluster that has no observed cell in a column.
  if (!refit || anyNA(fit$X)) {
    check_fit_units(fit, call)
    check_fit_centroids(fit, call)
  }
  cluster_centres(fit, path, asked_slice(path, percent, n_clusters, k, call), refit)
}

#' @export
get_cluster_labels.default <- function(x, ...) {
  stop_no_path(x)
}

#' @export
get_cluster_centroids.default <- function(x, ...) {
  stop_no_path(x)
}

#' @export
get_clustered_data.default <- function(x, ...) {
  stop_no_path(x)
}

#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
stop_no_path <- function(x, call = caller_env()) {
  hint <- "`clusters()` gives the labels of any result."
  stop_wanted(x, "a result of `CARP()` or `CBASS()`", "x", call, hint)
}

#' @param fit A `CARP` object.
#' @param path List from `fit_path()`.
#' @param slice List from `choose_slice()`.
#' @param refit Flag.
#' @return List of `labels` by row, and `centres` by cluster in the data's units.
#' @noRd
cluster_centres <- function(fit, path, slice, refit) {
  labels <- path_labels(path, slice$clusters)
  if (refit) {
    centres <- unname(rowsum(fit$X, labels, na.rm = TRUE) / rowsum(1 - is.na(fit$X), labels))
    unseen <- is.na(centres)
    if (any(unseen)) {
      centres[unseen] <- to_data_units(group_means(saved_centroids(path, 1), labels), fit)[unseen]
    }
  } else {
    centres <- to_data_units(slice_centroids(path, slice$step, labels), fit)
  }
  colnames(centres) <- data_names(fit)[[2]]
  list(labels = labels, centres = centres)
}

#' @rdname get_cluster_labels
#' @export
clusters.CARP <- function(obj, n_clusters = NULL, ..., percent = NULL, k = NULL, min_size = NULL) {
  check_no_dots(...)
  path <- fit_path(obj)
  labels <- carp_labels(obj, path, percent, n_clusters, k, min_size)
  stats::setNames(labels, data_names(obj)[[1]])
}
