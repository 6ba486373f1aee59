#' The result of convex clustering
#'
#' [convex_clusterpath()] and [convex_clustering()] return a list of class `cvxclust`. It is plain
#' R data, so [saveRDS()] keeps all of it. Fits that CCMMR saved work with every method but
#' `predict()`.
#'
#' @section Fields:
#' * `info`: a data frame with a row for each lambda of a path, or each target that was found:
#'   `lambda`, `clusters`, `loss`, and for a path `iterations`.
#' * `converged`: for each row of `info`, `FALSE` if it ended at `max_iter_conv`.
#' * `merge`, `height`, `order`: the tree, as in [hclust()], with lambda as the height. It has fewer
#'   than `n - 1` merges if the fit ended with several clusters.
#' * `coordinates`, `coordinate_steps`: with `save_clusterpath`, the `n` centroids of each row of
#'   `info` listed in `coordinate_steps`, stacked. That is every row, unless the path chose its own
#'   lambdas and was too large to keep whole. They are centred if the data was.
#' * `lambdas`: the lambdas of `info`. `num_clusters`: its distinct counts, descending.
#' * `eps_fusions`: the distance under which centroids fused.
#' * `n`, `data`, `center`: the number of rows, the data as a matrix, and whether it was centred.
#' * `elapsed_time`: the time spent in the solver, as a `difftime`.
#' * `phase_1_instances`, `phase_2_instances`: the lambdas that each phase of a search tried.
#' * `losses`, `convergence_norms`: when asked for, a vector for each lambda. One has the loss at
#'   the start and after each step, and the other the Frobenius norm of each step.
#' * `format_version`: the version of the stored form, 1.
#' * `cluster`, made at each use: `clusters(fit)`, for [factoextra][factoextra-plots].
#'
#' @section Choosing the number of clusters:
#' `summary()` lists the last clusterings with their sizes. Its `lifetime` is the factor by which
#' lambda grows before the next merge: a clustering that lasts long has well separated groups.
#'
#' @param x,object A `cvxclust` object.
#' @param max_rows Whole number: how many clusterings to list, from the fewest clusters up.
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `summary()` returns a list whose `clusterings` is a data frame of `clusters`, `lambda`,
#'   `lifetime` and `sizes`. `print()` returns its argument, invisibly.
#' @seealso [clusters()], [cutree.cvxclust()], [plot.cvxclust()], [as.hclust.cvxclust()],
#'   [predict.cvxclust()]
#' @examples
#' X <- scale(USArrests)
#' fit <- convex_clusterpath(X, sparse_weights(X, 5, 1))
#' fit
#' summary(fit)
#' @name cvxclust
NULL

#' The number of rows of a fit. Every method reads it, so the fit's format is checked here too.
#' @inheritParams fit_merges
#' @noRd
cvxclust_rows <- function(fit, call = caller_env()) {
  check_format_version(fit, call)
  check_field(fit, "n", is_count, min = 1, call = call)
}

#' The merges of a fit, ours or CCMMR's, which are all that labels need
#' @param fit A `cvxclust` object.
#' @inheritParams shared_arguments
#' @return List from `as_merge_tree()`, in which every height is 0.
#' @noRd
fit_merges <- function(fit, call = caller_env()) {
  n <- cvxclust_rows(fit, call)
  # A fit with neither merges nor heights has no tree.
  has_tree <- length(fit[["height"]]) > 0
  merge <- check_field(fit, "merge", is.matrix, optional = !has_tree, call = call)
  as_merge_tree(merge, numeric(NROW(merge)), n, call)
}

#' The merges of a fit, with their heights
#' @inheritParams fit_merges
#' @return List from `as_merge_tree()`.
#' @noRd
fit_tree <- function(fit, call = caller_env()) {
  tree <- fit_merges(fit, call)
  if (nrow(tree$merge) > 0) {
    height <- check_field(fit, "height", are_numbers, size = nrow(fit[["merge"]]), call = call)
    tree$height <- as.double(height)
  }
  tree
}

#' The checked rows of `info`
#' @inheritParams fit_merges
#' @return List of `lambda`, `clusters` and, if the fit has it, `loss`.
#' @noRd
fit_info <- function(fit, call = caller_env()) {
  n <- cvxclust_rows(fit, call)
  lambda <- check_field(fit, c("info", "lambda"), are_numbers, size = NA, call = call)
  count <- length(lambda)
  clusters <- check_field(fit, c("info", "clusters"), are_indices, n, size = count, call = call)
  loss <- usable_field(fit[["info"]], "loss", is.numeric, size = count)
  list(lambda = lambda, clusters = clusters, loss = loss)
}

#' @rdname cvxclust
#' @export
print.cvxclust <- function(x, ...) {
  writeLines(describe_fit(x))
  invisible(x)
}

#' The lines of a fit's printed form. A line is left out if the fit lacks what it shows.
#' @inheritParams fit_merges
#' @noRd
describe_fit <- function(fit, call = caller_env()) {
  cvxclust_rows(fit, call)
  is_search <- !is.null(fit[["phase_1_instances"]])
  is_numbers <- function(x) is.numeric(x) && length(x) > 0
  lambdas <- usable_field(fit[["info"]], "lambda", is_numbers)
  counts <- unique(usable_field(fit[["info"]], "clusters", is_numbers))
  unfinished <- sum(usable_field(fit, "converged", is.logical) %in% FALSE)
  time <- usable_field(fit, "elapsed_time", is_seconds)
  columns <- ncol(fit[["data"]] %||% fit[["coordinates"]])
  span <- function(x) paste(unique(x[c(1, length(x))]), collapse = " to ")
  steps <- if (!is_search) paste0(", in ", count_of(length(lambdas), "step"))
  fields <- c(
    Lambdas = if (!is.null(lambdas)) paste0(span(signif(lambdas, 4)), steps),
    Clusters = if (!is.null(counts)) {
      if (is_search) format_some(counts, 12) else span(format_count(counts))
    },
    Unfinished = if (unfinished > 0) count_of(unfinished, "lambda"),
    Time = if (!is.null(time)) format(signif(time, 2))
  )
  c(
    paste0(
      "Convex clustering ", if (is_search) "search" else "path", " of ", count_of(fit$n, "row"),
      if (is_number(columns)) paste(" and", count_of(columns, "column"))
    ),
    if (length(fields) > 0) format_fields(fields)
  )
}

#' @rdname cvxclust
#' @export
summary.cvxclust <- function(object, max_rows = 10, ...) {
  check_no_dots(...)
  tree <- fit_tree(object)
  info <- fit_info(object)
  firsts <- which(!duplicated(info$clusters) & info$clusters >= fewest_in_tree(tree))
  shown <- rev(utils::tail(firsts, check_count(max_rows, 1)))
  counts <- info$clusters[shown]
  sizes <- function(k) format_sizes(tabulate(cut_tree(tree, k)))
  clusterings <- data.frame(
    clusters = counts,
    lambda = info$lambda[shown],
    # A search can skip counts, so the lifetime ends at the next merge, not at the next row.
    lifetime = tree$height[tree$n - counts + 1] / info$lambda[shown],
    sizes = vapply(counts, sizes, character(1))
  )
  structure(
    list(header = describe_fit(object), clusterings = clusterings),
    class = "summary.cvxclust"
  )
}

#' @export
print.summary.cvxclust <- function(x, ...) {
  write_summary(x, "")
}
