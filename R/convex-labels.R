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
