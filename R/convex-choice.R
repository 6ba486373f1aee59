# Clusters from any whole convex tree, picked as `find_clusters()` picks them from its own.

#' Picks real groups from a tree, and gives each splinter to the group that it is tied to most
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
    neighbours = NULL, graph = NULL, merge = tree$merge, seed = 1L
  )
  solve_clusters(rows, settings, call)$labels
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

#' `tree_choice()` for a `cvxclust` fit
#' @param fit A `cvxclust` object.
#' @inheritParams tree_choice
#' @noRd
cvxclust_choice <- function(fit, tree, count, min_size, call) {
  check_whole_tree(stopped_early_hint(fewest_in_tree(tree)), min_size, call)
  data <- fit[["data"]]
  coordinates <- fit[["coordinates"]]
  # CCMMR keeps no data, but its path starts from it.
  X <- if (NROW(data) == tree$n) {
    as_data_matrix(data, "x$data", call)
  } else if (length(dim(coordinates)) == 2 && nrow(coordinates) >= tree$n) {
    as_data_matrix(coordinates[seq_len(tree$n), , drop = FALSE], "x$coordinates", call)
  } else {
    stop_clustrust(
      "This fit holds neither its data nor its coordinates, so no groups can be picked from it.",
      hint = "Give `n_clusters` alone, or put the data back as `$data`.", call = call
    )
  }
  tree_choice(tree, native_rows(X, "euclidean"), count, min_size, call)
}

#' The labels of a `CARP` fit at the user's count or share, or picked if there is neither
#' @param fit A `CARP` object.
#' @param path List from `fit_path()`.
#' @param percent,n_clusters,k,min_size Any objects: `NULL` if not given.
#' @inheritParams shared_arguments
#' @noRd
carp_labels <- function(fit, path, percent, n_clusters, k, min_size, call = caller_env()) {
  count <- either_count(n_clusters, k, call)
  if (is.null(min_size) && !is.null(count %||% percent)) {
    return(path_labels(path, asked_slice(path, percent, n_clusters, k, call)$clusters))
  }
  if (!is.null(percent)) {
    stop_clustrust("Give `min_size` with a count or alone, not with `percent`.", call = call)
  }
  check_whole_tree(cut_short_hint(path), min_size, call)
  check_fit_centroids(fit, call)
  count <- if (!is.null(count)) check_cluster_count(count, path, count_name(k), call)
  X <- as_data_matrix(saved_centroids(path, 1), "x$path$centroids", call)
  tree_choice(path$tree, native_rows(X, "euclidean"), count, min_size, call)
}
