# What all base-graphics plots share: colours, legends and sizes.

#' Colours that stay distinct under colour blindness
#'
#' Okabe and Ito's palette, with its pale yellow last. Each further colour is the one that is
#' farthest from all before it; no palette of that size suits every reader.
#'
#' @param n Number of groups. Colours repeat after 60.
#' @noRd
cluster_palette <- function(n) {
  chosen <- unname(grDevices::palette.colors(9, "Okabe-Ito"))[c(6, 2, 4, 7, 3, 8, 1, 9, 5)]
  if (n <= length(chosen)) {
    return(chosen[seq_len(n)])
  }
  # None is so light that it would vanish on white.
  grid <- expand.grid(h = seq(0, 345, 15), c = c(35, 60, 85), l = c(30, 45, 60, 75))
  pool <- c(chosen, grDevices::hcl(grid$h, grid$c, grid$l))
  lab <- grDevices::convertColor(t(grDevices::col2rgb(pool)) / 255, "sRGB", "Lab")
  apart <- as.matrix(stats::dist(lab))
  taken <- seq_along(chosen)
  nearest <- apply(apart[, taken], 1, min)
  while (length(taken) < min(n, 60)) {
    taken <- c(taken, which.max(nearest))
    nearest <- pmin(nearest, apart[, which.max(nearest)])
  }
  rep_len(pool[taken], n)
}

#' Turns a `col` argument into groups and their colours
#'
#' Whatever R takes as colours keeps that meaning, because scripts draw their own legends with it.
#'
#' @param col Any object: `NULL`, or a colour or a group for all rows or for each.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @return List of `group` (integer, by row), `colours` (by group) and `names` (for a legend).
#' @noRd
row_colouring <- function(col, n, call = caller_env()) {
  col <- col %||% "grey20"
  if (!is.atomic(col) || is.raw(col) || !length(col) %in% c(1, n)) {
    stop_wanted(col, paste("a vector with a value for each of the", n, "rows"), "col", call)
  }
  col <- rep(col, length.out = n)
  colouring <- group_colouring(col)
  values <- col[match(seq_along(colouring$names), colouring$group)]
  if (is.factor(values)) {
    values <- as.integer(values)
  }
  if (!are_colours(values) || (is.numeric(values) && !rlang::is_integerish(values))) {
    return(colouring)
  }
  # R would hide these rows, but 0 is a common label.
  colouring$colours <- replace(values, values %in% c(0, NA), "grey80")
  if (is.character(col)) {
    colouring$names <- NULL
  }
  colouring
}

#' Gives groups the colours of `cluster_palette()`
#' @param groups Vector with a group for each row.
#' @return List, as from `row_colouring()`.
#' @noRd
group_colouring <- function(groups) {
  groups <- factor(groups, exclude = NULL)
  list(
    group = as.integer(groups), colours = cluster_palette(nlevels(groups)),
    names = paste(levels(groups))
  )
}

#' Colours for the rows of a flat clustering, and for its clusters
#'
#' @param col Any object: the user's colours, for each cluster or for each row.
#' @param groups Integer: the cluster of each row.
#' @param default Character: a colour for each cluster.
#' @inheritParams shared_arguments
#' @return List of colours by `rows`, and of `colours` and `names` by cluster. A cluster whose rows
#'   differ in colour is white, and then there are no names.
#' @noRd
cluster_colouring <- function(col, groups, default, call = caller_env()) {
  k <- length(default)
  if (length(col) != length(groups) || k == length(groups)) {
    colours <- given_colours(col %||% default, k, call = call)
    return(list(rows = colours[groups], colours = colours, names = seq_len(k)))
  }
  rows <- given_colours(col, length(groups), call = call)
  colours <- rows[match(seq_len(k), groups)]
  mixed <- groups[which(rows != colours[groups])]
  list(
    rows = rows, colours = replace(colours, mixed, "white"),
    names = if (length(mixed) == 0) seq_len(k)
  )
}

#' Draws a legend in one row above the plot, where it hides nothing
#' @param colouring List from `row_colouring()`.
#' @noRd
draw_legend <- function(colouring) {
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

#' Opens a plot. The user's graphical parameters win over the defaults.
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

#' A point size that keeps many rows apart
#' @param n Number of points.
#' @noRd
point_size <- function(n) {
  min(1, max(0.25, (200 / n)^0.3))
}

#' A size for the numbers of clusters that keeps many of them apart
#' @param k Number of clusters.
#' @noRd
tag_size <- function(k) {
  min(1, max(0.6, (12 / k)^0.25))
}

#' The user's colours for `n` groups, recycled
#' @param col Any object.
#' @param n Number of groups.
#' @inheritParams shared_arguments
#' @noRd
given_colours <- function(col, n, arg = "col", call = caller_env()) {
  if (is.factor(col) || is.logical(col)) {
    col <- as.integer(col)
  }
  if ((length(col) == 0 && n > 0) || !are_colours(col)) {
    stop_wanted(col, "a vector of colours", arg, call)
  }
  rep_len(col, n)
}

#' Whether `x` holds names of colours, or places in the palette
#' @param x Any object.
#' @noRd
are_colours <- function(x) {
  readable <- is.character(x) || (is.numeric(x) && !any(is.nan(x), abs(x) > 1e9, na.rm = TRUE))
  # Plots take 0 as no colour, but `col2rgb()` does not.
  readable && !is.null(tryCatch(grDevices::col2rgb(x[!x %in% 0]), error = function(error) NULL))
}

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
