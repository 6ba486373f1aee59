#' Cluster labels
#'
#' Gives each row the number of its cluster.
#'
#' @details
#' For [find_clusters()], cluster 1 is the largest, unless `update()` or [subcluster()] has kept
#' earlier numbers. Another count is numbered by size, and cuts the same tree without a new
#' fit. `find_clusters(x, n_clusters = )` also redraws the boundaries, so it can be a little better.
#'
#' A tree of [convex_clusterpath()], [convex_clustering()] or [CARP()] that ends in one cluster
#' needs no count: its clusters are then picked as `find_clusters()` picks them. With `min_size`, a
#' split needs that many rows on each side, so outliers get no cluster of their own. In both cases
#' cluster 1 is the largest, and each call reads the data (for a fit of CCMMR, its `coordinates`).
#'
#' With a count alone, these trees are cut at any count that they pass through. If several merges of
#' a `cvxclust` fit share a lambda and the count falls between them, they are taken in the order in
#' which the solver made them, and a message says so. Rows that are alone are numbered first, by
#' row, and then the other clusters, in the order of their last merge.
#'
#' For affinity propagation, label `i` belongs to `obj@exemplars[i]`. A run that found no exemplar
#' gives `NA` for every row. A tree of [aggExCluster()] needs `n_clusters`.
#'
#' For [CARP()], see [get_cluster_labels()]; for a `lambda_grid`, see [ConvexClustering]. For
#' biclustering, see [get_cluster_labels.CBASS()] and [ConvexBiClustering].
#'
#' @section Choosing the number of clusters:
#' Leave it out where you can. For another, look in `summary()` for the next best counts or a long
#' lifetime, or for long branches in the dendrogram.
#'
#' @param obj A result of clustrust, or one that CCMMR or apcluster saved. Anything else goes to
#'   the function that this one masks, such as igraph's.
#' @param n_clusters,k Whole number of clusters, under either name. It can be left out for a whole
#'   convex tree, and when the fit holds only one count.
#' @param min_size Whole number or `NULL`: the fewest rows that count as a cluster. Smaller branches
#'   join the cluster to which they have the most weight.
#' @param outliers `NA` or 0: the label for outliers. With `NULL`, they stay in their clusters.
#' @param ... Passed to methods, where it must be empty.
#' @return An integer vector of labels from 1, named by the data's row names.
#' @examples
#' found <- find_clusters(rbind(faithful, c(9, 20)))
#' table(clusters(found, outliers = NA), useNA = "ifany")
#'
#' fit <- convex_clusterpath(scale(USArrests))
#' table(clusters(fit))
#' table(clusters(fit, 4))
#' table(clusters(fit, 4, min_size = 5))
#' @export
clusters <- function(obj, ...) {
  if (missing(obj)) {
    return(clusters.default(obj, ...))
  }
  UseMethod("clusters")
}

#' @export
clusters.default <- function(obj, ...) {
  other <- masked_function("clusters")
  if (is.null(other)) {
    stop_wanted(obj, "a clustering result of clustrust", "obj", current_env())
  }
  if (missing(obj)) other(...) else other(obj, ...)
}

#' @rdname clusters
#' @export
clusters.cvxclust <- function(obj, n_clusters = NULL, ..., k = NULL, min_size = NULL) {
  check_no_dots(...)
  fit_labels(obj, n_clusters, k = k, min_size = min_size)
}

#' @rdname clusters
#' @export
clusters.ExClust <- function(obj, ..., n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  obj <- as_own_result(obj, "clusters")
  check_only_count(n_clusters, k, length(obj@clusters), refit_ap_hint)
  stats::setNames(cluster_numbers(obj@clusters, obj@l), result_row_names(obj))
}

refit_ap_hint <-
  "For another count, use `n_clusters` in `affinity_propagation()`, or `apclusterK()`."

#' @rdname clusters
#' @export
clusters.AggExResult <- function(obj, n_clusters = NULL, ..., k = NULL) {
  check_no_dots(...)
  obj <- as_own_result(obj, NULL)
  count <- check_count(either_count(n_clusters, k), 1, obj@maxNoClusters, arg = count_name(k))
  clusters(tree_level(obj, count))
}
