#' Convex clustering as an `hclust` tree
#'
#' Converts a fit that ends in one cluster, for use with [as.dendrogram()] and the like. The heights
#' are lambdas. They often span many orders of magnitude, so consider a root or a logarithm of them
#' for display. [plot.cvxclust()] and [cutree.cvxclust()] also take trees that stop early.
#'
#' @param x,object A [cvxclust] object.
#' @param ... Must be empty.
#' @return An [hclust] object or a [dendrogram]. Its labels are the data's row names, or else the
#'   row numbers.
#' @examples
#' X <- scale(USArrests)
#' tree <- as.hclust(convex_clusterpath(X, sparse_weights(X, 5, 1)))
#' tree$height <- sqrt(tree$height)
#' plot(tree, cex = 0.6, ylab = expression(sqrt(lambda)))
#' @importFrom stats as.hclust
#' @export
as.hclust.cvxclust <- function(x, ...) {
  check_no_dots(...)
  tree <- fit_tree(x)
  fewest <- fewest_in_tree(tree)
  if (tree$n == 1) {
    stop_clustrust("An `hclust` tree needs at least two rows, but the fit has one.")
  }
  if (fewest > 1) {
    stop_clustrust("An `hclust` tree must end in one cluster.", hint = stopped_early_hint(fewest))
  }
  new_hclust(tree, fit_row_names(x) %||% seq_len(tree$n), "convex", quote(convex_clustering(X)))
}

#' @rdname as.hclust.cvxclust
#' @export
as.dendrogram.cvxclust <- function(object, ...) {
  check_no_dots(...)
  nest_hclust(as.hclust(object))
}
