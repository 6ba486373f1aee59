#' @param fit A `cvxclust` object.
#' @param n_clusters Any object: the user's count.
#' @param call Environment: the frame to blame.
#' @noRd
fit_labels <- function(fit, n_clusters, call = caller_env()) {
  tree <- fit_tree(fit, call)
  if (is.null(n_clusters) && length(fit$num_clusters) == 1) {
    n_clusters <- fit$num_clusters
  }
  fewest <- tree$n - nrow(tree$merge)
  hint <- if (fewest > 1) stopped_early_hint(fewest)
  k <- check_count(n_clusters, fewest, tree$n, hint, call = call)

  lambda <- tree$height[tree$n - k]
  if (k > fewest && k < tree$n && lambda == tree$height[tree$n - k + 1]) {
    counts <- tree$n - c(sum(tree$height < lambda), sum(tree$height <= lambda))
    inform_clustrust(
      "The count fell from ", counts[1], " to ", counts[2], " at one lambda, ", signif(lambda, 4),
      ". The labels for ", k, " clusters follow the order of those tied merges."
    )
  }
  stats::setNames(cut_tree(tree, k), fit_row_names(fit))
}

#' @param fit A `cvxclust` object.
#' @noRd
fit_row_names <- function(fit) {
  names <- rownames(fit$data)
  if (length(names) == fit$n) names
}

#' @param fewest Number of clusters at which a fit ended.
#' @noRd
stopped_early_hint <- function(fewest) {
  paste0(
    "The fit ended at ", count_of(fewest, "cluster"), ". For the whole tree, call ",
    "`convex_clusterpath()` without `lambdas`, on connected weights."
  )
}

#' Convex clustering as an `hclust` tree
#'
#' Converts a fit that ends in one cluster, for use with [cutree()], [as.dendrogram()] and the like.
#' The heights are lambdas. They often span many orders of magnitude, so consider a root or a
#' logarithm of them for display. [plot.cvxclust()] also draws trees that stop early.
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
  fewest <- tree$n - nrow(tree$merge)
  if (tree$n == 1) {
    stop_clustrust("An `hclust` tree needs at least two rows, but the fit has one.")
  }
  if (fewest > 1) {
    stop_clustrust("An `hclust` tree must end in one cluster.", hint = stopped_early_hint(fewest))
  }
  structure(
    list(
      merge = tree$merge, height = tree$height, order = tree$order,
      labels = fit_row_names(x) %||% seq_len(tree$n),
      method = "convex", call = quote(convex_clustering(X)), dist.method = "euclidean"
    ),
    class = "hclust"
  )
}

#' @rdname as.hclust.cvxclust
#' @export
as.dendrogram.cvxclust <- function(object, ...) {
  check_no_dots(...)
  nest_hclust(as.hclust(object))
}

#' Label new rows by convex clustering
#'
#' Gives each new row the label of its nearest training row, so clusters of any shape are respected.
#' Put the new rows on the scale of the training data first.
#'
#' @param object A [cvxclust] object.
#' @param newdata Numeric matrix, data frame or vector. Columns are matched by name if both sides
#'   have names, and by position otherwise. `NULL` gives the labels of the training rows.
#' @param n_clusters Whole number, chosen as for [clusters()].
#' @param ... Must be empty.
#' @return An integer vector of labels, named by the row names of `newdata`.
#' @examples
#' X <- two_half_moons[, 1:2]
#' fit <- convex_clustering(X, sparse_weights(X, 5, 8), target_low = 2)
#' predict(fit, rbind(top = c(0, 1), bottom = c(1, -0.5)))
#' @importFrom stats predict
#' @export
predict.cvxclust <- function(object, newdata = NULL, n_clusters = NULL, ...) {
  check_no_dots(...)
  labels <- fit_labels(object, n_clusters)
  if (is.null(newdata)) {
    return(labels)
  }
  if (!identical(nrow(object$data), length(labels))) {
    stop_clustrust(
      "This fit does not hold its training data.",
      hint = "CCMMR does not keep it: fit again with clustrust."
    )
  }
  training <- as_data_matrix(object$data)
  newdata <- as_new_rows(newdata, training)
  nearest <- run_native(
    rust_closest_rows, newdata, training,
    task = "Labelling rows", cells = length(newdata)
  )
  stats::setNames(labels[nearest], rownames(newdata))
}
