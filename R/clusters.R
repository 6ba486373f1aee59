#' Cluster labels
#'
#' Gives each row the number of its cluster.
#'
#' @details
#' For convex clustering, `n_clusters` can be any count that the tree passes through. If several
#' merges share a lambda and the count falls between them, they are taken in the order in which the
#' solver made them, and a message says so. Rows that are alone are numbered first, by row, and then
#' the other clusters, in the order of their last merge.
#'
#' For affinity propagation, label `i` belongs to `obj@exemplars[i]`. A run that found no exemplar
#' gives `NA` for every row. A tree of [aggExCluster()] needs `n_clusters`.
#'
#' For [CARP()], see [get_cluster_labels()]; for a `lambda_grid`, see [ConvexClustering]. For
#' biclustering, see [get_cluster_labels.CBASS()] and [ConvexBiClustering].
#'
#' @section Choosing the number of clusters:
#' Look for a count with a long lifetime in `summary()`, or for long branches in the dendrogram.
#'
#' @param obj A result of clustrust, or one that CCMMR or apcluster saved. Anything else goes to
#'   the function that this one masks, such as igraph's.
#' @param n_clusters,k Whole number of clusters, under either name. It can be left out when the fit
#'   holds only one count.
#' @param ... Passed to methods, where it must be empty.
#' @return An integer vector of labels from 1, named by the data's row names.
#' @examples
#' X <- scale(USArrests)
#' fit <- convex_clusterpath(X, sparse_weights(X, 5, 1))
#' head(clusters(fit, 4))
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
clusters.cvxclust <- function(obj, n_clusters = NULL, ..., k = NULL) {
  check_no_dots(...)
  fit_labels(obj, n_clusters, k = k)
}

#' @rdname clusters
#' @export
clusters.ExClust <- function(obj, ..., n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  obj <- as_own_result(obj, "clusters")
  hint <- "For another count, use `n_clusters` in `affinity_propagation()`, or `apclusterK()`."
  check_only_count(n_clusters, k, length(obj@clusters), hint)
  stats::setNames(cluster_numbers(obj@clusters, obj@l), result_row_names(obj))
}

#' @rdname clusters
#' @export
clusters.AggExResult <- function(obj, n_clusters = NULL, ..., k = NULL) {
  check_no_dots(...)
  obj <- as_own_result(obj, NULL)
  count <- check_count(either_count(n_clusters, k), 1, obj@maxNoClusters, arg = count_name(k))
  clusters(tree_level(obj, count))
}
