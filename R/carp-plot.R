#' Plot a CARP path
#'
#' Draws the dendrogram, the paths of the centroids, or a heat map of the data in the order of the
#' tree. With `k` or `percent`, the plot shows the clusters at that point of the path.
#'
#' @details
#' The dendrogram's axis is `percent`: a line at any height crosses one branch for each cluster that
#' this `percent` gives. A fusion is thus drawn at the lowest `percent` that includes it, which is
#' somewhat below its own gamma, the height that [as.hclust()] gives. The fit's `dendrogram.scale`
#' sets the spacing of the axis.
#'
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
#' Most fusions come at small gammas, so a `percent.seq` such as `10^seq(-4, 0, 0.1)` shows more of
#' them than the default does.
#'
#' @param x A [`CARP`][CARP-result] object.
#' @param ... Must be empty. Add titles and themes to the result with `+`.
#' @param type String: `"dendrogram"`, `"path"` or `"heatmap"`.
#' @param dynamic Flag: move along the path, through the points of `percent.seq`?
#' @param interactive Flag: give a widget with zoom and hover labels?
#' @param axis Two strings, for a path plot: column names, or principal components from `"PC1"` up
#'   to the fit's `npcs`.
#' @param percent,k A share of the largest gamma, or a whole number of clusters, as for
#'   [get_cluster_labels()]. Give one at most.
#' @param percent.seq Numbers from 0 to 1, for a dynamic plot: the shares of the largest gamma to
#'   visit. Those that lead to one point of the path make one frame.
#' @param slider_y Number from -2 to 3, for a dynamic widget: the height of the slider, where 0 is
#'   the bottom of the plot and 1 its top.
#' @param refit Flag, for a heat map: show the means of the clusters, not the path's centroids?
#' @param n_clusters Whole number: another name for `k`.
#' @return A ggplot object; with `dynamic`, a gganimate animation, which `gganimate::anim_save()`
#'   saves as a GIF; with `interactive`, a plotly widget, which `htmlwidgets::saveWidget()` saves.
#'   With both, the widget has a slider and a play button.
#' @seealso [autoplot-methods], [plot.CBASS()]
#' @examples
#' fit <- CARP(USArrests, X.scale = TRUE)
#' plot(fit, k = 4)
#' plot(fit, type = "path", k = 4, axis = c("Murder", "UrbanPop"))
#' plot(fit, type = "heatmap", k = 4, refit = TRUE) + ggplot2::ggtitle("Four groups of states")
#' if (requireNamespace("plotly", quietly = TRUE)) {
#'   widget <- plot(fit, type = "path", dynamic = TRUE, interactive = TRUE)
#' }
#' @export
plot.CARP <- function(x, ..., type = c("dendrogram", "path", "heatmap"), dynamic = FALSE,
                      interactive = FALSE, axis = c("PC1", "PC2"), percent, k,
                      percent.seq = seq(0, 1, 0.01), slider_y = -0.3, refit = FALSE,
                      n_clusters = NULL) {
  check_no_dots(...)
  type <- check_choice(type, c("dendrogram", "path", "heatmap"), partial = TRUE)
  has_means <- check_flag(refit) && type == "heatmap"
  path <- fit_path(x)
  check_plotted_fields(x, type, has_means)
  chosen <- is_given(percent) || is_given(k) || is_given(n_clusters)
  slice <- if (chosen) asked_slice(path, percent, n_clusters, k)
  path$names <- default_names(data_names(x), x$n, x$p)
  settings <- check_plot_settings(type, dynamic, interactive, axis, percent.seq, slider_y, refit)
  plot_path(x, path, type, slice, percent, settings)
}

#' Refuses a CARP path if a field that a plot reads beside the fusions is damaged
#' @param fit A `CARP` object with checked fusions.
#' @param type String: `"dendrogram"`, `"path"` or `"heatmap"`.
#' @param has_means Flag: does it show means of the data?
#' @inheritParams shared_arguments
#' @noRd
check_plotted_fields <- function(fit, type, has_means, call = caller_env()) {
  if (type != "dendrogram") {
    check_fit_units(fit, call)
    check_fit_centroids(fit, call)
  }
  if (type == "path") check_fit_rotation(fit, "rotation_matrix", fit$p, call)
  if (type == "heatmap") {
    check_field(fit, "X.center", rlang::is_bool, call = call)
    check_field(fit, "X.scale", rlang::is_bool, call = call)
  }
  if (has_means) check_fit_data(fit, call)
}

#' Checks the settings of a plot of a path, and warns of those that this kind of plot does not use
#' @param dynamic,interactive,axis,percents,slider_y,refit Any objects: the user's.
#' @inheritParams plot_path
#' @return List of the same. `centroid_plane()` checks `axis`.
#' @noRd
check_plot_settings <- function(type, dynamic, interactive, axis, percents, slider_y, refit,
                                call = caller_env()) {
  dynamic <- check_flag(dynamic, call = call)
  interactive <- check_flag(interactive, call = call)
  if (!is.numeric(percents) || length(percents) == 0 || !isTRUE(all(abs(percents - 0.5) <= 0.5))) {
    stop_wanted(percents, "one or more numbers from 0 to 1", "percent.seq", call)
  }
  slider_y <- check_number(slider_y, -2, 3, call = call)
  warn_if <- function(given, used, ...) if (given && !used) warn_no_effect(...)
  warn_if(!identical(percents, seq(0, 1, 0.01)), dynamic, "percent.seq", "without `dynamic = TRUE`")
  slider <- dynamic && interactive
  warn_if(slider_y != -0.3, slider, "slider_y", "unless the plot is both dynamic and interactive")
  warn_if(refit, type == "heatmap", "refit", "outside a heat map")
  warn_if(!identical(axis, c("PC1", "PC2")), type == "path", "axis", "outside a path plot")
  mget(c("dynamic", "interactive", "axis", "percents", "slider_y", "refit"))
}

#' Plots a CARP path, or one side of a CBASS path
#' @param type String: `"dendrogram"`, `"path"` or `"heatmap"`.
#' @param percent The user's checked `percent`. It may be missing or `NULL`.
#' @param settings List from `check_plot_settings()`.
#' @inheritParams path_heatmap
#' @inheritParams shared_arguments
#' @noRd
plot_path <- function(fit, path, type, slice, percent, settings, call = caller_env()) {
  if (settings$dynamic && !is.null(slice)) {
    warn_no_effect("percent", "in a dynamic plot, nor has a number of clusters")
  }
  plane <- if (type == "path") {
    centroid_plane(fit, fit$rotation_matrix, path$names$columns, settings$axis, "Gamma", call)
  }
  if (settings$dynamic) {
    frames <- path_frames(fit, path, type, settings$percents, plane, settings$refit)
    if (settings$interactive) {
      return(as_widget(frames, settings$slider_y, call))
    }
    return(as_animation(frames, call))
  }
  slice$height <- if (is_given(percent)) as.double(percent)
  limits <- still_limits(settings$interactive)
  picture <- switch(type,
    dendrogram = path_dendrogram(path, slice, limits),
    path = path_scatter(path, slice, plane, limits),
    heatmap = path_heatmap(fit, path, slice, settings$refit, limits)
  )
  show_picture(picture, settings$interactive, call)
}

#' @rdname ConvexClustering
#' @export
plot.ConvexClustering <- function(x, ..., axis = c("PC1", "PC2"), n_clusters = NULL,
                                  lambda = NULL, k = NULL) {
  check_no_dots(...)
  check_grid(x)
  check_fit_units(x)
  place <- choose_lambda(x, n_clusters, lambda, k)
  picture <- grid_scatter(x, place, axis)
  as_ggplot(picture)
}
