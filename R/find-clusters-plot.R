#' Plot the clusters that were found
#'
#' Draws the rows, coloured and numbered by cluster, with crosses for outliers; the profile of each
#' cluster in the columns that set it apart; or the tree of groups. `plot()` uses base graphics, and
#' `autoplot()` gives the same picture with ggplot2. Both give a plotly widget on request.
#'
#' @details
#' One or two numeric columns are shown in their own units. Other data is shown on its first two
#' principal coordinates, or on its [cluster_map()] if those would overlay the clusters. Large data
#' is thinned to about 5,000 rows.
#'
#' The profile has the columns of [summary.found_clusters()], up to 25 or one for each of the 40
#' largest clusters. A colour is a cluster's mean, in standard deviations up to 3. For markers it is
#' that mean over the highest of any cluster, and for words their share of the texts.
#'
#' @section Choosing the parameters:
#' In the dendrogram, the height of a split is its separation (see [found_clusters]), up to 10. A
#' split is never drawn lower than one under it. A split far above the dashed line is clear. One
#' close to the line suggests another count, which you can look at with `k`.
#'
#' @inheritParams autoplot-methods
#' @param x,object A result of [find_clusters()].
#' @param col Vector or `NULL`: for each row a colour, a group such as a known type, or a
#'   measurement. It colours the rows in place of their clusters. A factor or whole numbers use
#'   [palette()] if that has enough colours.
#' @param labels Vector with a name or text for each row, or `NULL` for the rows' own names. A
#'   widget shows it under the pointer, and other plots write it by the row.
#' @param ... For a base `plot()`, graphical parameters, such as `main`, `xlab`, `cex` or `pch`.
#'   Otherwise it must be empty.
#' @param type String: `"rows"`, `"profile"` or `"dendrogram"`. No path is kept, so `"path"` draws
#'   the rows.
#' @param n_clusters,k Whole number or `NULL`, by either name: show this count of clusters.
#' @param coordinates Matrix, data frame or Seurat's `DimReduc`, whose first two columns place each
#'   row; `"map"`; `"principal"`; or `NULL` to have the view chosen.
#' @param data For the profile: other data of the same rows, as in [summary.found_clusters()].
#' @return `plot()` returns `x`, invisibly, and `autoplot()` a ggplot object. With `interactive`,
#'   both return a plotly widget.
#' @examples
#' fit <- find_clusters(quakes)
#' plot(fit)
#' plot(fit, coordinates = quakes[c("long", "lat")])
#' plot(fit, type = "profile")
#' plot(fit, type = "dendrogram")
#' ggplot2::autoplot(fit, k = 2)
#' @export
plot.found_clusters <- function(x, col = NULL, labels = NULL, ...,
                                type = c("rows", "dendrogram", "path", "profile"),
                                n_clusters = NULL, k = NULL, coordinates = NULL, data = NULL,
                                interactive = FALSE) {
  if (rlang::is_string(col, found_plot_types)) {
    stop_clustrust(
      "The second argument is `col`, and ", describe(col), " is no colour.",
      hint = paste0("Give it by name: `type = ", describe(col), "`.")
    )
  }
  interactive <- check_flag(interactive)
  styles <- list(col = col, labels = labels, coordinates = coordinates, data = data)
  picture <- found_picture(x, type, n_clusters, k, styles, interactive, current_env())
  if (interactive) {
    check_no_dots(..., .hint = "A widget takes no graphical parameters.")
    return(show_picture(picture, TRUE))
  }
  given <- graphical_parameters(...)
  main <- count_of(picture$count, "cluster")
  if (picture$form == "dendrogram") {
    draw_dendrogram(picture, list(colours = picture$colours), given, width = 2, main = main)
  } else if (picture$form == "heatmap") {
    draw_profile(picture, given, main = main)
  } else {
    draw_scatter(picture, picture$colouring, labels, given, main = main)
  }
  invisible(x)
}

#' @rdname plot.found_clusters
#' @exportS3Method ggplot2::autoplot
autoplot.found_clusters <- function(object, ..., type = c("rows", "dendrogram", "path", "profile"),
                                    n_clusters = NULL, interactive = FALSE, k = NULL, col = NULL,
                                    labels = NULL, coordinates = NULL, data = NULL) {
  check_no_dots(...)
  interactive <- check_flag(interactive)
  styles <- list(col = col, labels = labels, coordinates = coordinates, data = data)
  picture <- found_picture(object, type, n_clusters, k, styles, interactive, current_env())
  show_picture(picture, interactive)
}

#' The picture that the user asks for, with its `count` of clusters, and for rows their `colouring`
#' @inheritParams plot.found_clusters
#' @param fit A `found_clusters` object.
#' @param styles List of the user's `col`, `labels`, `coordinates` and `data`.
#' @inheritParams shared_arguments
#' @noRd
found_picture <- function(fit, type, n_clusters, k, styles, interactive, call) {
  # Scripts may pass the choices of an earlier release.
  is_default <- identical(type, utils::head(found_plot_types, 3))
  type <- if (is_default) "rows" else check_choice(type, found_plot_types, call = call)
  groups <- found_labels(fit, n_clusters, k, call = call)
  check_row_styles(styles$col, styles$labels, n_clusters %||% k, fit$n, call)
  for (name in c("col", "labels", "coordinates")) {
    is_unused <- !is.null(styles[[name]]) && type %in% c("dendrogram", "profile")
    note_unused(is_unused, name, "the rows are drawn")
  }
  note_unused(!is.null(styles$data) && type != "profile", "data", "`type` is \"profile\"")
  limits <- still_limits(interactive)
  if (type == "dendrogram") {
    picture <- found_tree_picture(fit, groups, limits, call)
  } else if (type == "profile") {
    level <- suppressMessages(at_level(fit, n_clusters, k, call, profile = FALSE))
    picture <- found_profile_picture(level, styles$data, call)
  } else {
    picture <- found_rows_picture(fit, groups, limits, call, styles$coordinates, styles$labels)
    if (!interactive && sum(!styles$labels %in% c(NA, "")) > 300) {
      inform_clustrust("So many `labels` overlap. `interactive = TRUE` shows each on hover.")
    }
    picture$colouring <- list(rows = picture$colours[groups])
    if (!is.null(styles$col)) {
      picture$colouring <- group_colouring(styles$col, fit$n, call)
      picture <- with_row_colours(picture, picture$colouring)
    }
  }
  c(picture, count = length(numbers_in(groups)))
}
