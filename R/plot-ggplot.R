# The ggplot forms of the pictures. ggplot2 is always called by name, so that it loads only here.
# In an animation, the tables that change have a `frame` column.

#' @param picture List from `tree_picture()`.
#' @importFrom rlang .data
#' @noRd
draw_tree <- function(picture) {
  n <- length(picture$labels)
  ggplot2::ggplot() +
    segment_layer(branch_segments(picture$branches), picture$k, max(0.3, 0.6 * point_size(n))) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$y), by_frame(list(y = as.double(picture$cut)), picture),
      linetype = "dashed", linewidth = 0.3
    ) +
    tag_layers(picture) +
    name_axis(ggplot2::scale_x_continuous, picture$labels, expand = c(0.01, 0.5)) +
    height_axis(height_scale(picture)) +
    ggplot2::labs(x = if (n > most_names) count_of(n, picture$noun), y = picture$axis) +
    picture_style(picture$k, picture$caption) +
    ggplot2::theme(axis.text.x = name_text(n, 90), panel.grid.major.x = ggplot2::element_blank())
}

#' The axis of a dendrogram. The layers hold plain heights, so those that users add can too.
#' @param scale List from `height_scale()`.
#' @noRd
height_axis <- function(scale) {
  settings <- list(expand = ggplot2::expansion(c(0.005, 0.03)))
  if (!is.null(scale$ticks)) {
    # ggplot2 3.5 renamed this argument.
    name <- intersect(c("transform", "trans"), names(formals(ggplot2::scale_y_continuous)))[1]
    settings[[name]] <- scales::trans_new("height", scale$place, scale$height)
    settings[c("breaks", "labels")] <- scale[c("ticks", "labels")]
  }
  do.call(ggplot2::scale_y_continuous, settings)
}

#' @param picture List from `route_picture()`.
#' @noRd
draw_routes <- function(picture) {
  rows <- as_grouped(picture$rows, picture$k)
  n <- length(unique(rows$row))
  size <- point_size(n)
  place <- ggplot2::aes(.data$x, .data$y)
  routes <- function(shown, colour, width) {
    # gganimate fails on a layer without rows.
    if (!any(shown)) {
      return(NULL)
    }
    ggplot2::geom_segment(
      ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end),
      picture$segments[shown, ],
      colour = colour, linewidth = width, lineend = "round"
    )
  }
  # The trunk goes over the rows, which would hide it in large data; the twigs go under them.
  trunk <- picture$segments$routes <= min(50, n / 10)
  names <- if (n <= most_names && !all(is.na(rows$label))) {
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$label), rows[!is.na(rows$label), ],
      size = 2.6, vjust = -0.8, colour = "grey20", check_overlap = TRUE
    )
  }
  centres <- if (shows_centres(picture)) {
    # Only an animation shows crowds of centroids, which must be small.
    crowd <- if (is.null(picture$frames)) 1 else 0.8 * size
    ggplot2::geom_point(
      place, picture$centres,
      shape = 23, size = 2.5 * crowd, fill = "white", stroke = crowd^2
    )
  }
  coloured <- ggplot2::aes(.data$x, .data$y, colour = .data$group)
  outlier <- rows[["outlier"]] %||% logical(nrow(rows))
  crosses <- if (any(outlier)) {
    ggplot2::geom_point(coloured, rows[outlier, ], size = 2, shape = 4, show.legend = FALSE)
  }
  strips <- if (isTRUE(picture$strips)) name_axis(ggplot2::scale_y_continuous, seq_len(picture$k))
  ggplot2::ggplot() +
    routes(!trunk, "grey60", 0.4 * size) +
    ggplot2::geom_point(coloured, rows[!outlier, ], size = 2 * size, shape = 16) +
    crosses +
    routes(trunk, "grey25", 0.5) +
    centres +
    names +
    tag_layers(picture) +
    strips +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.1)) +
    ggplot2::labs(x = picture$axes[1], y = picture$axes[2]) +
    picture_style(picture$k, route_caption(picture))
}

#' The number of each cluster in a disc, for a picture that has `tags`
#' @param picture List: a picture.
#' @noRd
tag_layers <- function(picture) {
  if (is.null(picture$tags)) {
    return(NULL)
  }
  tags <- as_grouped(picture$tags, picture$k)
  size <- tag_size(picture$k)
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y, colour = .data$group), tags,
      shape = 21, fill = "white", size = 6 * size, stroke = 1, show.legend = FALSE
    ),
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$group), tags,
      size = 3.2 * size, fontface = "bold"
    )
  )
}

#' @param picture List from `route_picture()`.
#' @noRd
shows_centres <- function(picture) {
  NROW(picture$centres) > 0 && picture$k <= most_names
}

#' @param picture List from `route_picture()`.
#' @noRd
route_caption <- function(picture) {
  marks <- paste0("Diamonds mark ", picture$marks %||% "centroids", ".")
  c(if (shows_centres(picture)) marks, picture$caption)
}

#' @param picture List of `sizes` and `labels` by cluster, and a `caption`.
#' @noRd
draw_sizes <- function(picture) {
  k <- length(picture$sizes)
  bars <- data.frame(x = seq_len(k), y = picture$sizes)
  ggplot2::ggplot() +
    ggplot2::geom_col(ggplot2::aes(.data$x, .data$y), bars, fill = cluster_palette(k)) +
    name_axis(ggplot2::scale_x_continuous, picture$labels) +
    ggplot2::labs(x = "Exemplar", y = "Rows") +
    picture_style(NULL, picture$caption) +
    ggplot2::theme(axis.text.x = name_text(k, 90))
}

#' @param columns List of vectors that run through the frames in order.
#' @param picture List: a picture, which has `frames` if it is an animation.
#' @noRd
by_frame <- function(columns, picture) {
  table <- list2DF(columns)
  if (!is.null(picture$frames)) {
    table$frame <- rep(picture$frames, each = nrow(table) / length(picture$frames))
  }
  table
}

#' The colours of a heat map, and the values that they span
#' @param picture List from `cell_picture()`.
#' @noRd
cell_scale <- function(picture) {
  span <- picture$span %||% range(picture$values)
  list(
    colours = grDevices::hcl.colors(11, if (picture$centred) "Blue-Red 3" else "viridis"),
    limits = if (picture$centred) c(-1, 1) * max(abs(span)) else span
  )
}

#' The rows' tree on its side, to the right of the cells, and the columns' tree above them
#' @param picture List from `cell_picture()`.
#' @param shape Function that turns branches into a table of `x`, `y`, `group` and perhaps ends.
#' @noRd
margin_trees <- function(picture, shape) {
  size <- dim(picture$values)
  move <- function(table, columns, place) {
    columns <- intersect(columns, names(table))
    replace(table, columns, lapply(table[columns], place))
  }
  heights <- c("y", "y_end")
  right <- if (!is.null(picture$tree)) {
    beside <- function(height) 0.5 + size[2] * (1.005 + 0.2 * height)
    table <- move(shape(picture$tree$branches), heights, beside)
    stats::setNames(table, chartr("xy", "yx", names(table)))
  }
  top <- if (!is.null(picture$column_tree)) {
    above <- function(height) 0.5 - size[1] * (0.005 + 0.2 * height)
    move(shape(picture$column_tree$branches), heights, above)
  }
  rbind(right, top)
}

#' @param picture List from `cell_picture()`.
#' @return The larger number of clusters in its trees, or `NULL`.
#' @noRd
margin_clusters <- function(picture) {
  if (!is.null(picture$tree$k)) max(picture$tree$k, picture$column_tree$k)
}

#' @param picture List from `cell_picture()`.
#' @noRd
draw_cell_map <- function(picture) {
  values <- picture$values
  size <- dim(values)
  cells <- list(x = c(slice.index(values, 2)), y = c(slice.index(values, 1)), value = c(values))
  cells <- by_frame(cells, picture)
  trees <- margin_trees(picture, branch_segments)
  k <- margin_clusters(picture)
  scale <- cell_scale(picture)
  fill <- ggplot2::scale_fill_gradientn(
    picture$title,
    colours = scale$colours, limits = scale$limits
  )
  ggplot2::ggplot() +
    ggplot2::geom_raster(ggplot2::aes(.data$x, .data$y, fill = .data$value), cells) +
    (if (!is.null(trees)) segment_layer(trees, k, 0.5 * point_size(size[1]))) +
    fill +
    name_axis(
      ggplot2::scale_x_continuous, colnames(values),
      expand = c(0.005, 0), guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    name_axis(
      ggplot2::scale_y_reverse, rownames(values),
      expand = c(0.005, 0), guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(
      x = if (size[2] > most_names) "Columns",
      y = if (size[1] > most_names) "Rows, in the order of their clusters"
    ) +
    picture_style(k, picture$caption) +
    # One legend cannot number the clusters of both rows and columns.
    (if (!is.null(picture$column_tree)) ggplot2::guides(colour = "none")) +
    ggplot2::theme(
      axis.text.x = name_text(size[2], 90), axis.text.y = name_text(1.4 * size[1], 0),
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
  segments <- data.frame(
    x = branches$x, y = c(branches$y, branches$y_end), x_end = c(branches$x, branches$x_end),
    y_end = branches$y_end, group = branches$group
  )
  segments$frame <- rep(branches$frame, 2)
  segments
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
    ggplot2::labs(caption = if (length(caption) > 0) wrap_caption(caption)),
    ggplot2::theme_minimal(),
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
  )
}

#' @param caption Character: sentences.
#' @noRd
wrap_caption <- function(caption) {
  paste(strwrap(paste(caption, collapse = " "), 80), collapse = "\n")
}
