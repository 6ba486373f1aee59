# A path is stored compactly: a merge list, and one centroid for each cluster at some of the
# solver's steps. A "slice" is a point on it: a single fusion, or a saved step that made none.

#' Builds the compact path of one side
#' @param solved List: that side of the result of `solve_path()`.
#' @param n Number of rows.
#' @param scale String or `NULL`: the scale of the dendrogram's heights.
#' @noRd
new_fusion_path <- function(solved, n, scale) {
  path <- solved[c("merge", "gamma", "merge_step", "saved_steps", "saved_counts", "centroids")]
  levels <- merge_gammas(path$gamma, path$merge_step)
  wide <- length(levels) > 0 && min(levels) < 0.01 * max(levels)
  c(path, list(n = n, merge_gamma = levels, scale = scale %||% if (wide) "log" else "original"))
}

#' Gives each merge a gamma, by spreading those of one step evenly towards the next step
#' @param gamma Numeric, by step.
#' @param merge_step Integer, by merge.
#' @noRd
merge_gammas <- function(gamma, merge_step) {
  last <- length(gamma)
  growth <- if (last > 1) gamma[last] / gamma[last - 1] else 1
  following <- c(gamma[-1], min(gamma[last] * growth, .Machine$double.xmax))
  runs <- rle(merge_step)$lengths
  share <- (sequence(runs) - 1) / rep(runs, runs)
  cummax(gamma[merge_step] + share * (following - gamma)[merge_step])
}

#' Reads the checked path of a fit, and adds its `tree`
#' @param fit A `CARP` object.
#' @inheritParams shared_arguments
#' @noRd
fit_path <- function(fit, call = caller_env()) {
  check_own_fit(fit, call)
  path <- check_fusion_path(fit, "path", fit$n, call)
  c(path, list(tree = path_tree(path, call)))
}

#' The merges of a path as a tree, at heights that end at 1
#' @param path List from `new_fusion_path()`.
#' @inheritParams shared_arguments
#' @noRd
path_tree <- function(path, call = caller_env()) {
  height <- if (identical(path$scale, "log")) log1p(path$merge_gamma) else path$merge_gamma
  as_merge_tree(path$merge, height / max(height, 0), path$n, call)
}

#' The `hclust` tree of a path, or `NULL` if the path stopped short of one cluster
#' @inheritParams path_tree
#' @inheritParams new_hclust
#' @noRd
path_hclust <- function(path, labels, made_by = quote(CARP(X))) {
  if (fewest_clusters(path) == 1) new_hclust(path_tree(path), labels, "CVX", made_by)
}

#' The number of clusters at which a path ended
#' @inheritParams path_tree
#' @noRd
fewest_clusters <- function(path) {
  path$n - length(path$merge_step)
}

#' Says how to finish a path that stopped short of one cluster, or gives `NULL` for a whole one
#' @inheritParams path_tree
#' @noRd
cut_short_hint <- function(path) {
  if (fewest_clusters(path) > 1) {
    remedy <- "Raise `max_iter` in `clustRviz_options()`"
    if (is_near_overflow(path$gamma)) {
      remedy <- "Divide `X` by a large power of ten"
    }
    left <- count_of(fewest_clusters(path), "cluster")
    paste0("The path ended at ", left, ". ", remedy, " to finish it.")
  }
}

#' Lists the slices of a path
#' @inheritParams path_tree
#' @return Data frame from `new_slices()`, with the number of `clusters`.
#' @noRd
path_slices <- function(path) {
  # The two sides of a biclustering share their slices.
  if (!is.null(path$slices)) {
    return(path$slices)
  }
  quiet <- !path$saved_steps %in% path$merge_step
  runs <- rle(path$merge_step)$lengths
  step <- c(path$saved_steps[quiet], path$merge_step - 1 + sequence(runs) / rep(runs, runs))
  gamma <- c(c(0, path$gamma)[path$saved_steps[quiet] + 1], path$merge_gamma)
  clusters <- c(path$saved_counts[quiet], path$n - seq_along(path$merge_step))
  sorted <- order(step)
  new_slices(step[sorted], cummax(gamma[sorted]), clusters = as.integer(clusters[sorted]))
}

#' Builds a table with a row for each slice, and with its gamma as a `percent` of the last
#' @param step Numeric: the solver's step, which is a fraction until the step's last merge.
#' @param gamma Numeric, which does not fall.
#' @param ... Named columns with counts of clusters.
#' @noRd
new_slices <- function(step, gamma, ...) {
  list2DF(list(step = step, gamma = gamma, percent = gamma / max(gamma, .Machine$double.xmin), ...))
}

#' The slice that the user asks for: the first with a count of clusters, or to reach `percent`
#' @param path List from `fit_path()`.
#' @param percent,n_clusters,k Any objects: missing or `NULL` if not given.
#' @inheritParams shared_arguments
#' @return A row of `path_slices()`.
#' @noRd
asked_slice <- function(path, percent, n_clusters, k, call = caller_env()) {
  count <- either_count(n_clusters, k, call)
  arg <- if (is_given(n_clusters)) "n_clusters" else "k"
  if (is_given(percent) == is_given(count)) {
    stop_clustrust(
      "Give one of `percent` and `", arg, "`", if (is_given(count)) ", not both", ".",
      hint = if (is.null(count)) "The count can be named `n_clusters` or `k`.", call = call
    )
  }
  slices <- path_slices(path)
  reached <- if (is.null(count)) {
    slices$percent >= check_number(percent, 0, 1, call = call)
  } else {
    slices$clusters <= check_cluster_count(count, path, arg, call)
  }
  slices[match(TRUE, reached, nomatch = nrow(slices)), ]
}

#' Refuses a count that the path does not pass through
#' @param k Any object.
#' @inheritParams asked_slice
#' @inheritParams shared_arguments
#' @noRd
check_cluster_count <- function(k, path, arg, call = caller_env()) {
  check_count(k, fewest_clusters(path), path$n, cut_short_hint(path), arg, call)
}

#' The labels of `k` clusters, numbered in order of first appearance
#' @param path List from `fit_path()`.
#' @param k Number of clusters.
#' @noRd
path_labels <- function(path, k) {
  cut_in_order(path$tree, k)
}

#' The centroids of some rows at a saved step, in the solver's units
#' @param path List from `fit_path()`.
#' @param saved Number: an index into `path$saved_steps`.
#' @param rows Integer.
#' @noRd
saved_centroids <- function(path, saved, rows = seq_len(path$n)) {
  if (!is.null(path$across)) {
    return(saved_block_rows(path, saved, rows))
  }
  offset <- sum(path$saved_counts[seq_len(saved - 1)])
  path$centroids[offset + cut_tree(path$tree, path$saved_counts[saved])[rows], , drop = FALSE]
}

#' The centroid of each cluster at a slice, interpolated between the saved steps on either side
#' @param path List from `fit_path()`.
#' @param step Number: the slice's step.
#' @param labels Integer: the slice's labels.
#' @noRd
slice_centroids <- function(path, step, labels) {
  before <- findInterval(step, path$saved_steps)
  firsts <- which(!duplicated(labels))
  if (path$saved_steps[before] == step) {
    return(saved_centroids(path, before, firsts))
  }
  steps <- c(path$saved_steps[before], step, path$saved_steps[before + 1])
  # Centroids move nearly in proportion to gamma, except in the burn-in, where it stands still.
  gamma <- stats::approx(seq(0, length(path$gamma)), c(0, path$gamma), steps)$y
  along <- if (all(diff(gamma) > 0)) gamma else steps
  share <- (along[2] - along[1]) / (along[3] - along[1])
  (1 - share) * group_means(saved_centroids(path, before), labels) +
    share * saved_centroids(path, before + 1, firsts)
}
