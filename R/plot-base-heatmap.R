# Draws the picture of a heat map with base graphics.

#' Draws a heat map, with its key in the right margin
#' @inheritParams draw_scatter
#' @noRd
draw_profile <- function(picture, given, ...) {
  values <- picture$values
  fill <- picture$fill
  size <- leaf_label_size(rownames(values), 2)
  left <- max(graphics::strwidth(rownames(values), "inches", size)) + 0.25
  right <- min(1.2, 0.25 * graphics::par("fin")[1])
  old <- set_margins(replace(graphics::par("mai"), c(2, 4), c(left, right)))
  on.exit(graphics::par(old))
  defaults <- list(
    xlab = picture$x_axis$title, ylab = "", axes = FALSE, xaxs = "i", yaxs = "i", ...
  )
  open_plot(c(0.5, ncol(values) + 0.5), c(0.5, nrow(values) + 0.5), defaults, given)
  colours <- grDevices::colorRampPalette(fill$colours)(101)
  shade <- function(values) colours[1 + round(100 * (values - fill$limits[1]) / diff(fill$limits))]
  across <- col(values)
  up <- nrow(values) + 1 - row(values)
  graphics::rect(across - 0.5, up - 0.5, across + 0.5, up + 0.5, col = shade(values), border = NA)
  graphics::box(col = "grey70")
  graphics::text(0.5, up[, 1], rownames(values), pos = 2, offset = 0.3, cex = size, xpd = NA)
  graphics::mtext(
    colnames(values), 1, 0.3,
    at = across[1, ], las = if (picture$x_axis$angle == 0) 1 else 2,
    cex = graphics::par("cex") * leaf_label_size(colnames(values))
  )
  ticks <- rev(pretty(fill$limits, 6))
  ticks <- ticks[ticks >= fill$limits[1] & ticks <= fill$limits[2]]
  graphics::legend(
    graphics::grconvertX(1.01, "npc"), graphics::grconvertY(0.85, "npc"), format(ticks),
    fill = shade(ticks), border = "grey70", title = fill$title, bty = "n", xpd = NA, cex = 0.75
  )
  draw_notes(picture, NULL, given)
}
