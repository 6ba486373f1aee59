#' A clustering with exemplars as a standard tree
#'
#' Converts a tree of [aggExCluster()]. The clusters of a flat result are first merged into such a
#' tree. For that it must hold its similarities or its data, or be given them as `s`.
#'
#' @details
#' The merge objectives are mapped linearly to heights from `base` to 1. A merge is never lower than
#' the one before it. Merges of clusters that have no permitted pair get the height 1, and the
#' others then end nine tenths of the way up.
#'
#' If the tree was built on clusters, those are the leaves of the `hclust` object. The leaves of the
#' dendrogram are always rows, and the rows of one such cluster join at half of `base`.
#'
#' @section Choosing the parameters:
#' Raise `base` if the first merges are too low to see.
#'
#' @param x,object An [AggExResult-class], [APResult-class] or [ExClust-class] object.
#' @param base Number from 0 to 1: the height of the first merge.
#' @param useNames Logical: label the leaves with row names, not row numbers?
#' @param ... For a flat result, passed to [aggExCluster()]. Otherwise it must be empty.
#' @return An [hclust] or [dendrogram] object.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' plot(as.hclust(fit))
#' plot(as.dendrogram(fit, base = 0.2))
#' @aliases coerce-methods
#' @export
as.hclust.AggExResult <- function(x, base = 0.05, ...) {
  check_no_dots(...)
  x <- as_own_result(x, c("height", "labels"))
  if (x@maxNoClusters < 2) {
    stop_clustrust("An `hclust` tree needs at least two leaves, not ", x@maxNoClusters, ".")
  }
  tree <- scaled_tree(x, base)
  structure(
    list(merge = tree$merge, height = tree$height, labels = x@labels, order = tree$order),
    class = "hclust"
  )
}

#' @rdname as.hclust.AggExResult
#' @export
as.hclust.ExClust <- function(x, base = 0.05, ...) {
  as.hclust(tree_of_clusters(x, current_env(), ...), base)
}

#' @rdname as.hclust.AggExResult
#' @importFrom stats as.dendrogram
#' @export
as.dendrogram.AggExResult <- function(object, base = 0.05, useNames = TRUE, ...) {
  check_no_dots(...)
  object <- as_own_result(object, c("clusters", "height"))
  tree <- scaled_tree(object, base)
  names <- if (check_loose_flag(useNames)) result_row_names(object)
  nest_tree(tree, tree_leaves(object), names %||% as.character(seq_len(object@l)), base / 2)
}

#' @rdname as.hclust.AggExResult
#' @export
as.dendrogram.ExClust <- function(object, base = 0.05, useNames = TRUE, ...) {
  as.dendrogram(tree_of_clusters(object, current_env(), ...), base, useNames)
}

#' The tree of a flat result
#' @param .x An `ExClust` object.
#' @inheritParams shared_arguments
#' @param s,includeSim,... The user's arguments for `aggExCluster()`.
#' @noRd
tree_of_clusters <- function(.x, .call, s = NULL, includeSim = FALSE, ...) {
  check_no_dots(..., .call = .call)
  keep <- check_loose_flag(includeSim, call = .call)
  merge_result(as_starting_clusters(.x, .call), s, keep, .call)
}

#' The row numbers in each leaf
#' @param x An `AggExResult` object.
#' @noRd
tree_leaves <- function(x) {
  if (is.list(x@clusters) && length(x@clusters) > 0) x@clusters[[length(x@clusters)]] else list()
}

#' The objective of each merge, lowered where it would rise, so that the tree never inverts
#' @param x An `AggExResult` object.
#' @noRd
falling_objective <- function(x) {
  cummin(replace(x@height, is.na(x@height), -Inf))
}

#' The merges of a tree, with their objectives turned into heights
#' @param x An `AggExResult` object.
#' @param base Any object: the user's height for the first merge.
#' @inheritParams shared_arguments
#' @return List from `as_merge_tree()`, with heights from `base` to 1. It also has the `objective`
#'   and the `span` of heights from its first to its last finite merge.
#' @noRd
scaled_tree <- function(x, base, call = caller_env()) {
  base <- check_loose_number(base, 0, 1, call = call)
  objective <- falling_objective(x)
  finite <- is.finite(objective)
  ends <- if (any(finite)) rev(range(objective[finite]))
  top <- if (all(finite)) 1 else base + 0.9 * (1 - base)
  spread <- isTRUE(ends[1] > ends[2])
  share <- if (spread) (ends[1] - objective) / (ends[1] - ends[2]) else 1
  height <- ifelse(finite, pmin(top, base + share * (top - base)), 1)
  c(
    as_merge_tree(x@merge, height, x@maxNoClusters, call),
    list(objective = ends, span = c(if (spread) base else top, top))
  )
}

#' The branches of a tree whose leaves fan out into their rows
#' @param tree List from `as_merge_tree()`.
#' @param leaves List with the row numbers in each leaf.
#' @param groups Integer: a group for each leaf.
#' @param fan_height Number: where the rows of one leaf join.
#' @return Data frame, as from `tree_branches()`.
#' @noRd
fanned_branches <- function(tree, leaves, groups, fan_height) {
  sizes <- lengths(leaves)[tree$order]
  centres <- cumsum(sizes) - (sizes - 1) / 2
  branches <- tree_branches(tree, groups, 0, centres[order(tree$order)])
  if (all(sizes == 1)) {
    return(branches)
  }
  branches$y[seq_len(tree$n)] <- fan_height
  branches$y_end <- pmax(branches$y_end, fan_height)
  rbind(branches, data.frame(
    x = seq_len(sum(sizes)), y = 0, x_end = rep(centres, sizes), y_end = fan_height,
    group = rep(groups[tree$order], sizes)
  ))
}
