#' Draws a merge list as a dendrogram, however deep it is
#'
#' @param tree List from `as_merge_tree()`, with positive heights.
#' @param colouring List from `row_colouring()`.
#' @param labels Vector with a label for each row, or `NULL`.
#' @param ylab String or expression: the title of the height axis.
#' @param given List of the user's graphical parameters.
#' @noRd
draw_dendrogram <- function(tree, colouring, labels, ylab, given = list()) {
  heights <- tree$height[tree$height > 0]
  spread <- length(heights) > 0 && max(heights) > 50 * stats::median(heights)
  on_log <- length(heights) > 0 && grepl("y", given[["log"]] %||% if (spread) "y" else "")
  # The earliest merges are too fine to see, and would take most of a log axis.
  hidden <- max(0.02, 1 - 2000 / length(heights))
  bottom <- if (on_log) stats::quantile(heights, hidden, type = 1, names = FALSE) / 2 else 0
  branches <- tree_branches(tree, colouring$group, bottom)

  if (!is.null(labels)) {
    labels <- as.character(labels)[tree$order]
    size <- leaf_label_size(labels)
    margins <- graphics::par("mai")
    needed <- max(graphics::strwidth(labels, "inches", size)) + 0.2
    old <- set_margins(replace(margins, 1, max(margins[1], needed)))
    on.exit(graphics::par(old))
  }
  defaults <- list(
    log = if (on_log) "y" else "", xaxt = "n", bty = "n", ylab = ylab, las = 0,
    xlab = if (is.null(labels)) count_of(tree$n, "row") else ""
  )
  open_plot(c(0.5, tree$n + 0.5), c(bottom, branches$y_end), defaults, given)

  colour <- ifelse(is.na(branches$group), "grey40", colouring$colours[branches$group])
  width <- given[["lwd"]] %||% (1.3 * point_size(tree$n))
  draw_branches(branches, FALSE, col = colour, lwd = width)
  if (!is.null(labels)) {
    graphics::text(
      seq_len(tree$n), graphics::grconvertY(0.025, "npc"), labels,
      srt = 90, adj = c(1, 0.5), cex = size, xpd = NA
    )
  }
  draw_legend(colouring)
}

#' The largest size at which upright labels neither overlap nor take over the figure
#' @param labels Character.
#' @param along 1 or 2: the axis along which the leaves stand.
#' @noRd
leaf_label_size <- function(labels, along = 1) {
  room <- graphics::par("pin")[along] / length(labels)
  across <- room / (1.5 * graphics::strheight("M", "inches"))
  down <- 0.35 * graphics::par("fin")[3 - along] / max(graphics::strwidth(labels, "inches"))
  min(0.85, across, down)
}

#' Draws branches with base graphics
#' @param branches Data frame from `tree_branches()`.
#' @param horizontal Logical: does the height run along the x axis?
#' @param straight Logical: join each node to its parent by one line, without a corner?
#' @param ... Graphical parameters.
#' @noRd
draw_branches <- function(branches, horizontal, straight = FALSE, ...) {
  along <- list(branches$x, c(branches$x, branches$x_end))
  up <- list(c(branches$y, branches$y_end), branches$y_end)
  if (straight) {
    along <- branches[c("x", "x_end")]
    up <- branches[c("y", "y_end")]
  }
  x <- if (horizontal) up else along
  y <- if (horizontal) along else up
  graphics::segments(x[[1]], y[[1]], x[[2]], y[[2]], ...)
}
