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
  slice$height <- if (is_given(percent)) as.double(percent)
  mode <- check_plot_mode(dynamic, interactive, percent.seq, slider_y)
  names <- data_names(x)
  view <- if (type == "dendrogram") tree_view(names[[1]], path) else named_fit(x, names, has_means)
  plot_fusions(view, path, type, slice, mode, axis, refit)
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

#' All that a dendrogram reads of a fit: the row names of `X`
#' @param names Vector, or `NULL` for numbers.
#' @param path List from `fit_path()` or `side_path()`.
#' @noRd
tree_view <- function(names, path) {
  list(X = matrix(NA, path$n, 0, dimnames = list(names %||% seq_len(path$n), NULL)))
}

#' A fit whose `X` has names, even if a script has dropped it
#' @param fit A checked `CARP` or `CBASS` object.
#' @param names List of the names of its rows and columns, each of which may be `NULL`.
#' @param has_means Flag: are the values of `X` needed too?
#' @noRd
named_fit <- function(fit, names, has_means) {
  X <- if (has_means) fit[["X"]] else matrix(NA, fit$n, fit$p)
  dimnames(X) <- list(names[[1]] %||% seq_len(fit$n), names[[2]] %||% paste0("V", seq_len(fit$p)))
  fit$X <- X
  fit
}

#' Checks the settings that choose how a plot moves
#' @param dynamic,interactive,percents,slider_y Any objects: the user's.
#' @inheritParams shared_arguments
#' @return List of the same, checked.
#' @noRd
check_plot_mode <- function(dynamic, interactive, percents, slider_y, call = caller_env()) {
  dynamic <- check_flag(dynamic, call = call)
  interactive <- check_flag(interactive, call = call)
  if (!is.numeric(percents) || length(percents) == 0 || !isTRUE(all(abs(percents - 0.5) <= 0.5))) {
    stop_wanted(percents, "one or more numbers from 0 to 1", "percent.seq", call)
  }
  slider_y <- check_number(slider_y, -2, 3, call = call)
  if (!dynamic && !identical(percents, seq(0, 1, 0.01))) {
    warn_no_effect("percent.seq", "without `dynamic = TRUE`")
  }
  if (!all(dynamic, interactive) && slider_y != -0.3) {
    warn_no_effect("slider_y", "unless the plot is both dynamic and interactive")
  }
  list(dynamic = dynamic, interactive = interactive, percents = percents, slider_y = slider_y)
}

#' Plots a CARP path, or one side of a CBASS path
#' @param fit A `CARP` object, or a list from `side_view()` or `tree_view()`.
#' @param path List from `fit_path()` or `side_path()`.
#' @param type String: `"dendrogram"`, `"path"` or `"heatmap"`.
#' @param slice List from `choose_slice()`, or `NULL`.
#' @param mode List from `check_plot_mode()`.
#' @param axis Any object: the user's.
#' @param refit Flag.
#' @inheritParams shared_arguments
#' @noRd
plot_fusions <- function(fit, path, type, slice, mode, axis, refit, call = caller_env()) {
  if (refit && type != "heatmap") {
    warn_no_effect("refit", "outside a heat map")
  }
  if (!identical(axis, c("PC1", "PC2")) && type != "path") {
    warn_no_effect("axis", "outside a path plot")
  }
  if (mode$dynamic) {
    if (!is.null(slice)) {
      warn_no_effect("percent", "in a dynamic plot, nor has a number of clusters")
    }
    film <- path_film(fit, path, type, mode$percents, axis, refit, call)
    return(if (mode$interactive) as_widget(film, mode$slider_y, call) else as_animation(film, call))
  }
  limits <- still_limits(mode$interactive)
  picture <- switch(type,
    dendrogram = tree_picture(path, slice, rownames(fit$X), limits),
    path = path_picture(fit, path, slice, axis, call, limits),
    heatmap = cell_picture(fit, path, slice, refit, limits)
  )
  show_picture(picture, mode$interactive, call)
}
