#' Exact solutions of convex clustering
#'
#' With a `lambda_grid`, [convex_clustering()] returns a list of class `ConvexClustering`. It is
#' plain R data, so [saveRDS()] keeps all of it.
#'
#' @section Fields:
#' * `lambda_grid`: the penalties, after a leading 0.
#' * `U`: the centroids in the data's units, as an array of rows by columns by lambdas. Rows of one
#'   cluster are exactly equal.
#' * `loss`, `duality_gap`: for each lambda, the loss on the centred and scaled data, and a bound on
#'   how far that is above the minimum.
#' * `iterations`, `converged`: for each lambda, the steps taken, and `FALSE` if it ended at a cap
#'   of [clustRviz_options()].
#' * `X`, `M`, `n`, `p`, `norm`, `weights`, `weight_type`, `D`, `edges`, `X.center`, `X.scale`,
#'   `center_vector`, `scale_vector`, `fit_time`, `time`, `format_version`: as in a
#'   [`CARP`][CARP-result] object.
#'
#' @section Choosing the parameters:
#' `summary()` lists the clusters at each lambda. Give `clusters()` or `plot()` one of its lambdas,
#' or one of its counts. If the count that you want is not there, add lambdas between its
#' neighbours.
#'
#' @param x,object,obj A `ConvexClustering` object.
#' @param n_clusters,k Whole number, under either name: use the first lambda that gives this many
#'   clusters.
#' @param lambda Number: one of `lambda_grid`, in place of `n_clusters`. `clusters()` needs neither
#'   if the grid had one lambda, and without them `plot()` draws the whole grid.
#' @param axis Two strings: column names, or principal components from `"PC1"` to `"PC4"`.
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `clusters()` returns integer labels in order of first appearance, and `plot()` a ggplot
#'   object of the centroids' paths. `summary()` returns a list whose `clusterings` is a data frame
#'   of `lambda`, `clusters`, `loss`, `duality_gap` and `sizes`. `print()` returns its argument,
#'   invisibly.
#' @examples
#' fit <- convex_clustering(USArrests, lambda_grid = 2^(-3:3), X.scale = TRUE)
#' summary(fit)
#' table(clusters(fit, lambda = 4))
#' plot(fit, lambda = 4)
#' @name ConvexClustering
NULL

#' Exact solutions of convex biclustering
#'
#' [convex_biclustering()] returns a list of class `ConvexBiClustering`. It is plain R data, so
#' [saveRDS()] keeps all of it.
#'
#' @section Fields:
#' * `lambda_grid`, `U`, `loss`, `duality_gap`, `iterations`, `converged`: as in a
#'   [ConvexClustering] object. In `U`, fused rows and fused columns are exactly equal.
#' * `X`, `M`, `n`, `p`, `norm`, `X.center.global`, `mean_adjust`, `fit_time`, `time`,
#'   `format_version`: as in a [`CBASS`][CBASS-result] object.
#' * `row_weight_type`, `col_weight_type`, `row_edges`, `col_edges`: how the weights were made, and
#'   their compact form.
#' * `row_weights`, `col_weights`, `D_row`, `D_col`: the weights before rescaling, and the matrices
#'   for which `D_row %*% U` and `U %*% D_col` hold the edges' differences. They are made on demand.
#'
#' @inheritSection ConvexClustering Choosing the parameters
#' @param x,object,obj A `ConvexBiClustering` object.
#' @param n_clusters,k Whole number, under either name: use the first lambda that gives this many
#'   clusters on the side that `type` names. For `plot()`, that is the rows.
#' @param lambda Number: one of `lambda_grid`, in place of `n_clusters`. `clusters()` needs neither
#'   if the grid had one lambda, and without them `plot()` draws the last.
#' @param type String: label the `"row"`s or the `"col"`umns?
#' @param interactive Flag: give a plotly widget?
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `clusters()` returns integer labels in order of first appearance, and `plot()` a heat map
#'   of the centroids, as a ggplot object or a widget. `summary()` returns a list whose
#'   `clusterings` is a data frame of `lambda`, `row_clusters`, `col_clusters`, `loss`,
#'   `duality_gap` and the row clusters' `sizes`. `print()` returns its argument, invisibly.
#' @examples
#' fit <- convex_biclustering(scale(mtcars), lambda_grid = c(10, 100, 300))
#' table(clusters(fit, lambda = 100))
#' plot(fit, lambda = 100)
#' @name ConvexBiClustering
NULL

#' @rdname ConvexClustering
#' @export
print.ConvexClustering <- function(x, ...) {
  writeLines(describe_grid(x))
  invisible(x)
}

#' @rdname ConvexBiClustering
#' @export
print.ConvexBiClustering <- print.ConvexClustering

#' @rdname ConvexClustering
#' @export
summary.ConvexClustering <- function(object, ...) {
  check_no_dots(...)
  check_grid(object)
  header <- describe_grid(object)
  rows <- lapply(seq_along(object$lambda_grid), grid_labels, fit = object)
  counts <- list(clusters = vapply(rows, max, integer(1)))
  name <- "summary.ConvexClustering"
  if (is_biclustering(object)) {
    counts <- list(row_clusters = counts[[1]], col_clusters = grid_counts(grid_side(object, "col")))
    name <- "summary.ConvexBiClustering"
  }
  clusterings <- data.frame(
    lambda = object$lambda_grid, counts, loss = by_lambda(object, "loss"),
    duality_gap = by_lambda(object, "duality_gap"),
    sizes = vapply(lapply(rows, tabulate), format_sizes, "")
  )
  structure(list(header = header, clusterings = clusterings), class = name)
}

#' @rdname ConvexBiClustering
#' @export
summary.ConvexBiClustering <- summary.ConvexClustering

#' @export
print.summary.ConvexClustering <- function(x, ...) {
  write_summary(x)
}

#' @export
print.summary.ConvexBiClustering <- print.summary.ConvexClustering

#' @rdname ConvexClustering
#' @export
clusters.ConvexClustering <- function(obj, n_clusters = NULL, ..., lambda = NULL, k = NULL) {
  check_no_dots(...)
  chosen_grid_labels(obj, "row", n_clusters, lambda, k)
}

#' @rdname ConvexBiClustering
#' @export
clusters.ConvexBiClustering <- function(obj, n_clusters = NULL, ..., lambda = NULL,
                                        type = c("row", "col"), k = NULL) {
  check_no_dots(...)
  chosen_grid_labels(obj, type, n_clusters, lambda, k)
}

#' A field with a number for each lambda, or `NA`s if the fit does not have it
#' @param fit A fit on a `lambda_grid`.
#' @param name String: the field.
#' @noRd
by_lambda <- function(fit, name) {
  count <- length(fit$lambda_grid)
  usable_field(fit, name, is.numeric, size = count) %||% rep(NA_real_, count)
}
