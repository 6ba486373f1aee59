# Static ggplot forms of the pictures. ggplot2 is always called by name, so that it loads only here.

#' @param picture List from `tree_picture()`.
#' @importFrom rlang .data
#' @noRd
draw_tree <- function(picture) {
  n <- length(picture$labels)
  ggplot2::ggplot() +
    segment_layer(branch_segments(picture$branches), picture$k, max(0.3, 0.6 * point_size(n))) +
    ggplot2::geom_hline(yintercept = as.double(picture$cut), linetype = "dashed", linewidth = 0.3) +
    name_axis(ggplot2::scale_x_continuous, picture$labels, expand = c(0.01, 0.5)) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.005, 0.03))) +
    ggplot2::labs(x = if (n > most_names) count_of(n, "row"), y = picture$axis) +
    picture_style(picture$k, picture$caption) +
    ggplot2::theme(axis.text.x = name_text(n, 90), panel.grid.major.x = ggplot2::element_blank())
}

#' @param picture List from `route_picture()`.
#' @noRd
draw_routes <- function(picture) {
  rows <- as_grouped(picture$rows, picture$k)
  size <- point_size(nrow(rows))
  place <- ggplot2::aes(.data$x, .data$y)
  routes <- function(shown, colour, width) {
    ggplot2::geom_segment(
      ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end),
      picture$segments[shown, ],
      colour = colour, linewidth = width, lineend = "round"
    )
  }
  # The trunk goes over the rows, which would hide it in large data; the twigs go under them.
  trunk <- picture$segments$routes <= min(50, nrow(rows) / 10)
  names <- if (nrow(rows) <= most_names) {
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$label), rows[!is.na(rows$label), ],
      size = 2.6, vjust = -0.8, colour = "grey20", check_overlap = TRUE
    )
  }
  centres <- if (isTRUE(picture$k <= most_names)) {
    ggplot2::geom_point(place, picture$centres, shape = 23, size = 2.5, fill = "white", stroke = 1)
  }
  ggplot2::ggplot() +
    routes(!trunk, "grey60", 0.4 * size) +
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y, colour = .data$group), rows,
      size = 2 * size, shape = 16
    ) +
    routes(trunk, "grey25", 0.5) +
    centres +
    names +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.1)) +
    ggplot2::labs(x = picture$axes[1], y = picture$axes[2]) +
    picture_style(picture$k, c(if (!is.null(centres)) "Diamonds mark centroids.", picture$caption))
}

#' @param picture List from `cell_picture()`.
#' @noRd
draw_cell_map <- function(picture) {
  values <- picture$values
  size <- dim(values)
  cells <- data.frame(x = c(col(values)), y = c(row(values)), value = c(values))
  # The tree lies on its side, to the right of the cells.
  upright <- branch_segments(picture$tree$branches)
  beside <- function(height) 0.5 + size[2] * (1.005 + 0.2 * height)
  tree <- data.frame(
    x = beside(upright$y), x_end = beside(upright$y_end), y = upright$x, y_end = upright$x_end,
    group = upright$group
  )
  fill <- ggplot2::scale_fill_gradientn(
    picture$title,
    colours = grDevices::hcl.colors(11, if (picture$centred) "Blue-Red 3" else "viridis"),
    limits = if (picture$centred) c(-1, 1) * max(abs(values))
  )
  ggplot2::ggplot() +
    ggplot2::geom_raster(ggplot2::aes(.data$x, .data$y, fill = .data$value), cells) +
    segment_layer(tree, picture$tree$k, 0.5 * point_size(size[1])) +
    fill +
    name_axis(
      ggplot2::scale_x_continuous, colnames(values),
      expand = c(0.005, 0), guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    name_axis(ggplot2::scale_y_reverse, rownames(values), expand = c(0, 0)) +
    ggplot2::labs(
      x = if (size[2] > most_names) "Columns",
      y = if (size[1] > most_names) "Rows, in the order of the tree"
    ) +
    picture_style(picture$tree$k, picture$caption) +
    ggplot2::theme(
      axis.text.x = name_text(size[2], 90), axis.text.y = name_text(size[1], 0),
      panel.grid.major = ggplot2::element_blank()
    )
}

# More names than this cannot be read along one side of a plot.
most_names <- 80

#' @param scale Function: a continuous position scale.
#' @param names Character: the names at 1, 2 and so on.
#' @param ... Passed to `scale`.
#' @noRd
name_axis <- function(scale, names, ...) {
  if (length(names) > most_names) {
    return(scale(breaks = NULL, ...))
  }
  scale(breaks = seq_along(names), labels = names, ...)
}

#' @param count Number of names along an axis.
#' @param angle Number: degrees.
#' @noRd
name_text <- function(count, angle) {
  ggplot2::element_text(size = max(5, min(9, 380 / count)), angle = angle, hjust = 1, vjust = 0.5)
}

#' Each branch as its two straight parts
#' @param branches Data frame from `tree_branches()`.
#' @noRd
branch_segments <- function(branches) {
  data.frame(
    x = branches$x, y = c(branches$y, branches$y_end), x_end = c(branches$x, branches$x_end),
    y_end = branches$y_end, group = branches$group
  )
}

#' @param segments Data frame of `x`, `y`, `x_end`, `y_end` and `group`.
#' @param k Number of clusters, or `NULL`.
#' @param width Number: the width of the lines.
#' @noRd
segment_layer <- function(segments, k, width) {
  ggplot2::geom_segment(
    ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end, colour = .data$group),
    as_grouped(segments, k),
    linewidth = width, lineend = "square"
  )
}

#' @param table Data frame whose `group` is a cluster's number, or `NA`.
#' @param k Number of clusters, or `NULL`.
#' @noRd
as_grouped <- function(table, k) {
  table$group <- factor(table$group, seq_len(k %||% 1))
  table
}

#' The colours, the theme and the caption that all pictures share
#' @param k Number of clusters, or `NULL`.
#' @param caption Character: sentences.
#' @noRd
picture_style <- function(k, caption) {
  groups <- as.character(seq_len(k %||% 1))
  legend <- ggplot2::guide_legend(override.aes = list(size = 2.5, linewidth = 1.2))
  list(
    ggplot2::scale_colour_manual(
      "Cluster",
      values = cluster_palette(length(groups)), limits = groups, na.value = "grey30",
      guide = if (isTRUE(k <= 12)) legend else "none"
    ),
    ggplot2::labs(caption = if (length(caption) > 0) paste(caption, collapse = " ")),
    ggplot2::theme_minimal(),
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
  )
}
