#' Clusters at a point of a CARP path
#'
#' `get_cluster_labels()` gives each row's cluster, `get_cluster_centroids()` each cluster's
#' centre, and `get_clustered_data()` the data with each row replaced by its cluster's centre.
#' Clusters are numbered in order of first appearance. Those that [clusters()] picks, without a
#' count or with `min_size`, are numbered from the largest down.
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

#' @rdname get_cluster_labels
#' @export
clusters.CARP <- function(obj, n_clusters = NULL, ..., percent = NULL, k = NULL, min_size = NULL) {
  check_no_dots(...)
  path <- fit_path(obj)
  carp_labels(obj, path, percent, n_clusters, k, min_size)
}

#' Clusters at a point of a CBASS path
#'
#' `get_cluster_labels()` gives the cluster of each row or column, `get_cluster_centroids()` the
#' centre of each block, and `get_clustered_data()` the data with each cell replaced by its block's
#' centre. Clusters are numbered in order of first appearance.
#'
#' @section Choosing the parameters:
#' Give `percent` or one count. Rows and columns fuse along one path, so a count for one side also
#' fixes the clusters of the other. Look for a long lifetime in `summary()`. The path's own
#' centroids are drawn towards each other, so use `refit = TRUE` to describe the blocks.
#'
#' @inheritParams get_cluster_labels
#' @param x,obj A [`CBASS`][CBASS-result] object.
#' @param k.row,k.col Whole numbers of row clusters and of column clusters.
#' @param n_clusters,k Whole number of clusters, under either name, on the side that `type` names.
#'   Where there is no `type`, it counts the rows' clusters.
#' @param type String: label the `"row"`s or the `"col"`umns?
#' @param refit Flag. `TRUE` gives the mean of each block's observed cells, or of its imputed cells
#'   where it has no others. `FALSE` gives the path's centroids.
#' @return `get_cluster_labels()` returns a named factor with the levels `cluster_1`, `cluster_2`
#'   and so on, and `clusters()` the same as named integers. The others return a matrix in the units
#'   of the data: row clusters by column clusters, or rows by columns.
#' @examples
#' fit <- CBASS(scale(mtcars))
#' table(get_cluster_labels(fit, k.row = 3))
#' clusters(fit, 2, type = "col")
#' get_cluster_centroids(fit, k.row = 3)
#' @export
get_cluster_labels.CBASS <- function(x, ..., percent, k.row, k.col, type = c("row", "col"),
                                     n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  labels <- side_labels(x, type, percent, k.row, k.col, n_clusters, k)
  label_factor(labels, names(labels))
}

#' @rdname get_cluster_labels.CBASS
#' @export
get_cluster_centroids.CBASS <- function(x, ..., percent, k.row, k.col, refit = TRUE,
                                        n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  chosen_blocks(x, refit, percent, k.row, k.col, n_clusters, k)$centres
}

#' @rdname get_cluster_labels.CBASS
#' @export
get_clustered_data.CBASS <- function(x, ..., percent, k.row, k.col, refit = TRUE,
                                     n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  found <- chosen_blocks(x, refit, percent, k.row, k.col, n_clusters, k)
  structure(found$centres[found$labels, found$columns, drop = FALSE], dimnames = data_names(x))
}

#' @rdname get_cluster_labels.CBASS
#' @export
clusters.CBASS <- function(obj, n_clusters = NULL, ..., percent = NULL, type = c("row", "col"),
                           k = NULL, k.row = NULL, k.col = NULL) {
  check_no_dots(...)
  side_labels(obj, type, percent, k.row, k.col, n_clusters, k)
}

#' @export
get_cluster_labels.default <- function(x, ...) {
  stop_no_path(x)
}

#' @export
get_cluster_centroids.default <- get_cluster_labels.default

#' @export
get_clustered_data.default <- get_cluster_labels.default

#' Refuses an object that is not a path
#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
stop_no_path <- function(x, call = caller_env()) {
  hint <- "`clusters()` gives the labels of any result."
  stop_wanted(x, "a result of `CARP()` or `CBASS()`", "x", call, hint)
}

#' Turns labels into clustRviz's factor
#' @param labels Integer from 1.
#' @param names Character or `NULL`: a name for each label.
#' @noRd
label_factor <- function(labels, names) {
  levels <- paste0("cluster_", seq_len(max(labels)))
  structure(labels, names = names, levels = levels, class = "factor")
}
