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
#' In the dendrogram, a split is as high as its separation (see [found_clusters]), or as that of a
#' split under it. One far above the dashed line is sure. One close to it suggests another count,
#' which you can look at with `k`.
#'
#' @inheritParams plot.cvxclust
#' @inheritParams autoplot-methods
#' @param x,object A result of [find_clusters()].
#' @param labels Vector with a label for each row, or `NULL`. Like `col`, it needs `"rows"`.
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
  check_row_labels(labels, x$n)
  if (!is.null(col) && !is.null(n_clusters %||% k)) {
    stop_clustrust("Give `col` or a number of clusters, not both.")
  }
  if (type == "dendrogram") {
    note_unused(!is.null(col), "col", "the rows are drawn")
    note_unused(!is.null(labels), "labels", "the rows are drawn")
    picture <- found_tree_picture(x, groups, picture_limits$static)
    draw_group_tree(picture, graphical_parameters(...))
  } else {
    picture <- found_rows_picture(x, groups, picture_limits$static)
    colouring <- if (!is.null(col)) row_colouring(col, x$n)
    draw_found_rows(picture, colouring, labels, graphical_parameters(...))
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

#' Draws the rows with base graphics
#' @param picture List from `found_rows_picture()`.
#' @param colouring List from `row_colouring()`, or `NULL` to colour by cluster.
#' @param labels Vector with a label for each row, or `NULL`.
#' @param given List of the user's graphical parameters.
#' @noRd
draw_found_rows <- function(picture, colouring, labels, given) {
  rows <- picture$rows
  k <- picture$k
  defaults <- list(xlab = picture$axes[1], ylab = picture$axes[2], main = count_of(k, "cluster"))
  if (picture$strips) {
    defaults[c("ylim", "yaxp")] <- list(c(0.5, k + 0.5), c(1, max(k, 2), max(k - 1, 1)))
  }
  open_plot(rows$x, rows$y, defaults, given)
  by_row <- function(values) if (length(values) > 0) values[(rows$row - 1) %% length(values) + 1]
  colours <- if (is.null(colouring)) {
    cluster_palette(k)[rows$group]
  } else {
    colouring$colours[colouring$group[rows$row]]
  }
  size <- point_size(nrow(rows))
  graphics::points(
    rows$x, rows$y,
    col = colours, pch = by_row(given[["pch"]]) %||% ifelse(rows$outlier, 4, 16),
    cex = by_row(given[["cex"]]) %||% ifelse(rows$outlier, max(size, 0.8), size),
    lwd = given[["lwd"]] %||% 1.5
  )
  if (!is.null(labels)) {
    shown <- as.character(labels)[rows$row]
    graphics::text(rows$x, rows$y, shown, pos = 3, offset = 0.3, cex = 0.7, xpd = NA)
  }
  if (is.null(colouring)) draw_tags(picture) else draw_legend(colouring)
  draw_caption(picture, given)
}

#' Draws the tree of groups with base graphics
#' @param picture List from `found_tree_picture()`.
#' @inheritParams draw_found_rows
#' @noRd
draw_group_tree <- function(picture, given) {
  branches <- picture$branches
  n <- length(picture$labels)
  defaults <- list(
    xaxt = "n", bty = "n", xlab = if (n > most_names) count_of(n, "group") else "",
    ylab = picture$axis, main = count_of(picture$k, "cluster")
  )
  open_plot(c(0.5, n + 0.5), c(0, branches$y_end, picture$cut), defaults, given)
  colours <- ifelse(is.na(branches$group), "grey40", cluster_palette(picture$k)[branches$group])
  graphics::abline(h = picture$cut, lty = "dashed", col = "grey40")
  draw_branches(branches, FALSE, col = colours, lwd = given[["lwd"]] %||% 2)
  if (n <= most_names) {
    size <- leaf_label_size(picture$labels)
    graphics::mtext(picture$labels, 1, at = seq_len(n), las = 2, cex = size * graphics::par("cex"))
  }
  draw_tags(picture)
  draw_caption(picture, given)
}

#' Writes each cluster's number in a disc, which stays legible where a legend would not
#' @param picture List with `tags` and `k`.
#' @noRd
draw_tags <- function(picture) {
  tags <- picture$tags
  if (!is.null(tags)) {
    size <- tag_size(picture$k)
    colours <- cluster_palette(picture$k)[tags$group]
    graphics::points(tags, pch = 21, cex = 2.8 * size, col = colours, bg = "white", lwd = 2)
    graphics::text(tags$x, tags$y, tags$group, cex = 0.8 * size, font = 2)
  }
}

#' Writes the caption under the axis, unless the user has put a subtitle there
#' @param picture List with a `caption`.
#' @inheritParams draw_found_rows
#' @noRd
draw_caption <- function(picture, given) {
  if (length(picture$caption) > 0 && is.null(given[["sub"]])) {
    text <- paste(picture$caption, collapse = " ")
    size <- min(0.75, 0.85 * graphics::par("fin")[1] / graphics::strwidth(text, "inches"))
    graphics::title(sub = text, cex.sub = size, col.sub = "grey30")
  }
}
