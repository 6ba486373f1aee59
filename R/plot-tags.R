# Places the numbers of clusters so that no two overlap, and none hides a small cluster.

# Tags are laid out on a panel of this many millimetres, which is that of a small figure.
tag_panel <- c(130, 85)
# More tags than this are bare numbers, without a disc; and more than this cannot be read.
most_discs <- 30
most_tags <- 400

#' Gives a picture its `tags`, each as near to its anchor as the others allow
#' @param picture List from `new_picture()`.
#' @param anchors Data frame of `x`, `y` and `group`: what each tag names.
#' @param sizes Integer: the rows of each group. The largest are placed first.
#' @param spans List of two ranges: those of the axes.
#' @param points Data frame like `anchors`, or `NULL`: what the tags should leave in sight.
#' @noRd
with_tags <- function(picture, anchors, sizes, spans, points = NULL) {
  picture <- with_tag_style(picture, anchors$group)
  anchors <- anchors[utils::head(order(-sizes[anchors$group]), most_tags), ]
  unit <- vapply(spans, diff, 0) / (tag_panel - 1)
  unit[unit == 0] <- 1
  origin <- vapply(spans, min, 0)
  cells <- function(table) t(1 + round((t(table[c("x", "y")]) - origin) / unit))
  hidden <- if (!is.null(points)) hidden_shares(cells(points), points$group, picture$tag_box)
  places <- free_places(cells(anchors), picture$tag_box, hidden %||% array(0, tag_panel))
  tags <- anchors
  tags[c("x", "y")] <- t(origin + (t(places) - 1) * unit)
  with_placed_tags(picture, tags, anchors, unit)
}

#' Gives a picture tags in rows under its leaves, which are too many to have names
#' @inheritParams with_tags
#' @param groups Integer: that of each leaf, from the left.
#' @param top Number: the height of the tree.
#' @noRd
with_leaf_tags <- function(picture, groups, sizes, top) {
  picture <- with_tag_style(picture, groups)
  leaves <- sort(utils::head(order(-sizes[groups]), most_tags))
  anchors <- data.frame(x = leaves, y = 0, group = groups[leaves])
  box <- picture$tag_box
  rows <- ceiling(box[1] * length(leaves) / tag_panel[1])
  unit <- c(length(groups), top) / (tag_panel - c(0, rows * box[2]))
  tags <- replace(anchors, "y", -box[2] * unit[2] * (0.6 + (seq_along(leaves) - 1) %% rows))
  picture$y_axis$ticks <- pretty(c(0, top))
  with_placed_tags(picture, tags, anchors, unit)
}

#' Says whether the tags of a picture are discs, and gives their `tag_size` and `tag_box` in mm
#' @inheritParams with_leaf_tags
#' @noRd
with_tag_style <- function(picture, groups) {
  if (length(groups) > most_tags) {
    picture$caption <- c(picture$caption, paste("The largest", most_tags, "are numbered."))
  }
  picture$has_discs <- length(groups) <= most_discs
  picture$tag_size <- min(1, max(0.5, (12 / length(groups))^0.2))
  box <- if (picture$has_discs) c(6.5, 6.5) else c(2.1 * nchar(max(groups)) + 0.8, 3.4)
  picture$tag_box <- picture$tag_size * box
  picture
}

#' Stores `tags`, with the corners of the white box behind each, and the `leaders` to their anchors
#' @inheritParams with_tags
#' @param tags Data frame like `anchors`.
#' @param unit Two numbers: the length of a millimetre on each axis.
#' @noRd
with_placed_tags <- function(picture, tags, anchors, unit) {
  half <- unit * picture$tag_box / 2
  leaders <- data.frame(tags[c("x", "y")], x_end = anchors$x, y_end = anchors$y)
  is_off <- abs(tags$x - anchors$x) > half[1] | abs(tags$y - anchors$y) > half[2]
  picture$leaders <- leaders[is_off, ]
  tags[c("left", "right")] <- list(tags$x - 0.9 * half[1], tags$x + 0.9 * half[1])
  tags[c("bottom", "top")] <- list(tags$y - 0.9 * half[2], tags$y + 0.9 * half[2])
  picture$tags <- tags[order(tags$group), ]
  picture
}

#' For each millimetre of the panel, how many clusters' worth of points a tag there would hide
#' @param places Matrix with a row for each point: its millimetres.
#' @param groups Integer, by point.
#' @param box Two numbers: the width and height of a tag.
#' @noRd
hidden_shares <- function(places, groups, box) {
  cells <- lapply(1:2, function(axis) factor(places[, axis], seq_len(tag_panel[axis])))
  shares <- tapply(1 / tabulate(groups)[groups], cells, sum, default = 0)
  near <- function(axis) stats::toeplitz(seq_len(tag_panel[axis]) - 1) <= box[axis] / 2 + 0.5
  near(1) %*% shares %*% near(2)
}

#' Gives each tag in turn the best place that is still free
#' @param wanted Matrix with a row for each tag: the millimetres of its anchor.
#' @param hidden Matrix from `hidden_shares()`.
#' @inheritParams hidden_shares
#' @noRd
free_places <- function(wanted, box, hidden) {
  # Hiding a sixth of a cluster is as bad as moving by the height of a tag.
  cost <- 6 * hidden
  across <- seq_len(tag_panel[1])
  up <- seq_len(tag_panel[2])
  for (tag in seq_len(nrow(wanted))) {
    moves <- sqrt(outer((across - wanted[tag, 1])^2, (up - wanted[tag, 2])^2, "+"))
    wanted[tag, ] <- arrayInd(which.min(cost + moves / box[2]), tag_panel)
    cost[abs(across - wanted[tag, 1]) < box[1], abs(up - wanted[tag, 2]) < box[2]] <- Inf
  }
  wanted
}

#' The colour of the rim of each tag: its cluster's, unless the rows are coloured by something else
#' @inheritParams with_tags
#' @noRd
tag_colours <- function(picture) {
  groups <- as.integer(picture$tags$group)
  group_colours(if (is.null(picture$group_names)) groups else groups * NA, picture$colours)
}
