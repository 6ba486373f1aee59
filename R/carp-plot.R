#' Plot a CARP path
#'
#' Draws the dendrogram, the paths of the centroids, or a heat map of the data in the order of the
#' tree. With `k` or `percent`, the plot shows the clusters at that point of the path.
#'
#' @details
#' A path plot follows the centroids up to the chosen point, and marks where they are there. Data
#' with one column is shown against gamma.
#'
#' A heat map is in the data's units, or in scaled units if the fit has `X.scale = TRUE`. At a
#' chosen point, each row is replaced by its centroid.
#'
#' Large data is thinned to what can be seen, and a caption says so.
#'
#' @section Choosing the parameters:
#' Draw the dendrogram first and look for long branches. Then give that count as `k`: the path plot
#' shows whether the clusters are apart, and the heat map shows which columns tell them apart.
#'
#' @param x A [`CARP`][CARP-result] object.
#' @param ... Must be empty. Add titles and themes to the result with `+`.
#' @param type String: `"dendrogram"`, `"path"` or `"heatmap"`.
#' @param dynamic,interactive Flags. They must be `FALSE`: animated and interactive plots are not
#'   available yet.
#' @param axis Two strings, for a path plot: column names, or principal components from `"PC1"` up
#'   to the fit's `npcs`.
#' @param percent,k A share of the largest gamma, or a whole number of clusters, as for
#'   [get_cluster_labels()]. Give one at most.
#' @param percent.seq,slider_y Numeric settings of animated and interactive plots. Leave them out.
#' @param refit Flag, for a heat map: show the means of the clusters, not the path's centroids?
#' @return A ggplot object.
#' @examples
#' fit <- CARP(USArrests, X.scale = TRUE)
#' plot(fit, k = 4)
#' plot(fit, type = "path", k = 4, axis = c("Murder", "UrbanPop"))
#' plot(fit, type = "heatmap", k = 4, refit = TRUE) + ggplot2::ggtitle("Four groups of states")
#' @export
plot.CARP <- function(x, ..., type = c("dendrogram", "path", "heatmap"), dynamic = FALSE,
                      interactive = FALSE, axis = c("PC1", "PC2"), percent, k,
                      percent.seq = seq(0, 1, 0.01), slider_y = -0.3, refit = FALSE) {
  check_no_dots(...)
  path <- fit_path(x)
  type <- check_choice(type, c("dendrogram", "path", "heatmap"), partial = TRUE)
  check_static(c(
    "dynamic = TRUE" = check_flag(dynamic), "interactive = TRUE" = check_flag(interactive),
    percent.seq = !missing(percent.seq), slider_y = !missing(slider_y)
  ))
  slice <- if (is_given(percent) || is_given(k)) choose_slice(path, percent, k)
  if (check_flag(refit) && type != "heatmap") {
    warn_no_effect("refit", "outside a heat map")
  }
  if (!identical(axis, c("PC1", "PC2")) && type != "path") {
    warn_no_effect("axis", "outside a path plot")
  }
  call <- current_env()
  switch(type,
    dendrogram = draw_tree(tree_picture(path, slice, rownames(x$X))),
    path = draw_routes(path_picture(x, path, slice, axis, call)),
    heatmap = draw_cell_map(cell_picture(x, path, slice, refit))
  )
}

#' @param asked Named logical: whether each setting of a moving plot was given.
#' @param call Environment: the frame to blame.
#' @noRd
check_static <- function(asked, call = caller_env()) {
  if (any(asked)) {
    stop_clustrust(
      "`", names(which(asked))[1], "` is for animated or interactive plots, ",
      "which are not available yet.",
      hint = "Leave it out, and draw a static plot for each `k` or `percent`.", call = call
    )
  }
}
