# A picture is a list of plain tables, whose `form` is "tree", "routes", "cells" or "sizes". It is
# built once, and R/plot-ggplot.R, R/plot-animation.R and R/plot-widget.R only render it.

# The most that a picture shows. A film repeats its content in about a hundred frames.
picture_limits <- list(
  static = list(merges = 20000, points = 5000, cells = 250000),
  widget = list(merges = 10000, points = 5000, cells = 40000),
  film = list(merges = 300, points = 1000, cells = 6400)
)

#' @param interactive Flag.
#' @noRd
still_limits <- function(interactive) {
  if (interactive) picture_limits$widget else picture_limits$static
}

#' @param picture List: a picture.
#' @param interactive Flag: a widget in place of a ggplot?
#' @inheritParams shared_arguments
#' @noRd
show_picture <- function(picture, interactive = FALSE, call = caller_env()) {
  if (interactive) {
    return(as_widget(list(picture), call = call))
  }
  switch(picture$form,
    tree = draw_tree(picture),
    routes = draw_routes(picture),
    cells = draw_cell_map(picture),
    sizes = draw_sizes(picture)
  )
}

#' A dendrogram without clusters
#'
#' @param tree List from `as_merge_tree()`.
#' @param labels Character, by row.
#' @param axis String: the title of the heights.
#' @param limits List: an element of `picture_limits`.
#' @param noun String: what the leaves are.
#' @param top Number or `NULL`: the height to which the root runs on.
#' @return List of `branches` (as from `tree_branches()`, with each one's `node`, one `row` under
#'   it, and a `label` if it is drawn as a leaf), the leaves' `labels` in order, and a `caption`.
#'   Callers can add a `log_unit`, for `height_scale()`.
#' @noRd
branch_picture <- function(tree, labels, axis, limits, noun = "row", top = NULL) {
  branches <- tree_branches(tree, integer(tree$n), 0)
  nodes <- tree_nodes(tree)
  # The trees of a forest run on to the top, even if nothing merged at all.
  if (!is.null(top) || length(tree$height) == 0) {
    branches$y_end[is.na(nodes$parent)] <- top %||% 1
  }
  smallest <- ceiling(tree$n / 2000)
  large <- which(nodes$size > smallest)
  open <- seq_along(nodes$size) %in% utils::tail(large, limits$merges)
  branches$node <- seq_along(open)
  branches$row <- nodes$row
  branches$y[!open] <- 0
  branches$label <- ifelse(open, NA, labels[nodes$row])
  folded <- !open & nodes$size > 1
  branches$label[folded] <- paste(branches$label[folded], "and", nodes$size[folded] - 1, "more")
  caption <- if (length(large) > limits$merges) {
    paste("Only the top", format_count(limits$merges), "branchings are drawn.")
  } else if (smallest > 1) {
    paste("Subtrees of up to", count_of(smallest, noun), "are drawn as one line.")
  }
  list(
    form = "tree", branches = branches[is.na(nodes$parent) | open[nodes$parent], ],
    labels = labels[tree$order], axis = axis, noun = noun, top = top, caption = caption
  )
}

#' Adds the height of the `cut`, the number of colours `k`, and each branch's group
#' @param picture List from `branch_picture()`.
#' @param tree List from `as_merge_tree()`.
#' @param clusters Number of clusters.
#' @param groups Integer: a colour's number for each row.
#' @noRd
cut_branches <- function(picture, tree, clusters, groups) {
  merged <- tree$n - clusters
  branches <- picture$branches
  picture$branches$group <- ifelse(branches$node <= tree$n + merged, groups[branches$row], NA)
  scale <- height_scale(picture)
  gap <- c(0, tree$height, picture$top %||% (1.04 * max(branches$y_end)))[merged + 1:2]
  picture$cut <- scale$height(mean(scale$place(gap)))
  picture$k <- max(groups)
  picture
}

#' How the heights of a dendrogram are spaced: evenly, or as `log(1 + height / log_unit)`
#'
#' @param picture List from `branch_picture()`.
#' @param gap Number: the least share of the axis between two ticks.
#' @return List of the functions `place` (of a height) and `height` (of a place). An uneven scale
#'   also has `ticks`, which are heights, and their `labels`.
#' @noRd
height_scale <- function(picture, gap = 0.08) {
  unit <- picture$log_unit
  if (is.null(unit)) {
    return(list(place = identity, height = identity))
  }
  top <- max(picture$branches$y_end)
  place <- function(height) log1p(height / unit) / log1p(top / unit)
  # The roundest numbers get the first choice of room.
  powers <- 10^seq(floor(log10(top)), floor(log10(min(unit, top))) - 2)
  round <- c(outer(powers, c(1, 5, 2, 3, 7, 4, 6, 8, 9)))
  ticks <- 0
  for (tick in round[round <= top]) {
    if (min(abs(place(tick) - place(ticks))) >= gap) {
      ticks <- sort(c(ticks, tick))
    }
  }
  list(
    place = place, height = function(place) unit * expm1(place * log1p(top / unit)),
    ticks = ticks, labels = vapply(ticks, format, "", scientific = 3)
  )
}

#' The start of a heat map: which `rows` and `columns` it shows, and a `caption`
#' @param rows,columns Integer: all of them, in order.
#' @param limits List: an element of `picture_limits`.
#' @noRd
cell_layout <- function(rows, columns, limits) {
  # A short side leaves its share of the cells to the other.
  most <- function(other) min(500, limits$cells %/% min(length(other), sqrt(limits$cells)))
  layout <- list(
    form = "cells", rows = spread_sample(rows, most(columns)),
    columns = spread_sample(columns, most(rows))
  )
  layout$caption <- c(
    thinned_caption(length(layout$rows), length(rows), "row"),
    thinned_caption(length(layout$columns), length(columns), "column")
  )
  layout
}

#' About `most` rows, and one of each cluster, so that small clusters are not thinned away
#' @param order Integer: all rows, in the order along which to thin them.
#' @param groups Integer by row, or `NULL`.
#' @param most Number.
#' @noRd
shown_rows <- function(order, groups, most) {
  firsts <- which(!duplicated(groups))
  sort(union(spread_sample(order, most), if (length(firsts) <= 1000) firsts))
}

#' At most `most` elements of `x`, evenly spaced
#' @param x Vector.
#' @param most Number.
#' @noRd
spread_sample <- function(x, most) {
  x[round(seq(1, length(x), length.out = min(most, length(x))))]
}

#' @param shown,all Numbers.
#' @param noun String.
#' @noRd
thinned_caption <- function(shown, all, noun) {
  if (shown < all) paste0("Showing ", format_count(shown), " of ", count_of(all, noun), ".")
}

#' The distinct segments of all rows' routes
#'
#' Rows that have met are followed as one. Moves too short to see are gathered into the next.
#'
#' @param start Matrix, n x 2: where the rows begin.
#' @param steps Number of steps.
#' @param at_step Function of a step and row numbers, which gives those rows' positions.
#' @return Matrix with the columns x0, y0, x1, y1, and the number of routes at that step.
#' @noRd
path_segments <- function(start, steps, at_step) {
  as_point <- function(xy) complex(real = xy[, 1], imaginary = xy[, 2])
  visible <- max(apply(start, 2, function(axis) diff(range(axis)))) / 400
  rows <- seq_len(nrow(start))
  drawn_to <- as_point(start)
  pieces <- list(matrix(0, 0, 5))
  for (step in seq_len(steps)) {
    now <- as_point(at_step(step, rows))
    met <- duplicated(now)
    due <- met | now %in% now[met] | Mod(now - drawn_to) > visible | step == steps
    draw <- which(due & now != drawn_to)
    if (any(met)) {
      draw <- draw[!duplicated(pair_ids(drawn_to[draw], now[draw]))]
    }
    from <- drawn_to[draw]
    routes <- rep(length(rows), length(draw))
    pieces[[step + 1]] <- cbind(Re(from), Im(from), Re(now[draw]), Im(now[draw]), routes)
    drawn_to[due] <- now[due]
    rows <- rows[!met]
    drawn_to <- drawn_to[!met]
  }
  unname(do.call(rbind, pieces))
}
