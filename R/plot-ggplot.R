# Draws pictures with ggplot2, which is always called by name so that it loads only for a plot.
# In an animation, the tables that change have a `frame` column.

#' Draws a picture as a ggplot
#' @param picture List from `new_picture()`.
#' @importFrom rlang .data
#' @noRd
as_ggplot <- function(picture) {
  groups <- as.character(seq_along(picture$colours))
  # Users map `group` in layers, scales and facets of their own, so it is a factor in every table.
  is_by_cluster <- is.null(picture$group_names)
  for (name in c("points", "names", "centres", if (is_by_cluster) "tags", "branches")) {
    if (!is.null(picture[[name]])) picture[[name]]$group <- factor(picture[[name]]$group, groups)
  }
  listed <- picture$numbers %||% seq_along(groups)
  legend <- ggplot2::guide_legend(
    override.aes = list(size = 2.5, linewidth = 1.2),
    ncol = if (length(listed) > 12) 1, keyheight = if (length(listed) > 18) 18 / length(listed)
  )
  names <- if (is_by_cluster) ggplot2::waiver() else short_text(picture$group_names[listed], 28)
  ggplot2::ggplot() +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    ) +
    switch(picture$form,
      dendrogram = dendrogram_layers(picture),
      scatter = scatter_layers(picture),
      heatmap = heatmap_layers(picture),
      bars = bar_layers(picture)
    ) +
    tag_layers(picture) +
    ggplot2::scale_colour_manual(
      if (is_by_cluster) "Cluster",
      values = stats::setNames(picture$colours, groups), limits = groups, breaks = groups[listed],
      labels = names, na.value = picture_greys$unclustered,
      guide = if (picture$legend) legend else "none"
    ) +
    # Where a colour is not one cluster, a scale that the user adds gets no legend either.
    (if (picture$moving || isTRUE(picture$reuses_colours)) ggplot2::guides(colour = "none")) +
    ggplot2::labs(
      x = picture$x_axis$title, y = picture$y_axis$title,
      caption = if (length(picture$caption) > 0) wrap_caption(picture$caption)
    )
}

#' The layers and scales of a dendrogram. They hold plain heights, so layers that users add can too.
#' @inheritParams as_ggplot
#' @noRd
dendrogram_layers <- function(picture) {
  scale <- height_scale(picture)
  heights <- list(expand = ggplot2::expansion(c(0.005, 0.03)))
  if (!is.null(scale$ticks)) {
    # ggplot2 3.5 renamed this argument.
    name <- intersect(c("transform", "trans"), names(formals(ggplot2::scale_y_continuous)))[1]
    heights[[name]] <- scales::trans_new("height", scale$place, scale$height)
    heights[c("breaks", "labels")] <- scale[c("ticks", "labels")]
  }
  heights$breaks <- heights$breaks %||% picture$y_axis$ticks
  cut <- data.frame(y = as.double(picture$cut))
  cut$frame <- picture$frames
  list(
    branch_layer(picture, max(0.3, 0.6 * picture$size)),
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$y), cut,
      linetype = "dashed", linewidth = 0.3, colour = picture_greys$cut
    ),
    name_scale(ggplot2::scale_x_continuous, picture$x_axis, expand = c(0.01, 0.5)),
    do.call(ggplot2::scale_y_continuous, heights),
    ggplot2::theme(
      axis.text.x = name_text(picture$x_axis$n, 90), panel.grid.major.x = ggplot2::element_blank()
    )
  )
}

#' The layers and scales of a scatter plot
#' @inheritParams as_ggplot
#' @noRd
scatter_layers <- function(picture) {
  points <- picture$points
  size <- picture$size
  coloured <- ggplot2::aes(.data$x, .data$y, colour = .data$group)
  # gganimate fails on a layer without rows.
  layer <- function(geom, mapping, table, ...) if (NROW(table) > 0) geom(mapping, table, ...)
  paths <- function(part, width) {
    layer(
      ggplot2::geom_segment, ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end),
      picture[[part]],
      colour = picture_greys[[part]], linewidth = width, lineend = "round"
    )
  }
  # Only an animation shows crowds of centroids, which must be small.
  crowd <- if (picture$moving) 0.8 * size else 1
  has_names <- NROW(picture$names) > 0
  list(
    paths("twigs", 0.4 * size),
    layer(ggplot2::geom_point, coloured, points[!points$outlier, ], size = 2 * size, shape = 16),
    layer(
      ggplot2::geom_point, coloured, points[points$outlier, ],
      size = 2, shape = 4, show.legend = FALSE
    ),
    paths("trunk", 0.5),
    layer(
      ggplot2::geom_point, ggplot2::aes(.data$x, .data$y), picture$centres,
      shape = 23, size = 2.5 * crowd, fill = "white", stroke = crowd^2
    ),
    layer(
      ggplot2::geom_text, ggplot2::aes(.data$x, .data$y, label = .data$label), picture$names,
      size = 2.6, vjust = -0.8, colour = "grey20", check_overlap = TRUE
    ),
    # Names need room at the sides.
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.05 * (1 + has_names))),
    if (!is.null(picture$y_axis$ticks)) ggplot2::scale_y_continuous(breaks = picture$y_axis$ticks)
  )
}

#' The layers and scales of a heat map
#' @inheritParams as_ggplot
#' @noRd
heatmap_layers <- function(picture) {
  values <- picture$values
  cells <- data.frame(x = c(slice.index(values, 2)), y = c(slice.index(values, 1)))
  cells$value <- c(values)
  cells$frame <- rep(picture$frames, each = nrow(values) * ncol(values))
  fill <- picture$fill
  names <- function(scale, axis) {
    name_scale(scale, axis, expand = c(0.005, 0), guide = ggplot2::guide_axis(check.overlap = TRUE))
  }
  list(
    ggplot2::geom_raster(ggplot2::aes(.data$x, .data$y, fill = .data$value), cells),
    if (!is.null(picture$branches)) branch_layer(picture, 0.5 * picture$size),
    ggplot2::scale_fill_gradientn(fill$title, colours = fill$colours, limits = fill$limits),
    names(ggplot2::scale_x_continuous, picture$x_axis),
    names(ggplot2::scale_y_reverse, picture$y_axis),
    ggplot2::theme(
      axis.text.x = name_text(ncol(values), picture$x_axis$angle %||% 90),
      axis.text.y = name_text(1.4 * nrow(values), 0),
      panel.grid.major = ggplot2::element_blank()
    )
  )
}

#' The layers and scales of a bar for each cluster
#' @inheritParams as_ggplot
#' @noRd
bar_layers <- function(picture) {
  list(
    ggplot2::geom_col(ggplot2::aes(.data$x, .data$y), picture$bars, fill = picture$colours),
    name_scale(ggplot2::scale_x_continuous, picture$x_axis),
    ggplot2::theme(axis.text.x = name_text(picture$x_axis$n, 90))
  )
}

#' The layers that write the number of each cluster, in a disc if they are few
#' @inheritParams as_ggplot
#' @noRd
tag_layers <- function(picture) {
  if (is.null(picture$tags)) {
    return(NULL)
  }
  size <- picture$tag_size
  list(
    if (nrow(picture$leaders) > 0) {
      ggplot2::geom_segment(
        ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end), picture$leaders,
        colour = picture_greys$twigs, linewidth = 0.3 * size
      )
    },
    if (picture$has_discs && !is.null(picture$group_names)) {
      ggplot2::geom_point(
        ggplot2::aes(.data$x, .data$y), picture$tags,
        shape = 21, fill = "white", size = 6 * size, stroke = 1, colour = tag_colours(picture)
      )
    } else if (picture$has_discs) {
      ggplot2::geom_point(
        ggplot2::aes(.data$x, .data$y, colour = .data$group), picture$tags,
        shape = 21, fill = "white", size = 6 * size, stroke = 1, show.legend = FALSE
      )
    } else {
      ggplot2::geom_rect(
        ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = .data$bottom, ymax = .data$top),
        picture$tags,
        fill = "white"
      )
    },
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$group), picture$tags,
      size = 3.2 * size, fontface = "bold"
    )
  )
}

#' The layer of the branches
#' @inheritParams as_ggplot
#' @param width Number: the width of the lines.
#' @noRd
branch_layer <- function(picture, width) {
  ggplot2::geom_segment(
    ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end, colour = .data$group),
    branch_segments(picture$branches),
    linewidth = width, lineend = "square"
  )
}

#' The scale of an axis of names
#' @param scale Function: a continuous position scale.
#' @param axis List from `named_axis()`.
#' @param ... Passed to `scale`.
#' @noRd
name_scale <- function(scale, axis, ...) {
  scale(breaks = if (!is.null(axis$names)) seq_len(axis$n), labels = axis$names, ...)
}

#' The style of the names along an axis, which shrink as they grow in number
#' @param count Number of names.
#' @param angle Number: degrees.
#' @noRd
name_text <- function(count, angle) {
  ggplot2::element_text(size = max(5, min(9, 380 / count)), angle = angle, hjust = 1, vjust = 0.5)
}
