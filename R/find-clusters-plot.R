#' Plot the clusters that were found
#'
#' Draws the rows, coloured and numbered by cluster, with crosses for outliers; or the tree of
#' groups, with the chosen clusters marked. `plot()` uses base graphics, and `autoplot()` gives the
#' same picture with ggplot2 or plotly.
#'
#' @details
#' One or two numeric columns are shown in their own units. Other data is shown on its first two
#' principal coordinates, in which clusters that are well apart can still overlap. Large data is
#' thinned to about 5,000 rows.
#'
#' @section Choosing the parameters:
#' In the dendrogram, the height of a split is its separation (see [found_clusters]), up to 10. A
#' split is never drawn lower than one under it. A split far above the dashed line is clear. One
#' close to the line suggests another count, which you can look at with `k`.
#'
#' @inheritParams plot.cvxclust
#' @inheritParams autoplot-methods
#' @param x,object A result of [find_clusters()].
#' @param labels Vector with a label for each row, or `NULL`. The dendrogram uses neither this
#'   nor `col`.
#' @param ... For `plot()`, graphical parameters, such as `main`, `xlab`, `cex` or `pch`. For
#'   `autoplot()` it must be empty.
#' @param type String: `"rows"` or `"dendrogram"`. No path is kept, so `"path"` draws the rows.
#' @param n_clusters,k Whole number or `NULL`, by either name: show this count of clusters.
#' @return `plot()` returns `x`, invisibly, and `autoplot()` a ggplot object or a plotly widget.
#' @examples
#' fit <- find_clusters(quakes[c("long", "lat")])
#' plot(fit)
#' plot(fit, type = "dendrogram")
#' ggplot2::autoplot(fit, k = 2)
#' @export
plot.found_clusters <- function(x, col = NULL, labels = NULL, ...,
                                type = c("rows", "dendrogram", "path"), n_clusters = NULL,
                                k = NULL) {
  if (rlang::is_string(col, found_plot_types)) {
    stop_clustrust(
      "The second argument is `col`, and ", describe(col), " is no colour.",
      hint = paste0("Give it by name: `type = ", describe(col), "`.")
    )
  }
  type <- check_choice(type, found_plot_types)
  groups <- found_labels(x, n_clusters, k)
  check_row_styles(col, labels, n_clusters %||% k, x$n)
  main <- count_of(max(groups, na.rm = TRUE), "cluster")
  if (type == "dendrogram") {
    note_unused(!is.null(col), "col", "the rows are drawn")
    note_unused(!is.null(labels), "labels", "the rows are drawn")
    picture <- found_tree_picture(x, groups, picture_limits$static)
    colouring <- list(colours = picture$colours)
    draw_dendrogram(picture, colouring, graphical_parameters(...), width = 2, main = main)
  } else {
    picture <- found_rows_picture(x, groups, picture_limits$static)
    colouring <- list(rows = picture$colours[groups])
    if (!is.null(col)) {
      colouring <- row_colouring(col, x$n)
      picture$tags <- NULL
    }
    draw_scatter(picture, colouring, labels, graphical_parameters(...), main = main)
  }
  invisible(x)
}

#' @rdname plot.found_clusters
#' @exportS3Method ggplot2::autoplot
autoplot.found_clusters <- function(object, ..., type = c("rows", "dendrogram", "path"),
                                    n_clusters = NULL, interactive = FALSE, k = NULL) {
  check_no_dots(...)
  type <- check_choice(type, found_plot_types)
  interactive <- check_flag(interactive)
  groups <- found_labels(object, n_clusters, k)
  build <- if (type == "dendrogram") found_tree_picture else found_rows_picture
  picture <- build(object, groups, still_limits(interactive))
  show_picture(picture, interactive)
}
