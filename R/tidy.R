#' Results as tidy tables
#'
#' `tidy()` has a row for each cluster, `augment()` one for each row of the data, and `glance()` one
#' for the whole fit. They are methods of the generics that broom and tidymodels use.
#'
#' A tree or a grid holds many clusterings. Choose one as for [clusters()], with `n_clusters` or `k`
#' or, by class, `percent` or `lambda`. Without a choice, `tidy()` lists them instead, and
#' `augment()` picks one from a whole convex tree. A result of [find_clusters()] needs no choice.
#'
#' @section Stability:
#' Stability is how well a cluster of [find_clusters()] comes back when the rows are resampled. Each
#' resample has 63% of the rows, as a bootstrap sample does, and is clustered with the fit's own
#' settings. The figure is the mean Jaccard overlap with the most similar cluster there, as in
#' `fpc::clusterboot()`. From 0.85 a cluster is very stable. Under 0.6, do not rely on it.
#'
#' Over 20,000 distinct rows, the data is thinned to about 10,000 first, and the count is given
#' to each resample. With `k`, each resample's own tree is cut at that count.
#'
#' @param x A result of clustrust.
#' @param data Data frame, matrix or vector, with a row for each that was clustered, or `NULL` for
#'   the data that the fit holds. Results of affinity propagation hold none. It leaves out the
#'   cells of a sparse matrix or `dist` object. Rows are matched by name if they have the fit's
#'   names, and otherwise by position.
#' @param newdata Data frame or matrix of new rows to label by [predict()], or `NULL`.
#' @param ... Passed to [clusters()], or with `newdata` to [predict()]. Biclusterings take
#'   `type = "col"`, which makes the columns the subject. It must be empty for `glance()`.
#' @param resamples Whole number: how often to resample for the `stability`. 0 leaves it out.
#' @return A tibble.
#'   * `tidy()` of one clustering: `cluster` and `size`. Affinity propagation adds `exemplar`, a row
#'     number, and `exemplar_name` if the rows have names. K-medians adds `distance`, summed over
#'     the cluster, and the centre's columns. [find_clusters()] adds the `separation`, the number
#'     of `outliers`, and the `stability`.
#'   * `tidy()` of a tree or grid: `n_clusters`, with its `lambda` (`gamma` for [CARP()] and
#'     [CBASS()]) and its `loss` where that is known. [aggExCluster()] has `objective`.
#'   * `augment()`: the data, after `.rownames` if it has any, and the factor `.cluster`.
#'     [find_clusters()] adds `.outlier_score`: about 1 for a typical row, and higher further out.
#'     It also adds `.confidence`: the [probability][predict.found_clusters] of the row's cluster.
#'   * `glance()`: `nobs`; `n_clusters`, which for a tree or grid is the fewest that it reaches;
#'     and how the run ended. [find_clusters()] gives the count that it chose, the weakest
#'     `separation`, `n_outliers`, and the settings that it used.
#' @examples
#' found <- find_clusters(faithful)
#' tidy(found)
#' augment(found)
#'
#' fit <- kmedians(iris[1:4], 3, seed = 1)
#' tidy(fit)
#' augment(fit, iris)
#' glance(fit)
#'
#' X <- scale(USArrests)
#' path <- convex_clusterpath(X, sparse_weights(X, 5, 1))
#' tidy(path)
#' tidy(path, n_clusters = 4)
#' @name tidiers
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom generics glance
#' @export
generics::glance

#' Makes a tibble, without the tibble package
#' @param ... Named columns of one length; `NULL` ones are left out.
#' @noRd
new_table <- function(...) {
  columns <- lapply(Filter(Negate(is.null), list(...)), unname)
  as_table(columns, length(columns[[1]]))
}

#' Makes a tibble of columns that are kept as they are
#' @param columns List of named columns.
#' @param n Number of rows.
#' @noRd
as_table <- function(columns, n) {
  structure(columns, row.names = .set_row_names(n), class = c("tbl_df", "tbl", "data.frame"))
}

#' Tabulates each `cluster` and its `size`
#' @param labels Integer: from `clusters()`.
#' @param ... More columns, with a value for each cluster.
#' @param count Number of clusters.
#' @noRd
cluster_table <- function(labels, ..., count = max(labels, 0, na.rm = TRUE)) {
  new_table(cluster = factor(seq_len(count)), size = tabulate(labels, count), ...)
}

#' Whether these arguments of `clusters()` pick one clustering
#' @param ... Any objects.
#' @noRd
picks_clustering <- function(...) {
  any(rlang::names2(list(...)) != "type")
}

#' @rdname tidiers
#' @export
tidy.cvxclust <- function(x, ...) {
  if (...length() > 0) {
    return(cluster_table(clusters(x, ...)))
  }
  info <- fit_info(x)
  new_table(n_clusters = info$clusters, lambda = info$lambda, loss = info$loss)
}

#' @rdname tidiers
#' @export
tidy.found_clusters <- function(x, ..., resamples = 14) {
  resamples <- check_count(resamples, 0, 1000)
  found_table(x, ..., .resamples = resamples)
}

#' Runs `tidy()` for a fit of `find_clusters()`
#' @inheritParams clusters.found_clusters
#' @param fit A `found_clusters` object.
#' @param .resamples Whole number.
#' @inheritParams shared_arguments
#' @noRd
found_table <- function(fit, n_clusters = NULL, ..., k = NULL, min_size = NULL, outliers = NULL,
                        .resamples, .call = caller_env()) {
  check_no_dots(..., .call = .call)
  level <- at_level(fit, n_clusters, k, .call, profile = FALSE)
  own <- cluster_stats(level, .call)
  labels <- if (!is.null(min_size)) found_labels(fit, n_clusters, k, min_size, .call)
  labels <- labels %||% level$cluster
  is_own <- identical(labels, level$cluster)
  numbers <- numbers_in(labels)
  strays <- tabulate(labels[which(fit$outlier)], max(numbers))[numbers]
  new_table(
    cluster = factor(numbers),
    size = tabulate(labels)[numbers] - strays * !is.null(check_outlier_label(outliers, .call)),
    separation = own$separation[match(numbers, if (is_own) own$cluster)], outliers = strays,
    stability = if (.resamples > 0) {
      cluster_stability(level, labels, if (!is_own) as.integer(min_size), .resamples, .call)
    }
  )
}

#' Lists each number of clusters on a path, and the gamma at which it starts
#' @param path List from `fit_path()` or `side_path()`.
#' @noRd
merge_table <- function(path) {
  gamma <- c(0, path$merge_gamma)
  new_table(n_clusters = as.integer(path$n + 1 - seq_along(gamma)), gamma = gamma)
}

#' @rdname tidiers
#' @export
tidy.CARP <- function(x, ...) {
  if (...length() > 0) cluster_table(clusters(x, ...)) else merge_table(fit_path(x))
}

#' Finds `type` among the arguments of `clusters()`, and gives `"row"` or `"col"`
#' @param ... Any objects.
#' @inheritParams shared_arguments
#' @noRd
type_argument <- function(..., call = caller_env()) {
  check_side(list(...)[["type"]] %||% "row", call)
}

#' @rdname tidiers
#' @export
tidy.CBASS <- function(x, ...) {
  if (picks_clustering(...)) {
    return(cluster_table(clusters(x, ...)))
  }
  merge_table(side_path(x, type_argument(...)))
}

#' @rdname tidiers
#' @export
tidy.ConvexClustering <- function(x, ...) {
  if (...length() > 0) {
    return(cluster_table(clusters(x, ...)))
  }
  check_grid(x)
  grid_table(x, x)
}

#' @rdname tidiers
#' @export
tidy.ConvexBiClustering <- function(x, ...) {
  if (picks_clustering(...)) {
    return(cluster_table(clusters(x, ...)))
  }
  check_grid(x)
  grid_table(x, grid_side(x, type_argument(...)))
}

#' Lists the number of clusters, the loss and the duality gap at each lambda of a grid
#' @param fit A fit on a `lambda_grid`.
#' @param side That fit, or a list from `grid_side()`.
#' @noRd
grid_table <- function(fit, side) {
  new_table(
    n_clusters = grid_counts(side), lambda = fit$lambda_grid,
    loss = by_lambda(fit, "loss"), duality_gap = by_lambda(fit, "duality_gap")
  )
}

#' @rdname tidiers
#' @export
tidy.ExClust <- function(x, ...) {
  labels <- clusters(x, ...)
  exemplars <- as.integer(as_own_result(x, "exemplars")@exemplars)
  cluster_table(labels, exemplar = exemplars, exemplar_name = names(labels)[exemplars])
}

#' @rdname tidiers
#' @export
tidy.AggExResult <- function(x, ...) {
  if (...length() > 0) {
    return(tidy(tree_level(as_own_result(x, NULL), max(clusters(x, ...)))))
  }
  x <- as_own_result(x, "height")
  new_table(n_clusters = rev(seq_len(x@maxNoClusters)), objective = c(NA, x@height))
}

#' @rdname tidiers
#' @export
tidy.kmedians <- function(x, ...) {
  # This call refuses unknown arguments, and any count but the fit's own.
  clusters(x, ...)
  centres <- kmedians_centres(x)
  count <- nrow(centres)
  labels <- kmedians_labels(x, count = count)
  table <- cluster_table(labels, distance = by_cluster(x, labels, count, sum), count = count)
  columns <- c(table, centres)
  do.call(new_table, stats::setNames(columns, make.unique(names(columns))))
}
