#' The result of CARP
#'
#' [CARP()] returns a list of class `CARP`. It is plain R data, so [saveRDS()] keeps all of it.
#'
#' @section Fields:
#' * `X`, `M`, `n`, `p`: the data with its row labels, a matrix that is 1 where a cell was observed,
#'   and the numbers of rows and columns.
#' * `dendrogram`: the tree, as an [hclust] object. It is `NULL` if the path ended early.
#' * `converged`: `FALSE` if the solver reached a cap of [clustRviz_options()].
#' * `alg.type`: `"CARP"`, or `"ADMM"` if exact, followed by `"-VIZ"` for back-tracking.
#' * `back_track`, `exact`, `norm`, `t`, `X.center`, `X.scale`: the arguments.
#' * `center_vector`, `scale_vector`: what each column was reduced by, and then divided by.
#' * `weight_type`: how the weights were made.
#' * `rotation_matrix`: the first `npcs` principal axes of the data as it was clustered.
#' * `fit_time`, `time`: the time in the solver and in all, as `difftime`s.
#' * `path`, `edges`: the compact forms of the path and the weights.
#' * `debug`: with the option `keep_debug_info`, the `gamma` of each step, the `saved_steps`, and
#'   `v_norms`, the size of each edge's split variable at those steps.
#' * `format_version`: the version of the stored form, 1.
#'
#' @section Fields made on demand:
#' These can grow with the square of the rows. `$` and `[[` build them at each use, if they fit in
#' memory, and `names()` does not list them. The path has a slice for each fusion and for each saved
#' step without one. Fusions of one step are spread between its gamma and the next, and centroids
#' between saved steps are interpolated.
#' * `U`: the centroids, centred and scaled, as an array of rows by columns by slices.
#' * `cluster_membership`: a table with a row for each slice (`Iter`) and row of the data (`Obs`,
#'   `ObsLabel`), which gives `Cluster`, `NCluster`, `Gamma` and `GammaPercent`.
#' * `weights`: the matrix of weights. It is sparse above 5,000 rows.
#' * `D`: a row for each edge, with 1 and -1 at its ends. It is sparse above 25 million cells.
#' * `cluster`, `data`: `clusters(fit)` and `X`, for [factoextra][factoextra-plots].
#'
#' @section Choosing the number of clusters:
#' `summary()` lists the last clusterings with their sizes. Its `lifetime` is the factor by which
#' gamma grows before the next fusion: a clustering that lasts long has well separated groups.
#'
#' @param x,object A `CARP` object.
#' @param max_rows Whole number: how many clusterings to list, from the fewest clusters up.
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `summary()` returns a list whose `clusterings` is a data frame of `clusters`, `gamma`,
#'   `lifetime` and `sizes`. `as.hclust()` and `as.dendrogram()` return the tree, which must end in
#'   one cluster. `print()` returns its argument, invisibly.
#' @seealso [get_cluster_labels()], [cutree.CARP()], [plot.CARP()], [predict.CARP()]
#' @examples
#' fit <- CARP(USArrests, X.scale = TRUE)
#' summary(fit)
#' dim(fit$U)
#' plot(as.hclust(fit), cex = 0.6)
#' @name CARP-result
NULL

#' @rdname CARP-result
#' @export
print.CARP <- function(x, ...) {
  path <- fit_path(x)
  writeLines(describe_path(x, path))
  invisible(x)
}

#' @rdname CARP-result
#' @export
summary.CARP <- function(object, max_rows = 10, ...) {
  check_no_dots(...)
  path <- fit_path(object)
  max_rows <- check_count(max_rows, 1)
  header <- describe_path(object, path)
  clusterings <- last_clusterings(path, max_rows)
  structure(list(header = header, clusterings = clusterings), class = "summary.CARP")
}

#' The table of a summary: the last clusterings of one side, from the fewest clusters up
#' @param path List from `fit_path()`.
#' @param max_rows Number of clusterings.
#' @noRd
last_clusterings <- function(path, max_rows) {
  counts <- utils::head(fewest_clusters(path):path$n, max_rows)
  gamma <- c(0, path$merge_gamma)[path$n - counts + 1]
  data.frame(
    clusters = counts, gamma = gamma, lifetime = path$merge_gamma[path$n - counts + 1] / gamma,
    sizes = vapply(counts, function(k) format_sizes(tabulate(cut_tree(path$tree, k))), "")
  )
}

#' @export
print.summary.CARP <- function(x, ...) {
  write_summary(x)
}

#' @rdname CARP-result
#' @export
as.hclust.CARP <- function(x, ...) {
  check_no_dots(...)
  whole_tree(x, fit_path(x), data_names(x)[[1]])
}

#' @rdname CARP-result
#' @export
as.dendrogram.CARP <- function(object, ...) {
  check_no_dots(...)
  whole <- whole_tree(object, fit_path(object), data_names(object)[[1]])
  nest_hclust(whole)
}

#' The `hclust` tree that a fit holds, or `NULL`
#' @param record List: a `CARP` object, or one side of a `CBASS` one.
#' @noRd
stored_tree <- function(record) {
  usable_field(record, "dendrogram", function(x) is.list(x) && inherits(x, "hclust"))
}

#' The stored tree of one side, or else that of its path
#'
#' The stored tree comes first because a fit that clustRviz saved has no path that we can read.
#'
#' @inheritParams stored_tree
#' @param path List from `fit_path()` or `side_path()`. It is evaluated only if there is no tree.
#' @param labels Character by row, or `NULL`. Likewise.
#' @inheritParams shared_arguments
#' @noRd
whole_tree <- function(record, path, labels, call = caller_env()) {
  tree <- stored_tree(record) %||% path_hclust(path, labels)
  if (is.null(tree)) {
    stop_clustrust("A tree must end in one cluster.", hint = cut_short_hint(path), call = call)
  }
  check_hclust(tree, call)
  tree
}
