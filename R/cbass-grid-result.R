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

#' @rdname ConvexBiClustering
#' @export
print.ConvexBiClustering <- function(x, ...) {
  writeLines(describe_grid(x, describe_data = describe_biproblem))
  invisible(x)
}

#' @rdname ConvexBiClustering
#' @export
summary.ConvexBiClustering <- function(object, ...) {
  check_no_dots(...)
  check_grid(object)
  header <- describe_grid(object, describe_data = describe_biproblem)
  labels <- function(side) {
    lapply(seq_along(object$lambda_grid), grid_labels, fit = grid_side(object, side))
  }
  rows <- labels("row")
  clusterings <- data.frame(
    lambda = object$lambda_grid, row_clusters = vapply(rows, max, integer(1)),
    col_clusters = vapply(labels("col"), max, integer(1)), loss = by_lambda(object, "loss"),
    duality_gap = by_lambda(object, "duality_gap"),
    sizes = vapply(lapply(rows, tabulate), format_sizes, "")
  )
  structure(list(header = header, clusterings = clusterings), class = "summary.ConvexBiClustering")
}

#' @export
print.summary.ConvexBiClustering <- function(x, ...) {
  write_summary(x)
}

#' @rdname ConvexBiClustering
#' @export
clusters.ConvexBiClustering <- function(obj, n_clusters = NULL, ..., lambda = NULL,
                                        type = c("row", "col"), k = NULL) {
  check_no_dots(...)
  check_grid(obj)
  type <- check_side(type)
  labels <- chosen_grid_labels(grid_side(obj, type), n_clusters, lambda, k)
  stats::setNames(labels, data_names(obj)[[if (type == "row") 1 else 2]])
}

#' @rdname ConvexBiClustering
#' @export
plot.ConvexBiClustering <- function(x, ..., n_clusters = NULL, lambda = NULL, interactive = FALSE,
                                    k = NULL) {
  check_no_dots(...)
  check_grid(x)
  interactive <- check_flag(interactive)
  place <- choose_lambda(x, n_clusters, lambda, k) %||% length(x$lambda_grid)
  U <- grid_centroids(x, place)
  picture <- cell_layout(order(equal_rows(U)), order(equal_rows(t(U))), still_limits(interactive))
  names <- data_names(x)
  dimnames(U) <- list(
    names[[1]] %||% paste0("Row", seq_len(x$n)), names[[2]] %||% paste0("Col", seq_len(x$p))
  )
  picture$values <- U[picture$rows, picture$columns]
  picture$caption <- c(paste0("Lambda is ", signif(x$lambda_grid[place], 3), "."), picture$caption)
  show_picture(c(picture, title = "Centroid", centred = FALSE), interactive)
}

#' The fields that `grid_labels()` and `choose_lambda()` read, for one side
#' @param fit A `ConvexBiClustering` object.
#' @param side String: `"row"` or `"col"`.
#' @noRd
grid_side <- function(fit, side) {
  U <- if (side == "row") fit$U else aperm(fit$U, c(2, 1, 3))
  list(U = U, n = nrow(U), lambda_grid = fit$lambda_grid)
}
