#' Cut the tree of a convex clustering
#'
#' Gives the labels at chosen numbers of clusters or at chosen heights, as [stats::cutree()] does
#' for an [hclust] object. The tree need not end in one cluster.
#'
#' @details
#' `h` is on the scale of the heights of `as.hclust()`, and every merge up to `h` is made. For a
#' [cvxclust] fit a height is a lambda. For a [`CARP`][CARP-result] fit it is gamma or
#' `log(1 + gamma)`, as `dendrogram.scale` chose, over its largest value. The axis of
#' [plot.CARP()] has another scale: give a height read there to `clusters(fit, percent = )`.
#'
#' For [find_clusters()], a row without a value has the label `NA`.
#'
#' Other results have no single tree, and the error says what to call. For [CBASS()], cut
#' `as.hclust(fit, type = "row")` or `as.hclust(fit, type = "col")`. For a grid or [kmedians()], use
#' [clusters()].
#'
#' @section Choosing the parameters:
#' Look for a count with a long lifetime in `summary()`, or for long branches in the dendrogram.
#'
#' @param tree A [cvxclust] or [`CARP`][CARP-result] object, or a result of [find_clusters()].
#' @param k,n_clusters Whole numbers of clusters, under either name. They win over `h`.
#' @param h Numbers: the heights to cut at.
#' @param ... Must be empty.
#' @return An integer vector of labels in order of first appearance, named as the leaves of
#'   `as.hclust()` are. For several counts or heights, a matrix with a column for each.
#' @examples
#' X <- scale(USArrests)
#' search <- convex_clustering(X, sparse_weights(X, 5, 1), target_low = 3)
#' head(cutree(search, 3:5))
#' table(cutree(CARP(X), h = 0.5))
#' @export
cutree.cvxclust <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  check_no_dots(...)
  by_count <- !is.null(either_count(n_clusters, k))
  merges <- if (by_count) fit_merges(tree) else fit_tree(tree)
  hint <- stopped_early_hint(fewest_in_tree(merges))
  solved <- usable_field(tree, "lambdas", are_numbers, size = NA)
  counts <- cut_counts(merges, k, h, n_clusters, hint, max(solved, merges$height, 0))
  note_tied_merges(tree, counts)
  cut_table(merges, counts, fit_row_names(tree) %||% seq_len(merges$n))
}

#' @rdname cutree.cvxclust
#' @export
cutree.CARP <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  check_no_dots(...)
  stored <- stored_tree(tree)
  if (!is.null(stored)) {
    merges <- check_hclust(stored)
    counts <- cut_counts(merges, k, h, n_clusters)
    return(cut_table(merges, counts, stored$labels))
  }
  path <- fit_path(tree)
  counts <- cut_counts(path$tree, k, h, n_clusters, cut_short_hint(path))
  cut_table(path$tree, counts, data_names(tree)[[1]])
}

#' The numbers of clusters at the cuts that the user asks for, named by those cuts
#' @param tree List from `as_merge_tree()`.
#' @param k,h,n_clusters Any objects: `NULL` if not given.
#' @param hint String: how to get the rest of the tree, or `NULL` if it is whole.
#' @param reached Number: the height up to which an unfinished tree is known.
#' @inheritParams shared_arguments
#' @noRd
cut_counts <- function(tree, k, h, n_clusters, hint = NULL, reached = max(tree$height, 0),
                       call = caller_env()) {
  counts <- either_count(n_clusters, k, call)
  if (is.null(counts)) {
    return(counts_at_heights(tree, h, hint, reached, call))
  }
  note_unused(!is.null(h), "h", paste0("`", count_name(k), "` is left out"))
  if (!is.numeric(counts) || length(counts) == 0) {
    stop_wanted(counts, "one or more whole numbers", count_name(k), call)
  }
  check <- function(x) check_count(x, fewest_in_tree(tree), tree$n, hint, count_name(k), call)
  stats::setNames(nm = vapply(plain_numbers(counts), check, integer(1), USE.NAMES = FALSE))
}

#' The numbers of clusters that cuts at the heights `h` leave
#' @inheritParams cut_counts
#' @noRd
counts_at_heights <- function(tree, h, hint, reached, call) {
  if (is.null(h)) {
    stop_clustrust("Give `k` or `h`.", call = call)
  }
  if (!is.numeric(h) || length(h) == 0 || anyNA(h)) {
    stop_wanted(h, "one or more numbers", "h", call)
  }
  if (is.unsorted(tree$height)) {
    stop_clustrust(
      "The heights of this tree are not in increasing order, so `h` cannot cut it.",
      hint = "Give `k`.", call = call
    )
  }
  h <- plain_numbers(h)
  if (fewest_in_tree(tree) > 1 && max(h) > reached) {
    warn_clustrust(
      "The tree is known only up to a height of ", signif(reached, 4), ", so a higher `h` gives ",
      "its last clustering.",
      hint = hint
    )
  }
  stats::setNames(tree$n - findInterval(h, tree$height), h)
}

#' The labels at each count: a vector for one count, and a matrix for several
#' @param tree List from `as_merge_tree()`.
#' @param counts Named integer, from `cut_counts()`.
#' @param labels Vector or `NULL`: the names of the rows.
#' @inheritParams shared_arguments
#' @noRd
cut_table <- function(tree, counts, labels, call = caller_env()) {
  if (length(counts) == 1) {
    return(stats::setNames(cut_in_order(tree, counts), labels))
  }
  what <- paste("Cutting", count_of(tree$n, "row"), "in", count_of(length(counts), "place"))
  check_memory(8 * tree$n * length(counts), what, "Ask for fewer cuts at once.", call)
  table <- vapply(counts, cut_in_order, integer(tree$n), tree = tree)
  matrix(table, tree$n, dimnames = list(labels, names(counts)))
}

#' @export
cutree.CBASS <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  stop_clustrust(
    "A `CBASS` fit has two trees, one of its rows and one of its columns.",
    hint = c(
      "For labels, call `clusters(fit, k, type = \"row\")`, or the same with `type = \"col\"`.",
      "To cut at a height, call `cutree(as.hclust(fit, type = \"row\"), h = )`."
    )
  )
}

#' @export
cutree.ConvexClustering <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  stop_clustrust(
    "A fit on a `lambda_grid` is not a tree, since its clusters can split again.",
    hint = "Call `clusters(fit, k)` or `clusters(fit, lambda = )`. `summary(fit)` lists both."
  )
}

#' @export
cutree.ConvexBiClustering <- cutree.ConvexClustering

#' @export
cutree.kmedians <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  stop_clustrust(
    "K-medians makes one clustering, not a tree.",
    hint = "Call `clusters(fit)` for its labels, or `kmedians(x, k = )` for another count."
  )
}
