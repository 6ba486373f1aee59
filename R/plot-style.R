# What all base-graphics plots share: colours, legends, projections and sizes.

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
#' @param col `NULL`, a group for each row, or colour names: one, or one for each row.
#' @param n Number of rows.
#' @param call Environment: the frame to blame.
#' @return List of `group` (integer, by row), `colours` (by group) and `names` (for a legend).
#' @noRd
row_colouring <- function(col, n, call = caller_env()) {
  col <- col %||% "grey20"
  if (!is.atomic(col) || !length(col) %in% c(1, n)) {
    stop_wanted(col, paste("a vector with a value for each of the", n, "rows"), "col", call)
  }
  groups <- factor(rep(col, length.out = n), exclude = NULL)
  is_hex <- grepl("^#[[:xdigit:]]{6}([[:xdigit:]]{2})?$", levels(groups))
  literal <- is.character(col) && all(is_hex | levels(groups) %in% grDevices::colors())
  list(
    group = as.integer(groups),
    colours = if (literal) levels(groups) else cluster_palette(nlevels(groups)),
    names = if (!literal) paste(levels(groups))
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

#' Opens a plot. The user's graphical parameters win over the defaults.
#' @param x,y Numeric: the values that must fit.
#' @param defaults,given Lists of arguments to `plot.default()`.
#' @noRd
open_plot <- function(x, y, defaults, given) {
  arguments <- c(list(x = range(x), y = range(y), type = "n"), given, defaults, las = 1)
  arguments <- arguments[!duplicated(names(arguments)) | !nzchar(names(arguments))]
  do.call(graphics::plot.default, arguments, quote = TRUE)
}

#' A point size that keeps many rows apart
#' @param n Number of points.
#' @noRd
point_size <- function(n) {
  min(1, max(0.25, (200 / n)^0.3))
}

#' How to show data in a plane
#'
#' @param X Matrix.
#' @param call Environment: the frame to blame.
#' @return List of `project`, a function from rows to their first two principal components (or to
#'   themselves, with up to two columns), and `labels` for the axes.
#' @noRd
plane_of <- function(X, call = NULL) {
  # Projections and the ranges of axes need some room above the largest value.
  if (!isTRUE(max(abs(range(X))) <= 1e305)) {
    stop_clustrust("The data is too large to draw.", hint = "Rescale it first.", call = call)
  }
  if (ncol(X) <= 2) {
    return(list(project = identity, labels = colnames(X) %||% paste("Column", seq_len(ncol(X)))))
  }
  means <- colMeans(X)
  centred <- sweep(X, 2, means)
  parts <- svd(centred / max(abs(centred), .Machine$double.xmin), nu = 0, nv = 2)
  shares <- c(parts$d, 0)[1:2]^2 / max(sum(parts$d^2), .Machine$double.xmin)
  list(
    project = function(rows) sweep(rows, 2, means) %*% parts$v,
    labels = sprintf("PC%d (%.0f%% of variance)", 1:2, 100 * shares)
  )
}

#' The user's colours for `n` groups, recycled, or else the palette
#' @param col Any object.
#' @param n Number of groups.
#' @param arg String: the name to report.
#' @param call Environment: the frame to blame.
#' @noRd
given_colours <- function(col, n, arg = "col", call = caller_env()) {
  if (is.null(col)) {
    return(cluster_palette(n))
  }
  if (is.factor(col) || is.logical(col)) {
    col <- as.integer(col)
  }
  if (length(col) == 0 || !are_colours(col)) {
    stop_wanted(col, "a vector of colours", arg, call)
  }
  rep_len(col, n)
}

#' Whether `x` holds names of colours, or places in the palette
#' @param x Any object.
#' @noRd
are_colours <- function(x) {
  readable <- is.character(x) || (is.numeric(x) && !any(is.nan(x), abs(x) > 1e9, na.rm = TRUE))
  readable && !is.null(tryCatch(grDevices::col2rgb(x), error = function(error) NULL))
}

#' @param x Any object: a title for a plot or an axis, or `NULL`.
#' @param arg String: the name to report.
#' @param call Environment: the frame to blame.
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
