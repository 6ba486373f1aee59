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
  structure(found$centres[found$rows, found$columns, drop = FALSE], dimnames = data_names(x))
}

#' @rdname get_cluster_labels.CBASS
#' @export
clusters.CBASS <- function(obj, n_clusters = NULL, ..., percent = NULL, type = c("row", "col"),
                           k = NULL, k.row = NULL, k.col = NULL) {
  check_no_dots(...)
  side_labels(obj, type, percent, k.row, k.col, n_clusters, k)
}

#' The named labels of one side, for the user's arguments
#' @param fit A `CBASS` object.
#' @param type Any object: the user's.
#' @param ... The user's choice of a slice, as for `asked_bislice()`.
#' @inheritParams shared_arguments
#' @noRd
side_labels <- function(fit, type, ..., call = caller_env()) {
  side <- check_side(type, call)
  path <- side_path(fit, side, call)
  slice <- asked_bislice(path, ..., call = call)
  stats::setNames(path_labels(path, slice$clusters), side_names(fit, side))
}

#' `block_centres()` for the user's arguments
#' @param refit Any object: the user's. The other arguments are those of `side_labels()`.
#' @noRd
chosen_blocks <- function(fit, refit, ..., call = caller_env()) {
  fit <- with_data_matrix(fit)
  path <- side_path(fit, "row", call)
  check_fit_data(fit, call)
  check_fit_blocks(fit, call)
  slice <- asked_bislice(path, ..., call = call)
  block_centres(side_view(fit, "row"), path, slice, check_flag(refit, call = call))
}

#' The side that the user names
#' @param type Any object.
#' @inheritParams shared_arguments
#' @noRd
check_side <- function(type, call = caller_env()) {
  check_choice(type, c("row", "col"), partial = TRUE, call = call)
}
