# Pictures of heat maps. Row `i` from the top and column `j` from the left are at (`j`, `i`).

#' Chooses the `rows` and `columns` that a heat map shows, and says so in a `caption`
#' @param rows,columns Integer: all of them, in order.
#' @param limits List: an element of `picture_limits`.
#' @noRd
shown_cells <- function(rows, columns, limits) {
  # If one side is short, the other may be longer within the same number of cells.
  most <- function(other) min(500, limits$cells %/% min(length(other), sqrt(limits$cells)))
  shown <- list(
    rows = evenly_spaced(rows, most(columns)), columns = evenly_spaced(columns, most(rows))
  )
  shown$caption <- c(
    thinned_caption(length(shown$rows), length(rows), "row"),
    thinned_caption(length(shown$columns), length(columns), "column")
  )
  shown
}

#' The picture of a matrix
#' @param values Matrix with names on both sides.
#' @param fill List from `fill_scale()`.
#' @inheritParams new_picture
#' @noRd
heatmap_picture <- function(values, fill, caption) {
  new_picture(
    "heatmap", named_axis(colnames(values), "Columns"),
    named_axis(rownames(values), "Rows, in the order of their clusters"), caption,
    values = values, fill = fill, size = point_size(nrow(values))
  )
}

#' The `colours` of a heat map, the `limits` of the values that they span, and their `title`
#' @param values Numeric: what the colours must cover.
#' @param title String: what the values are.
#' @param centred Flag: are they spread around 0, so that their sign matters?
#' @noRd
fill_scale <- function(values, title, centred = FALSE) {
  list(
    title = title, colours = grDevices::hcl.colors(11, if (centred) "Blue-Red 3" else "viridis"),
    limits = if (centred) c(-1, 1) * max(abs(values)) else range(values)
  )
}

#' Adds the `branches` of the rows' tree to the right of the cells, and of the columns' tree above
#' @param picture List from `heatmap_picture()`.
#' @param rows,columns Lists from `dendrogram_picture()`, with heights up to 1. The second may be
#'   `NULL`.
#' @noRd
with_margin_trees <- function(picture, rows, columns) {
  size <- dim(picture$values)
  in_margin <- function(tree, cells, edge, depth, horizontal) {
    branches <- tree$branches[c("x", "y", "x_end", "y_end", "group")]
    along <- c("x", "x_end")
    heights <- c("y", "y_end")
    # The cells may be fewer than the leaves.
    branches[along] <- 1 + (branches[along] - 1) * (cells - 1) / (tree$x_axis$n - 1)
    branches[heights] <- edge + depth * (0.005 + 0.2 * branches[heights])
    with_corners(branches, horizontal)
  }
  picture$branches <- rbind(
    in_margin(rows, size[1], size[2] + 0.5, size[2], TRUE),
    if (!is.null(columns)) in_margin(columns, size[2], 0.5, -size[1], FALSE)
  )
  picture$colours <- cluster_palette(max(length(rows$colours), length(columns$colours)))
  # One legend cannot number the clusters of both rows and columns.
  picture$reuses_colours <- !is.null(columns)
  picture$legend <- rows$legend && !picture$reuses_colours
  picture
}
