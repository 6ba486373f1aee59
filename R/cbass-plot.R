#' Plot a CBASS path
#'
#' Draws a heat map between the two trees, or one side's dendrogram or paths. With `percent`,
#' `k.row`, `k.col` or `n_clusters`, the plot shows the clusters at that point of the path.
#'
#' @details
#' A height on either side's dendrogram is a value of `percent`, as in [plot.CARP()].
#'
#' At a chosen point, each cell of the heat map is replaced by its block's centroid. Large data is
#' thinned to what can be seen, and a caption says so.
#'
#' @section Choosing the parameters:
#' Look for long branches in the two dendrograms, and give one of those counts. Then draw the heat
#' map with `refit = TRUE`, since the path's centroids grow alike as gamma grows.
#'
#' @inheritParams plot.CARP
#' @param x A [`CBASS`][CBASS-result] object.
#' @param type String: `"heatmap"`, `"row.dendrogram"`, `"col.dendrogram"`, `"row.path"` or
#'   `"col.path"`.
#' @param percent,k.row,k.col A share of the largest gamma, or a whole number of row or column
#'   clusters, as for [get_cluster_labels.CBASS()]. Give one at most.
#' @param axis Two strings, for a path plot: principal components from `"PC1"` up to the fit's
#'   `npcs`, or names from the other side of the matrix.
#' @param n_clusters,k Whole number, by either name: the clusters on the side that `type` shows. For
#'   the heat map, that is the rows.
#' @inherit plot.CARP return
#' @examples
#' fit <- CBASS(scale(mtcars))
#' plot(fit, k.row = 3, refit = TRUE)
#' plot(fit, type = "col.dendrogram", k.col = 2)
#' plot(fit, type = "row.path", k.row = 3, axis = c("mpg", "hp"))
#' @export
plot.CBASS <- function(x, ...,
                       type = c(
                         "heatmap", "row.dendrogram", "col.dendrogram", "row.path", "col.path"
                       ),
                       dynamic = FALSE, interactive = FALSE, percent, k.row, k.col,
                       percent.seq = seq(0, 1, 0.01), axis = c("PC1", "PC2"), slider_y = -0.3,
                       refit = FALSE, n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  type <- check_choice(type, eval(formals(plot.CBASS)$type), partial = TRUE)
  side <- if (startsWith(type, "col")) "col" else "row"
  type <- sub(".*[.]", "", type)
  has_means <- check_flag(refit) && type == "heatmap"
  path <- side_path(x, side)
  if (type != "dendrogram") check_fit_blocks(x)
  if (has_means) check_fit_data(x)
  if (type == "path") {
    check_fit_rotation(x, c(paste0(side, "_fusions"), "rotation_matrix"), path$across$n)
  }
  chosen <- is_given(percent) || is_given(k.row) || is_given(k.col) || is_given(n_clusters %||% k)
  slice <- if (chosen) asked_bislice(path, percent, k.row, k.col, n_clusters, k)
  names <- lapply(union(side, c("row", "col")), side_names, fit = x)
  path$names <- default_names(names, path$n, path$across$n)
  settings <- check_plot_settings(type, dynamic, interactive, axis, percent.seq, slider_y, refit)
  view <- if (type != "dendrogram") side_view(x, side)
  plot_path(view, path, type, slice, percent, settings)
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
  names <- data_names(x)
  dimnames(U) <- list(
    names[[1]] %||% paste0("Row", seq_len(x$n)), names[[2]] %||% paste0("Col", seq_len(x$p))
  )
  shown <- shown_cells(order(equal_rows(U)), order(equal_rows(t(U))), still_limits(interactive))
  values <- U[shown$rows, shown$columns, drop = FALSE]
  caption <- c(paste0("Lambda is ", signif(x$lambda_grid[place], 3), "."), shown$caption)
  show_picture(heatmap_picture(values, fill_scale(values, "Centroid"), caption), interactive)
}
