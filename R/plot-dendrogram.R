# Pictures of dendrograms. Their `branches` are as from `tree_branches()`, with corners added.

#' The picture of some branches
#' @param branches Data frame from `tree_branches()`.
#' @param x_axis List from `named_axis()`: the leaves.
#' @param title String: the title of the heights.
#' @inheritParams new_picture
#' @return A picture. Callers can add the height of a `cut`, and a `log_unit` for `height_scale()`.
#' @noRd
branch_picture <- function(branches, x_axis, title, caption = NULL) {
  new_picture(
    "dendrogram", x_axis, list(title = title), caption,
    branches = with_corners(branches), size = point_size(x_axis$n)
  )
}

#' The picture of a tree, in which a subtree that is too fine to see is one line
#'
#' @param tree List from `as_merge_tree()`.
#' @param labels Character, by leaf.
#' @param limits List: an element of `picture_limits`.
#' @param noun String: what the leaves are.
#' @param top Number or `NULL`: the height to which the root runs on.
#' @inheritParams branch_picture
#' @return A picture. Each branch has its `node`, one `row` under it, and a `label` if it is a tip.
#' @noRd
dendrogram_picture <- function(tree, labels, title, limits, noun = "row", top = NULL) {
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
  leaves <- named_axis(labels[tree$order], count_of(tree$n, noun))
  picture <- branch_picture(
    branches[is.na(nodes$parent) | open[nodes$parent], ], leaves, title, caption
  )
  c(picture, top = top)
}

#' Colours the branches of each cluster, and adds a `cut` halfway to the next merge
#' @param picture List from `dendrogram_picture()`.
#' @param tree List from `as_merge_tree()`.
#' @param clusters Number of clusters.
#' @param groups Integer: the number of a colour for each leaf.
#' @noRd
with_cut <- function(picture, tree, clusters, groups) {
  merged <- tree$n - clusters
  branches <- picture$branches
  picture$branches$group <- ifelse(branches$node <= tree$n + merged, groups[branches$row], NA)
  scale <- height_scale(picture)
  gap <- c(0, tree$height, picture$top %||% (1.04 * max(branches$y_end)))[merged + 1:2]
  picture$cut <- scale$height(mean(scale$place(gap)))
  # The frames of an animation already share a palette.
  if (picture$moving) picture else with_palette(picture, max(groups))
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
  # Rounder numbers are tried first, and a tick is kept if there is still room for it.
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

#' Adds the point at which each branch turns towards its parent
#' @param branches Data frame from `tree_branches()`.
#' @param horizontal Flag: lay the tree on its side, with the heights along the x axis?
#' @noRd
with_corners <- function(branches, horizontal = FALSE) {
  branches[c("x_corner", "y_corner")] <- branches[c("x", "y_end")]
  if (horizontal) {
    names(branches) <- chartr("xy", "yx", names(branches))
  }
  branches
}

#' The two straight parts of each branch: first all that end at a corner, then the others
#' @param branches Data frame from `with_corners()`.
#' @noRd
branch_segments <- function(branches) {
  segments <- data.frame(
    x = c(branches$x, branches$x_corner), y = c(branches$y, branches$y_corner),
    x_end = c(branches$x_corner, branches$x_end), y_end = c(branches$y_corner, branches$y_end),
    group = branches$group
  )
  segments$frame <- rep(branches$frame, 2)
  segments
}
