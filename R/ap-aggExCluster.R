#' Exemplar-based agglomerative clustering
#'
#' Merges rows, or the clusters of an earlier result, into a tree in which every cluster has an
#' exemplar.
#'
#' @details
#' The joint exemplar of two clusters is the member to which all of their rows are most similar in
#' sum. It has a mean similarity to each cluster, and the mean of these two is the pair's score. The
#' pair with the best score merges next. Scores need not fall steadily; `as.hclust()` evens that
#' out.
#'
#' A sparse matrix is made dense, with its absent entries below all the others.
#'
#' @section Choosing the parameters:
#' Time and memory grow with the square of the number of leaves. For more than a few thousand rows,
#' run [apcluster()] first, with a preference that gives more clusters than you need, and merge
#' those. Pick a level from the dendrogram, and get it with `cutree()`.
#'
#' @inheritParams apcluster
#' @param s Similarity matrix, similarity function or its name, as for [apcluster()]. If `x` is a
#'   result, `s` can also be whatever it was fitted to: data, a [dist] object or the path of a file.
#'   Leave it out to use the matrix that `x` kept, or the data that a fit of
#'   [affinity_propagation()] holds.
#' @param x With a matrix: an [APResult-class] or [ExClust-class] object to start from, or nothing
#'   to start from single rows. With a function: the data.
#' @param includeSim Flag: keep the similarity matrix in the result? Above 10,000 rows, it is formed
#'   only if you ask.
#' @return An [AggExResult-class] object.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests), q = 0.8)
#' tree <- aggExCluster(x = fit)
#' tree@height
#'
#' aggExCluster(x = affinity_propagation(iris, features = 1:4, seed = 1))
#' @export
setGeneric("aggExCluster", function(s, x, ...) standardGeneric("aggExCluster"))

#' `aggExCluster()` for a similarity matrix
#' @inheritParams aggExCluster
#' @noRd
tree_from_matrix <- function(s, x, includeSim = FALSE, ...) {
  call <- caller_env()
  check_no_dots(..., .call = call)
  keep <- check_loose_flag(includeSim, call = call)
  if (missing(x)) {
    return(agglomerate(lone_matrix_source(s, call = call), NULL, keep, call))
  }
  merge_result(as_starting_clusters(x, call), s, keep, call)
}

#' `aggExCluster()` for a result that holds its similarities or its data
#' @inheritParams aggExCluster
#' @noRd
tree_from_result <- function(s, x, includeSim = TRUE, ...) {
  call <- caller_env()
  check_no_dots(..., .call = call)
  start <- as_starting_clusters(x, call)
  # A matrix that is already there costs nothing to keep.
  is_new <- is.null(kept_matrix(start)) && !is.null(held_input(start))
  keep <- keeps_matrix(includeSim, missing(includeSim) && is_new, list(n = start@l), call)
  merge_result(start, NULL, keep, call)
}

#' `aggExCluster()` for a similarity function with data, or for a file with a result
#' @inheritParams aggExCluster
#' @noRd
tree_from_data <- function(s, x, includeSim = TRUE, ...) {
  call <- caller_env()
  if (is.character(s) && !missing(x) && inherits(x, "ExClust")) {
    check_no_dots(..., .call = call)
    keep <- !missing(includeSim) && check_loose_flag(includeSim, call = call)
    return(merge_result(as_starting_clusters(x, call), s, keep, call))
  }
  task <- similarity_task(s, x, list(...), caller_env(2), call)
  keep <- keeps_matrix(includeSim, missing(includeSim), task, call)
  agglomerate(task$source(whole = keep), NULL, keep, call)
}

#' A checked result whose clusters can be the leaves of a tree
#' @param x Any object: the user's earlier result, which apcluster may have saved.
#' @inheritParams shared_arguments
#' @noRd
as_starting_clusters <- function(x, call) {
  if (missing(x) || !isS4(x) || !inherits(as_own_result(x, NULL, call), "ExClust")) {
    stop_wanted(x, "an <APResult> or <ExClust> object", "x", call)
  }
  x <- as_own_result(x, c("clusters", "exemplars"), call)
  if (length(x) == 0) {
    stop_clustrust("`x` has no clusters to merge.", call = call)
  }
  if (sum(lengths(x@clusters)) != x@l) {
    stop_clustrust("`x` is damaged: its clusters do not hold each row once.", call = call)
  }
  x
}

#' The tree of the clusters of a result
#' @param start An object from `as_starting_clusters()`.
#' @param keep Flag: whether the tree keeps the matrix.
#' @param given,call,arg,hint As for `result_source()`.
#' @noRd
merge_result <- function(start, given, keep, call, arg = "s", hint = NULL) {
  scratch <- tempfile("similarities")
  on.exit(unlink(scratch))
  source <- result_source(start, given, scratch, arg, call, hint)
  if (keep && is.null(source$sim)) {
    whole <- source_matrix(source, "Use `includeSim = FALSE`.", call)
    source <- matrix_source(whole, source$sel, call = call)
  }
  agglomerate(source, start, keep, call)
}

#' Merges clusters, or single rows, into a tree
#' @param start An object from `as_starting_clusters()`, or `NULL` for single rows.
#' @param keep Flag: whether the result keeps the matrix.
#' @inheritParams ap_arguments
#' @noRd
agglomerate <- function(source, start, keep, call) {
  if (source$kind == "sparse") {
    # An absent entry counts as low but finite, so that any two clusters have a score.
    stored <- source$stored@x[is.finite(source$stored@x)]
    absent <- if (length(stored) == 0) -1 else 2 * min(stored) - max(stored)
    source <- matrix_source(as.DenseSimilarityMatrix(source$stored, fill = absent), call = call)
  }
  rows <- stats::setNames(seq_len(source$n), source$names)
  leaves <- if (is.null(start)) lapply(unname(rows), function(row) rows[row]) else start@clusters
  count <- length(leaves)
  check_memory(
    count * (24 * source$n + 24 * count) + 6 * as.double(source$n) * count,
    paste("A tree with", format_count(count), "leaves"),
    "Run `apcluster()` first, and merge its clusters.", call
  )
  tree <- new_ap_object(
    "AggExResult",
    l = source$n, sel = as.double(source$sel), maxNoClusters = count, call = call_text(call),
    labels = if (is.null(start)) source$names %||% paste(rows) else paste("Cluster", seq_len(count))
  )
  if (keep) {
    tree@sim <- source$sim
  }
  merges <- merge_clusters(source, leaves, call)
  exemplars <- if (is.null(start)) rows else start@exemplars
  tree <- set_levels(tree, merges, leaves, exemplars, !is.null(source$names))
  if (count == 1) {
    warn_clustrust("There is only one cluster, so there is nothing to merge.")
    return(tree)
  }
  nodes <- cbind(merges$older, merges$newer)
  tree@merge <- ifelse(nodes <= count, -nodes, nodes - count)
  tree@height <- merges$score
  tree@order <- as_merge_tree(tree@merge, tree@height, count, call)$order
  tree
}

#' Finds the order in which clusters merge, and the exemplar of each merge
#' @param clusters List of row numbers.
#' @inheritParams ap_arguments
#' @return List of `older`, `newer`, `exemplar` and `score`, with an element for each merge.
#' @noRd
merge_clusters <- function(source, clusters, call) {
  run_on_source(
    rust_ap_agglomerate, source, lapply(clusters, as.integer),
    task = "Merging clusters", call = call
  )
}

#' Replays the merges, to list the clusters and exemplars of every level
#'
#' As in apcluster, a merged cluster goes last, and its rows are named by their numbers.
#' @param tree An `AggExResult`.
#' @param merges List from `merge_clusters()`.
#' @param clusters,exemplars Those of the leaves.
#' @param named Flag: whether the rows have names.
#' @noRd
set_levels <- function(tree, merges, clusters, exemplars, named) {
  count <- length(clusters)
  numbers <- as.character(seq_len(tree@l))
  levels <- exemplar_levels <- vector("list", count)
  levels[[count]] <- clusters
  exemplar_levels[[count]] <- exemplars
  ids <- seq_len(count)
  exemplars <- as.integer(exemplars)
  for (step in seq_len(count - 1)) {
    pair <- match(c(merges$older[step], merges$newer[step]), ids)
    members <- unlist(clusters[pair], use.names = FALSE)
    clusters <- c(clusters[-pair], list(stats::setNames(members, numbers[members])))
    exemplars <- c(exemplars[-pair], merges$exemplar[step])
    ids <- c(ids[-pair], count + step)
    levels[[count - step]] <- clusters
    exemplar_levels[[count - step]] <- stats::setNames(exemplars, if (named) numbers[exemplars])
  }
  tree@clusters <- levels
  tree@exemplars <- exemplar_levels
  tree
}

#' @rdname aggExCluster
setMethod("aggExCluster", c("matrix", "ANY"), tree_from_matrix)

#' @rdname aggExCluster
setMethod("aggExCluster", c("ANY", "ANY"), tree_from_matrix)

#' @rdname aggExCluster
setMethod("aggExCluster", c("missing", "ANY"), tree_from_result)

#' @rdname aggExCluster
setMethod("aggExCluster", c("function", "ANY"), tree_from_data)

#' @rdname aggExCluster
setMethod("aggExCluster", c("character", "ANY"), tree_from_data)
