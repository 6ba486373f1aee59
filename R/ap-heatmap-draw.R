# The cells are the plot and all else is drawn in its margins, so a heat map fits in any panel.

#' Draws a heat map of similarities, with its bars, dendrograms, labels and key
#' @param cells Matrix from `heatmap_cells()`.
#' @param sides List of `rows` and `columns`, each a list of `labels`, `cex`, `colours`, `branches`.
#' @param style List of `col`, `main`, `margins`, `key`, and the scales of `tree` and `bar`.
#' @param given List of the user's arguments to `image()`.
#' @param extra The user's code, not yet evaluated. It may be missing.
#' @inheritParams shared_arguments
#' @noRd
draw_heatmap <- function(cells, sides, style, given, extra, call = caller_env()) {
  breaks <- colour_breaks(cells, length(style$col), given, call)
  line <- graphics::par("cin")[2] * graphics::par("cex")
  unit <- min(graphics::par("fin"))
  bar <- 0.02 * unit * style$bar
  tree <- 0.13 * unit * style$tree
  room <- function(side) {
    0.5 * line + 1.2 * bar * (!is.null(side$colours)) + tree * (!is.null(side$branches))
  }
  margins <- c(
    line * style$margins[1],
    room(sides$rows),
    room(sides$columns) + 2 * line * (!is.null(style$main)),
    line * (style$margins[2] + style$key * (2.5 + style$margins[3]))
  )
  if (any(margins[2:1] + margins[4:3] >= graphics::par("fin"))) {
    stop_clustrust("The figure is too small for these `margins`.", call = call)
  }
  old <- set_margins(margins)
  on.exit(graphics::par(old))

  draw_cells(cells, lengths(lapply(sides, `[[`, "labels")), style$col, breaks, given)
  if (!missing(extra) && is.language(extra)) {
    eval(extra, caller_env(2))
  }
  titled <- c("xlab", "ylab") %in% names(given)
  for_labels <- line * (style$margins[1:2] - 1.25 * titled)
  draw_heatmap_side(sides$rows, TRUE, bar, tree, for_labels[2])
  draw_heatmap_side(sides$columns, FALSE, bar, tree, for_labels[1])
  graphics::title(style$main, line = room(sides$columns) / line + 0.3)
  graphics::title(xlab = given[["xlab"]], line = style$margins[1] - 1.25)
  if (!is.null(given[["ylab"]])) {
    graphics::mtext(given[["ylab"]], 4, style$margins[2] - 1.25, cex = graphics::par("cex"))
  }
  if (style$key) {
    draw_colour_key(breaks, style$col, style$margins[2] * line, line)
  }
}

#' The values at which the colour changes: the user's `breaks`, or even steps
#' @param count Number of colours.
#' @inheritParams draw_heatmap
#' @noRd
colour_breaks <- function(cells, count, given, call) {
  rising <- function(arg, size) {
    x <- given[[arg]]
    if (!is.numeric(x) || !all(length(x) == size, is.finite(x), diff(x) > 0)) {
      stop_wanted(x, paste(size, "increasing numbers"), arg, call)
    }
    x
  }
  if (!is.null(given[["breaks"]])) {
    return(rising("breaks", count + 1))
  }
  limits <- if (all(is.na(cells))) c(0, 0) else range(cells, na.rm = TRUE)
  if (!is.null(given[["zlim"]])) {
    limits <- rising("zlim", 2)
  } else if (limits[1] == limits[2]) {
    limits <- limits + c(-1, 1) * max(1, abs(limits))
  }
  seq(limits[1], limits[2], length.out = count + 1)
}

#' Opens the plot and draws the cells, with forbidden pairs in grey
#' @param size Two numbers: the rows and columns that the cells stand for.
#' @param colours,breaks Vectors, as for `image()`.
#' @inheritParams draw_heatmap
#' @noRd
draw_cells <- function(cells, size, colours, breaks, given) {
  # The first row is at the top, and the axis rises.
  cells <- cells[rev(seq_len(nrow(cells))), , drop = FALSE]
  codes <- findInterval(t(cells), breaks, left.open = TRUE, all.inside = TRUE)
  raster <- grDevices::dev.capabilities("rasterImage")$rasterImage %in% c("yes", "non-missing")
  given[c("zlim", "breaks", "xlab", "ylab")] <- NULL
  arguments <- c(given, list(
    x = 0.5 + seq(0, size[2], length.out = ncol(cells) + 1),
    y = 0.5 + seq(0, size[1], length.out = nrow(cells) + 1),
    z = matrix(replace(codes, is.na(codes), 0L), ncol(cells)),
    col = c("grey88", colours), breaks = seq(-0.5, length(colours) + 0.5),
    axes = FALSE, xlab = "", ylab = "", useRaster = raster
  ))
  do.call(graphics::image.default, arguments[!duplicated(names(arguments))], quote = TRUE)
}

#' The coordinate that lies some inches from an edge of the plot
#' @param inches Numeric: the distances, outwards.
#' @param side 2, 3 or 4: the left, top or right edge.
#' @noRd
beyond_edge <- function(inches, side) {
  convert <- if (side == 3) graphics::grconvertY else graphics::grconvertX
  edge <- convert(as.double(side != 2), "npc", "inches")
  convert(edge + if (side == 2) -inches else inches, "inches", "user")
}

#' Draws the bar, dendrogram and labels of the rows or of the columns
#' @param side List: an element of `sides`.
#' @param of_rows Flag: is it the side of the rows?
#' @param bar,tree,margin Numbers: the inches for the bar, the dendrogram and the labels.
#' @noRd
draw_heatmap_side <- function(side, of_rows, bar, tree, margin) {
  n <- length(side$labels)
  along <- function(place) if (of_rows) n + 1 - place else place
  outside <- function(inches) beyond_edge(inches, if (of_rows) 2 else 3)
  if (!is.null(side$colours)) {
    runs <- rle(side$colours)
    ends <- cumsum(runs$lengths) + 0.5
    box <- list(along(ends - runs$lengths), outside(0.2 * bar), along(ends), outside(1.2 * bar))
    box <- if (of_rows) box[c(2, 1, 4, 3)] else box
    do.call(graphics::rect, c(box, list(col = runs$values, border = NA, xpd = NA)))
  }
  if (!is.null(side$branches)) {
    start <- if (is.null(side$colours)) 0 else 1.2 * bar
    branches <- side$branches
    branches[c("x", "x_end")] <- along(branches[c("x", "x_end")])
    branches$y <- outside(start + tree * branches$y)
    branches$y_end <- outside(start + tree * branches$y_end)
    lines <- branch_segments(with_corners(branches, of_rows))
    draw_segments(lines, col = "grey20", lwd = max(0.6, point_size(n)), xpd = NA)
  }
  labels <- as.character(side$labels)
  size <- side$cex %||% min(
    leaf_label_size(labels, 1 + of_rows), 0.85 * margin / max(graphics::strwidth(labels, "inches"))
  )
  if (size >= 0.3 || isTRUE(side$cex > 0)) {
    graphics::mtext(
      labels, if (of_rows) 4 else 1, 0.3,
      at = along(seq_len(n)), las = 2, cex = size * graphics::par("cex")
    )
  }
}

#' Draws the key to the colours, to the right of the row labels
#' @param breaks,colours Vectors, as for `image()`.
#' @param offset,line Numbers: the inches from the plot to the key, and in a line of text.
#' @noRd
draw_colour_key <- function(breaks, colours, offset, line) {
  x <- beyond_edge(offset + line * c(0.2, 1), 4)
  place <- function(values) {
    graphics::grconvertY((values - min(breaks)) / diff(range(breaks)), "npc")
  }
  y <- place(breaks)
  graphics::rect(x[1], y[-length(y)], x[2], y[-1], col = colours, border = NA, xpd = NA)
  graphics::rect(x[1], y[1], x[2], y[length(y)], xpd = NA)
  ticks <- pretty(breaks)
  ticks <- ticks[ticks >= min(breaks) & ticks <= max(breaks)]
  graphics::axis(
    4, place(ticks), ticks,
    pos = x[2], las = 1, lwd = 0, lwd.ticks = 1, cex.axis = 0.8, mgp = c(3, 0.6, 0), tcl = -0.3
  )
  graphics::mtext("Similarity", 3, 0.3, at = mean(x), cex = 0.8 * graphics::par("cex"))
}
