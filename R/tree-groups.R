# Clusters from any whole convex tree, picked as `find_clusters()` picks them from its own.

#' Picks the groups of a tree, and joins each small branch to the group that it is tied to most
#' @param tree List from `as_merge_tree()`: a whole tree.
#' @param rows List from `native_rows()`.
#' @param count Whole number, or `NULL` to have it chosen.
#' @param min_size Any object: `NULL` to have it chosen.
#' @inheritParams shared_arguments
#' @return Integer by row, with 1 for the largest cluster.
#' @noRd
tree_choice <- function(tree, rows, count, min_size, call) {
  settings <- list(
    n_clusters = count,
    min_size = if (!is.null(min_size)) check_count(min_size, 1, tree$n, call = call),
    neighbours = NULL, graph = NULL, merge = tree$merge, seed = NULL
  )
  run_find_clusters(rust_clusters_of_tree, rows, settings, call)$labels
}

#' Refuses to pick clusters from a tree that stops early
#' @param hint String: how to get the rest of it, or `NULL` if it is whole.
#' @param min_size Any object: the user's.
#' @inheritParams shared_arguments
#' @noRd
check_whole_tree <- function(hint, min_size, call) {
  if (!is.null(hint)) {
    stop_clustrust(
      if (is.null(min_size)) "Give `n_clusters`: to choose the count" else "For `min_size`",
      ", the tree must end in one cluster.",
      hint = hint, call = call
    )
  }
}
