#' Cut a tree
#'
#' Takes one level from a tree of [aggExCluster()]. Any other tree goes to [stats::cutree()].
#'
#' @details
#' `h` is on the scale of `tree@height` and of the axis of `plot(tree)`. Merges are made in order,
#' until one has an objective below `h`, so a lower `h` leaves fewer clusters. (apcluster 1.4.10
#' instead takes the number of such merges as the number of clusters.)
#'
#' An [APResult-class] has only one level, which is returned as it is.
#'
#' @section Choosing the parameters:
#' Cut just before a large drop in the objective, which `summary(tree)` and `plot(tree)` show.
#'
#' @param tree An [AggExResult-class], [APResult-class] or [hclust] object.
#' @param k Whole number of clusters. It wins over `h`.
#' @param h Number: the least objective of a merge.
#' @param ... For other trees, passed to the function that this one masks, such as dendextend's.
#' @return An [ExClust-class] object, or the value of [stats::cutree()].
#' @examples
#' tree <- aggExCluster(negDistMat(r = 2), scale(USArrests))
#' cutree(tree, k = 3)
#' length(cutree(tree, h = -2))
#' @aliases cutree-methods
#' @export
cutree <- function(tree, k = NULL, h = NULL, ...) {
  if (missing(tree)) {
    stop_wanted(tree, "a tree", "tree", current_env())
  }
  UseMethod("cutree")
}

#' @export
cutree.default <- function(tree, k = NULL, h = NULL, ...) {
  (masked_function("cutree") %||% stats::cutree)(tree, k, h, ...)
}

#' @export
cutree.AggExResult <- function(tree, k = NULL, h = NULL, ...) {
  check_no_dots(...)
  tree <- as_own_result(tree)
  tree_level(tree, level_of_cut(tree, k, h) %||% stop_clustrust("Give `k` or `h`."))
}

#' @export
cutree.ExClust <- function(tree, k = NULL, h = NULL, ...) {
  check_no_dots(...)
  if (!is.null(k) || !is.null(h)) {
    inform_clustrust(
      "This result has one level, so `k` and `h` change nothing. ",
      "To merge its clusters, cut `aggExCluster(x = fit)`."
    )
  }
  as_own_result(methods::as(as_own_result(tree), "ExClust"))
}

#' The number of clusters that the user asked for, or `NULL`
#' @param tree An `AggExResult` object.
#' @param k,h Any objects; `NULL` or `NA` if not given.
#' @param call Environment: the frame to blame.
#' @noRd
level_of_cut <- function(tree, k, h, call = caller_env()) {
  if (!is_unset(k)) {
    check_count(k, 1, tree@maxNoClusters, call = call)
  } else if (!is_unset(h)) {
    tree@maxNoClusters - sum(falling_objective(tree) >= check_number(h, call = call))
  }
}

#' @param tree An `AggExResult` object.
#' @param k Whole number that the tree passes through.
#' @param call Environment: the frame to blame.
#' @noRd
tree_level <- function(tree, k, call = caller_env()) {
  members <- level_clusters(tree, k, call)
  exemplars <- level_exemplars(tree, k, call)
  names <- result_row_names(tree)
  idx <- as.double(exemplars)[cluster_numbers(members, tree@l)]
  new_ap_object(
    "ExClust",
    l = tree@l, sel = tree@sel, exemplars = exemplars, clusters = members,
    idx = stats::setNames(idx, names[idx]), sim = tree@sim, call = tree@call,
    rowNames = as.character(names)
  )
}
