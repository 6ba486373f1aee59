# The compact path: a merge list, and one centroid for each cluster at some of the solver's steps.
# A "slice" is a point on it: a single fusion, or a saved step that made none.

#' @param solved List from `solve_carp()`.
#' @param n Number of rows.
#' @param scale String or `NULL`: the scale of the dendrogram's heights.
#' @noRd
new_fusion_path <- function(solved, n, scale) {
  path <- solved[c("merge", "gamma", "merge_step", "saved_steps", "saved_counts", "centroids")]
  levels <- merge_gammas(path$gamma, path$merge_step)
  wide <- length(levels) > 0 && min(levels) < 0.01 * max(levels)
  c(path, list(n = n, merge_gamma = levels, scale = scale %||% if (wide) "log" else "original"))
}

#' A gamma for each merge. Those of one step are spread evenly from its gamma towards the next.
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

#' The path of a fit, with its checked `tree`
#' @param fit A `CARP` object.
#' @inheritParams shared_arguments
#' @noRd
fit_path <- function(fit, call = caller_env()) {
  check_own_fit(fit, call)
  path <- check_fusion_path(fit, "path", fit$n, call)
  c(path, list(tree = path_tree(path, call)))
}

#' The merges, at heights that end at 1
#' @param path List from `new_fusion_path()`.
#' @inheritParams shared_arguments
#' @noRd
path_tree <- function(path, call = caller_env()) {
  height <- if (identical(path$scale, "log")) log1p(path$merge_gamma) else path$merge_gamma
  as_merge_tree(path$merge, height / max(height, 0), path$n, call)
}

#' @param path List from `new_fusion_path()`.
#' @param labels Character, by row.
#' @return An `hclust` object, or `NULL` if the path stopped short of one cluster.
#' @noRd
path_hclust <- function(path, labels) {
  if (fewest_clusters(path) == 1) {
    about <- list(labels = labels, method = "CVX", call = quote(CARP(X)), dist.method = "euclidean")
    structure(c(path_tree(path)[c("merge", "height", "order")], about), class = "hclust")
  }
}

#' @param path List from `new_fusion_path()`.
#' @noRd
fewest_clusters <- function(path) {
  path$n - length(path$merge_step)
}

#' @param path List from `new_fusion_path()`.
#' @return String, or `NULL` if the path is whole.
#' @noRd
cut_short_hint <- function(path) {
  if (fewest_clusters(path) > 1) {
    remedy <- "Raise `max_iter` in `clustRviz_options()`"
    paste0(
      "The path ended at ", count_of(fewest_clusters(path), "cluster"), ". ",
      if (is_vast(path$gamma)) "Divide `X` by a large power of ten" else remedy, " to finish it."
    )
  }
}

#' @param path List from `new_fusion_path()`.
#' @return Data frame with a row for each slice: its `gamma`, that as a `percent` of the last, its
#'   number of `clusters`, and its `step`, which is a fraction until a step's last merge.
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
  gamma <- cummax(gamma[sorted])
  list2DF(list(
    step = step[sorted], gamma = gamma, percent = gamma / max(gamma, .Machine$double.xmin),
    clusters = as.integer(clusters[sorted])
  ))
}

#' The slice that the user asks for: the first with `k` clusters, or the first to reach `percent`
#' @param path List from `fit_path()`.
#' @param percent,k Any objects. Exactly one must be neither missing nor `NULL`.
#' @param k_arg String: the name to report for `k`.
#' @inheritParams shared_arguments
#' @return A row of `path_slices()`.
#' @noRd
choose_slice <- function(path, percent, k, k_arg = "k", call = caller_env()) {
  if (is_given(percent) == is_given(k)) {
    stop_clustrust(
      "Give one of `percent` and `", k_arg, "`", if (is_given(k)) ", not both", ".",
      hint = if (!is_given(k)) "The count can be named `n_clusters` or `k`.", call = call
    )
  }
  slices <- path_slices(path)
  reached <- if (is_given(k)) {
    slices$clusters <= check_cluster_count(k, path, k_arg, call)
  } else {
    slices$percent >= check_number(percent, 0, 1, call = call)
  }
  slices[match(TRUE, reached, nomatch = nrow(slices)), ]
}

#' `choose_slice()` for a count under either of its names
#' @param n_clusters Any object. The other arguments are those of `choose_slice()`.
#' @noRd
asked_slice <- function(path, percent, n_clusters, k, call = caller_env()) {
  count <- either_count(n_clusters, k, call)
  choose_slice(path, percent, count, if (is_given(n_clusters)) "n_clusters" else "k", call)
}

#' Refuses a count that the path does not pass through
#' @param k Any object. The other arguments are those of `choose_slice()`.
#' @noRd
check_cluster_count <- function(k, path, k_arg, call = caller_env()) {
  check_count(k, fewest_clusters(path), path$n, cut_short_hint(path), k_arg, call)
}

#' Labels in order of first appearance
#' @param path List from `fit_path()`.
#' @param k Number of clusters.
#' @noRd
path_labels <- function(path, k) {
  cut_in_order(path$tree, k)
}

#' The centroids of some rows at a saved step, in the solver's units
#' @param path List from `fit_path()`.
#' @param saved Number: a place in `path$saved_steps`.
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
