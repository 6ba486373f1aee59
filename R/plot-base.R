# Draws pictures with base graphics, and holds what all base plots share.

#' Draws a scatter plot
#' @param picture List from `new_picture()`.
#' @param colouring List from `row_colouring()` or `cluster_colouring()`.
#' @param labels Vector with a label for each row, or `NULL`.
#' @param given List from `graphical_parameters()`.
#' @param ... Arguments to `plot.default()`, which the user's can overrule.
#' @noRd
draw_scatter <- function(picture, colouring, labels, given, ...) {
  points <- picture$points
  size <- picture$size
  strips <- picture$y_axis$strips
  defaults <- list(xlab = picture$x_axis$title, ylab = picture$y_axis$title, ...)
  defaults$ylim <- if (!is.null(strips)) c(0.5, strips + 0.5)
  defaults$yaxp <- if (!is.null(picture$y_axis$ticks)) c(1, max(strips, 2), max(strips - 1, 1))
  if (!is.null(colouring$listed)) {
    colouring$side <- side_legend(colouring)
    room <- colouring$side$room
    old <- if (!is.null(room)) set_margins(graphics::par("mai") + c(0, 0, 0, room))
    on.exit(if (!is.null(old)) graphics::par(old))
  }
  ends <- function(name) c(picture$twigs[[name]], picture$trunk[[name]])
  open_plot(c(points$x, ends("x_end")), c(points$y, ends("y_end")), defaults, given)

  # The user's values are by row and recycled, but some rows may have been thinned away.
  by_row <- function(values) if (length(values) > 0) values[(points$row - 1) %% length(values) + 1]
  width <- given[["lwd"]] %||% size
  draw_segments(picture$twigs, col = picture_greys$twigs, lwd = width)
  graphics::points(
    points$x, points$y,
    col = colouring$rows[points$row],
    pch = by_row(given[["pch"]]) %||% ifelse(points$outlier, 4, 16),
    cex = by_row(given[["cex"]]) %||% pmax(size, 0.8 * points$outlier),
    lwd = given[["lwd"]] %||% if (any(points$outlier)) 1.5 else graphics::par("lwd")
  )
  draw_segments(picture$trunk, col = picture_greys$trunk, lwd = max(1, width))
  if (!is.null(picture$centres)) {
    graphics::points(picture$centres, pch = 23, cex = 1.8, bg = colouring$colours, lwd = 1.5)
  }
  if (!is.null(labels)) {
    shown <- as.character(labels)[points$row]
    graphics::text(points$x, points$y, shown, pos = 3, offset = 0.3, cex = 0.7, xpd = NA)
  }
  draw_notes(picture, colouring, given)
}

#' Draws a dendrogram
#' @param width Number: the width of the lines, unless the user gave one.
#' @inheritParams draw_scatter
#' @noRd
draw_dendrogram <- function(picture, colouring, given, width = 1.3 * picture$size, ...) {
  branches <- picture$branches
  leaves <- picture$x_axis
  if (!is.null(leaves$names)) {
    size <- leaf_label_size(leaves$names)
    old <- widen_margin(1, leaves$names, size)
    on.exit(graphics::par(old))
  }
  defaults <- list(
    xaxt = "n", bty = "n", xlab = leaves$title %||% "", ylab = picture$y_axis$title, ...
  )
  ticks <- picture$y_axis$ticks
  defaults$yaxp <- if (!is.null(ticks)) c(range(ticks), length(ticks) - 1)
  heights <- c(branches$y, branches$y_end, picture$cut, picture$tags$bottom)
  open_plot(c(0.5, leaves$n + 0.5), heights, defaults, given)
  graphics::abline(h = picture$cut, lty = "dashed", col = picture_greys$cut)
  colours <- group_colours(branches$group, colouring$colours)
  draw_segments(branch_segments(branches), col = colours, lwd = given[["lwd"]] %||% width)
  if (!is.null(leaves$names)) {
    graphics::text(
      seq_len(leaves$n), graphics::grconvertY(0.025, "npc"), leaves$names,
      srt = 90, adj = c(1, 0.5), cex = size, xpd = NA
    )
  }
  draw_notes(picture, colouring, given)
}

#' Draws the tags, a legend if they do not serve as one, and the caption unless the user gave `sub`
#' @inheritParams draw_scatter
#' @noRd
draw_notes <- function(picture, colouring, given) {
  tags <- picture$tags
  if (is.null(tags) || !is.null(picture$group_names)) {
    draw_legend(colouring)
  }
  if (!is.null(tags)) {
    # On a smaller panel than they were laid out for, tags shrink with it.
    room <- min(25.4 * graphics::par("pin") / tag_panel / 1.08) * 12 / graphics::par("ps")
    size <- picture$tag_size * min(1, room / graphics::par("cex"))
    draw_segments(picture$leaders, col = picture_greys$twigs, lwd = 0.7 * size)
    if (picture$has_discs) {
      colours <- tag_colours(picture)
      graphics::points(tags, pch = 21, cex = 2.8 * size, col = colours, bg = "white", lwd = 2)
    } else {
      graphics::rect(tags$left, tags$bottom, tags$right, tags$top, col = "white", border = NA)
    }
    graphics::text(tags$x, tags$y, tags$group, cex = 0.8 * size, font = 2, xpd = NA)
  }
  if (length(picture$caption) > 0 && is.null(given[["sub"]])) {
    text <- paste(picture$caption, collapse = " ")
    size <- min(0.75, 0.85 * graphics::par("fin")[1] / graphics::strwidth(text, "inches"))
    graphics::title(sub = text, cex.sub = size, col.sub = "grey30")
  }
}

#' The `names` and `size` of a legend beside the plot, and the inches of `room` that it needs
#' @param colouring List from `group_colouring()`.
#' @return List, or `NULL` if the legend fits in a row above the plot.
#' @noRd
side_legend <- function(colouring) {
  names <- short_text(colouring$names[colouring$listed], 28)
  widths <- graphics::strwidth(names, "inches", 0.8) + 0.3
  if (length(names) > 9 || length(names) * max(widths) > graphics::par("pin")[1]) {
    height <- 0.8 * graphics::par("csi") * (length(names) + 1)
    shrink <- min(1, graphics::par("pin")[2] / height, 0.3 * graphics::par("fin")[1] / max(widths))
    list(names = names, size = 0.8 * shrink, room = max(widths) * shrink - 0.2)
  }
}

#' Draws a legend where it hides nothing: at the `side`, or in one row above the plot if it fits
#' @param colouring List of `names` and `colours`, and perhaps the `side` from `side_legend()`.
#' @noRd
draw_legend <- function(colouring) {
  if (!is.null(colouring$side)) {
    graphics::legend(
      graphics::grconvertX(1, "npc"), graphics::grconvertY(1, "npc"), colouring$side$names,
      col = colouring$colours[colouring$listed], pch = 16, bty = "n", xpd = NA,
      cex = colouring$side$size, pt.cex = 1.4 * colouring$side$size
    )
    return(invisible())
  }
  if (!length(colouring$names) %in% 2:9) {
    return(invisible())
  }
  place <- function(cex, plot) {
    graphics::legend(
      graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), colouring$names,
      col = colouring$colours, pch = 16, horiz = TRUE, bty = "n", xjust = 0.5, yjust = 0.15,
      xpd = NA, cex = cex, plot = plot
    )
  }
  room <- diff(graphics::par("usr")[1:2]) / place(0.85, FALSE)$rect$w
  place(0.85 * min(1, room), TRUE)
}

#' Draws straight lines
#' @param segments Data frame of `x`, `y`, `x_end` and `y_end`, or `NULL`.
#' @param ... Graphical parameters.
#' @noRd
draw_segments <- function(segments, ...) {
  if (!is.null(segments)) {
    graphics::segments(segments$x, segments$y, segments$x_end, segments$y_end, ...)
  }
}

#' The user's graphical parameters, with the code of `panel.first` and `panel.last` not yet run
#' @param ... The dots of a `plot()` method.
#' @return List. That code is in it as functions, which `open_plot()` calls.
#' @noRd
graphical_parameters <- function(...) {
  names <- ...names()
  given <- lapply(seq_len(...length()), function(i) {
    if (isTRUE(names[i] %in% panel_code)) function() ...elt(i) else ...elt(i)
  })
  stats::setNames(given, names)
}

panel_code <- c("panel.first", "panel.last")

#' Opens a plot, in which the user's graphical parameters overrule the defaults
#' @param x,y Numeric: the values that must fit.
#' @param defaults,given Lists of arguments to `plot.default()`.
#' @noRd
open_plot <- function(x, y, defaults, given) {
  arguments <- c(list(x = range(x), y = range(y), type = "n"), given, defaults, las = 1)
  arguments <- arguments[!duplicated(names(arguments)) | !nzchar(names(arguments))]
  do.call(graphics::plot.default, arguments[!names(arguments) %in% panel_code], quote = TRUE)
  for (code in given[intersect(panel_code, names(given))]) {
    code()
  }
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

#' Makes room in a margin for the labels of the leaves, and returns the old margins for `par()`
#' @param side 1 or 4: the bottom or the right.
#' @param labels Character.
#' @param size Number: their `cex`.
#' @noRd
widen_margin <- function(side, labels, size) {
  margins <- graphics::par("mai")
  needed <- max(graphics::strwidth(labels, "inches", size)) + 0.2
  most <- 0.4 * graphics::par("fin")[if (side == 1) 2 else 1]
  set_margins(replace(margins, side, max(margins[side], min(needed, most))))
}

#' Sets the margins, and returns the old ones for `par()`
#'
#' They are returned in lines: put back in inches, they would grow at the next change of layout.
#'
#' @param inches Four numbers.
#' @noRd
set_margins <- function(inches) {
  old <- list(mar = graphics::par("mar"))
  graphics::par(mai = inches)
  old
}

#' Refuses a title that base graphics cannot write
#' @param x Any object: a title for a plot or an axis, or `NULL`.
#' @inheritParams shared_arguments
#' @noRd
check_title <- function(x, arg = caller_arg(x), call = caller_env()) {
  drawable <- is.null(x) || is.atomic(x) || is.language(x) || is.list(x)
  if (!drawable || (is.character(x) && !all(validEnc(x)))) {
    stop_wanted(x, "a string or an expression", arg, call)
  }
  x
}

#' Refuses labels that are not one for each row, and `col` together with a number of clusters
#' @param col,labels,count Any objects: the user's, or `NULL`.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @noRd
check_row_styles <- function(col, labels, count, n, call = caller_env()) {
  if (!is.null(labels) && !(is.atomic(labels) && length(labels) == n)) {
    stop_wanted(labels, paste("a vector with a label for each of the", n, "rows"), "labels", call)
  }
  if (!is.null(col) && !is.null(count)) {
    stop_clustrust("Give `col` or a number of clusters, not both.", call = call)
  }
}
