#' Cut a tree
#'
#' Takes one level from a tree of [aggExCluster()]. It also cuts the trees of
#' [convex_clusterpath()], [convex_clustering()] and [CARP()]; for [CBASS()], which has two, it says
#' what to call (see [cutree.cvxclust()]). Any other tree goes to [stats::cutree()].
#'
#' @details
#' `h` is on the scale of `tree@height` and of the axis of `plot(tree)`. Merges are made in order,
#' until one has an objective below `h`, so a lower `h` leaves fewer clusters. apcluster 1.4.10
#' instead takes the number of such merges as the number of clusters, and a message says so.
#'
#' An [APResult-class] has only one level, which is returned as it is.
#'
#' @section Choosing the parameters:
#' Cut just before a large drop in the objective, which `summary(tree)` and `plot(tree)` show.
#'
#' @param tree An [AggExResult-class], [APResult-class] or [hclust] object.
#' @param k,n_clusters Whole number of clusters, under either name. It wins over `h`.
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

#' @rdname cutree
#' @export
cutree.default <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  k <- either_count(n_clusters, k)
  masked <- masked_function("cutree") %||% stats::cutree
  # The other function has its own defaults, and may ask which arguments are missing.
  given <- alist(k = k, h = h)[c(!is.null(k), !is.null(h))]
  do.call(function(...) masked(tree, ...), c(given, quote(...)))
}

#' @rdname cutree
#' @export
cutree.AggExResult <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  check_no_dots(...)
  tree <- as_own_result(tree, "clusters")
  count <- either_count(n_clusters, if (!is_unset(k)) k)
  count <- level_of_cut(tree, count, h, arg = if (is.null(n_clusters)) "k" else "n_clusters")
  tree_level(tree, count %||% stop_clustrust("Give `k` or `h`."))
}

#' @rdname cutree
#' @export
cutree.ExClust <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  check_no_dots(...)
  tree <- as_own_result(tree, NULL)
  if (!is.null(either_count(n_clusters, k)) || !is.null(h)) {
    has_similarities <- !is.null(kept_matrix(tree) %||% held_input(tree))
    inform_clustrust(
      "This result has one level, so `k` and `h` change nothing. To merge its clusters, cut ",
      if (has_similarities) "`aggExCluster(x = fit)`." else "`aggExCluster(s, fit)`."
    )
  }
  as_ap_class(tree, "ExClust")
}

#' The number of clusters that the user asked for, or `NULL`
#' @param tree An `AggExResult` object.
#' @param k,h Any objects; `NULL` or `NA` if not given.
#' @inheritParams shared_arguments
#' @param arg String: what the user called `k`.
#' @noRd
level_of_cut <- function(tree, k, h, call = caller_env(), arg = "k") {
  if (!is_unset(k)) {
    return(check_count(loose_number(k), 1, tree@maxNoClusters, arg = arg, call = call))
  }
  if (is_unset(h)) {
    return(NULL)
  }
  check_slots(tree, "height", call)
  h <- check_number(h, call = call)
  merges <- sum(falling_objective(tree) >= h)
  inform_clustrust(
    "`h` makes the ", count_of(merges, "merge"), " whose objective is at least ", signif(h, 4),
    ", which leaves ", count_of(tree@maxNoClusters - merges, "cluster"), ". This differs from ",
    "apcluster, which takes the number of such merges as the number of clusters. ",
    "`k` means the same in both."
  )
  tree@maxNoClusters - merges
}

#' One level of a tree, as an `ExClust` object
#' @param tree An `AggExResult` object.
#' @param k Whole number that the tree passes through.
#' @inheritParams shared_arguments
#' @noRd
tree_level <- function(tree, k, call = caller_env()) {
  check_slots(tree, c("sel", "call", "clusters"), call)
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
