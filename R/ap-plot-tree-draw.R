# Draws what `plot.dendrogram()` would from a table of nodes, in a few calls for a tree of any size.

#' The nodes of a dendrogram, each with the branch to its parent
#'
#' @param tree List from `as_merge_tree()`.
#' @param leaves List with the row numbers in each leaf.
#' @param groups Integer: a group for each leaf.
#' @param settings List from `check_tree_settings()`.
#' @return Data frame as from `tree_branches()`, with a flag for each `leaf`.
#' @noRd
dendrogram_nodes <- function(tree, leaves, groups, settings) {
  nodes <- fanned_branches(tree, leaves, groups, settings$base / 2)
  root <- 2 * tree$n - 1
  if (settings$center) {
    nodes[seq_len(root), c("x", "x_end")] <- centred_places(tree, nodes$x, lengths(leaves))
  }
  if (settings$edge.root) {
    nodes$y_end[root] <- 1.0625 * nodes$y[root]
  }
  # A cluster of one row is a leaf itself, with no fan.
  single <- lengths(leaves) == 1
  nodes$y[which(single)] <- 0
  fans <- if (!all(single)) rep(!single[tree$order], lengths(leaves)[tree$order])
  nodes <- nodes[c(rep(TRUE, root), fans), ]
  nodes$leaf <- c(single, logical(tree$n - 1), fans[fans])
  nodes
}

#' Places each merge over the middle of all the rows under it
#' @param tree List from `as_merge_tree()`.
#' @param x Numeric: the places of its leaves come first.
#' @param sizes Integer: the number of rows in each leaf.
#' @return List of the places of the nodes and of their parents.
#' @noRd
centred_places <- function(tree, x, sizes) {
  child <- tree_children(tree)
  x <- x[seq_len(tree$n + nrow(child))]
  parent <- replace(seq_along(x), c(child), tree$n + seq_len(nrow(child)))
  for (step in seq_len(nrow(child))) {
    pair <- child[step, ]
    sizes[tree$n + step] <- sum(sizes[pair])
    x[tree$n + step] <- stats::weighted.mean(x[pair], sizes[pair])
  }
  list(x, x[parent])
}

# These are the entries of `nodePar` and `edgePar` that have an effect.
node_styles <- list(
  nodePar = c("pch", "cex", "col", "bg", "xpd", "lab.cex", "lab.col", "lab.font"),
  edgePar = c("col", "lty", "lwd", "p.col", "p.border", "p.lwd", "p.lty")
)

#' Checks `nodePar` or `edgePar`, which `plot.dendrogram()` also takes as named vectors
#' @param style Any object.
#' @param arg String: which of the two it is.
#' @inheritParams shared_arguments
#' @return List, or `NULL`.
#' @noRd
check_node_style <- function(style, arg, call) {
  if (is.null(style)) {
    return(NULL)
  }
  parts <- Filter(length, if (is.vector(style)) as.list(style) else list(style))
  if (!rlang::is_named2(parts) || !all(vapply(parts, is.atomic, TRUE))) {
    stop_wanted(style, "a named list of graphical parameters", arg, call)
  }
  for (name in setdiff(names(parts), node_styles[[arg]])) {
    warn_clustrust(
      "`", arg, "$", name, "` has no effect.",
      hint = paste0("`", arg, "` can set ", toString(node_styles[[arg]]), ".")
    )
  }
  parts <- parts[names(parts) %in% node_styles[[arg]]]
  for (name in grep("col|bg|border", names(parts), value = TRUE)) {
    parts[[name]] <- given_colours(parts[[name]], 2, paste0(arg, "$", name), call)
  }
  for (name in grep("cex|lwd|font", names(parts), value = TRUE)) {
    check_non_negative(parts[[name]], paste0(arg, "$", name), call)
  }
  parts
}

#' A value for each node, from one for all, or one for inner nodes and one for leaves
#' @param values Vector.
#' @param leaf Logical, by node.
#' @noRd
by_node <- function(values, leaf) {
  rep_len(values, 2)[1 + leaf]
}

#' Draws the axis, branches, marks and labels of an exemplar tree
#' @param nodes Data frame from `dendrogram_nodes()`, with a `colour` for each.
#' @param labels Character, in the order of the leaves.
#' @param axis List from `objective_ticks()`.
#' @param settings List from `check_tree_settings()`.
#' @param given List of the user's graphical parameters.
#' @noRd
draw_objective_tree <- function(nodes, labels, axis, settings, given) {
  horiz <- settings$horiz
  size <- tree_label_size(labels, settings, given)
  if (size > 0 && (horiz || settings$leaflab == "perpendicular")) {
    old <- widen_margin(if (horiz) 4 else 1, labels, size)
    on.exit(graphics::par(old))
  }
  too_small <- size == 0 && settings$leaflab != "none"
  title <- if (too_small) paste(format_count(length(labels)), "leaves") else ""
  open_tree_plot(length(labels), max(1, nodes$y_end), title, axis, horiz, given)

  edges <- settings$edgePar
  width <- given[["lwd"]] %||% max(0.7, 1.3 * point_size(length(labels)))
  nodes <- with_corners(nodes, horiz)
  draw_segments(
    if (settings$type == "triangle") nodes else branch_segments(nodes),
    col = nodes$colour, lwd = by_node(edges[["lwd"]] %||% width, nodes$leaf),
    lty = by_node(edges[["lty"]] %||% given[["lty"]] %||% 1, nodes$leaf)
  )
  if (!is.null(settings$nodePar)) {
    draw_node_marks(nodes, settings$nodePar)
  }
  if (size > 0) {
    draw_leaf_labels(labels, size, settings)
  }
}

#' The size of the labels, or 0 for none
#' @inheritParams draw_objective_tree
#' @noRd
tree_label_size <- function(labels, settings, given) {
  chosen <- settings$nodePar[["lab.cex"]] %||% given[["cex"]]
  if (settings$leaflab == "none") {
    return(0)
  }
  if (!is.null(chosen)) {
    return(by_node(chosen, TRUE))
  }
  # Only the leaves within the user's limits need room.
  zoom <- given[[if (settings$horiz) "ylim" else "xlim"]]
  if (is.numeric(zoom) && !anyNA(zoom)) {
    labels <- labels[seq_len(max(1, min(length(labels), abs(diff(range(zoom))) + 1)))]
  }
  size <- leaf_label_size(labels, 1 + settings$horiz)
  if (settings$leaflab == "textlike" && !settings$horiz) {
    widest <- max(graphics::strwidth(paste0(labels, "xx"), "inches"))
    size <- min(size, graphics::par("pin")[1] / (1.08 * length(labels) * widest))
  }
  if (size < 0.3 && settings$fit_labels) 0 else max(0.3, size)
}

#' Opens the plot of a tree, and draws the axis of the objective
#' @param n,top Numbers: the count of leaves, and the greatest height.
#' @param title String: the title of the leaves.
#' @param horiz Logical: put the root on the left?
#' @inheritParams draw_objective_tree
#' @noRd
open_tree_plot <- function(n, top, title, axis, horiz, given) {
  limits <- if (horiz) list(c(top, 0), c(0.5, n + 0.5)) else list(c(0.5, n + 0.5), c(0, top))
  titles <- if (horiz) c("Merge objective", title) else c(title, "Merge objective")
  defaults <- list(
    main = "Cluster dendrogram", xlab = titles[[1]], ylab = titles[[2]],
    xlim = limits[[1]], ylim = limits[[2]], frame.plot = isTRUE(given[["bty"]] != "n")
  )
  # As in `plot.dendrogram()`, `xaxt` and `yaxt` turn with the tree.
  axes <- list(given[["xaxt"]] %||% "n", "n")
  names(axes) <- if (horiz) c("yaxt", "xaxt") else c("xaxt", "yaxt")
  open_plot(limits[[1]], limits[[2]], defaults, c(axes, given))
  if (length(axis$at) > 0 && !isFALSE(given[["axes"]]) && !identical(given[["yaxt"]], "n")) {
    styles <- c("las", "cex.axis", "col.axis", "font.axis", "family", "mgp", "tck", "tcl")
    do.call(graphics::axis, c(list(2 - horiz), axis, given[intersect(names(given), styles)]))
  }
}

#' Marks the nodes with symbols
#' @param nodes Data frame from `dendrogram_nodes()` and `with_corners()`.
#' @param style List: the checked `nodePar`.
#' @noRd
draw_node_marks <- function(nodes, style) {
  style <- utils::modifyList(list(pch = 1:2), style)
  style <- style[!startsWith(names(style), "lab.")]
  for (leaf in c(FALSE, TRUE)) {
    places <- nodes[nodes$leaf == leaf, c("x", "y")]
    do.call(graphics::points, c(places, lapply(style, by_node, leaf)))
  }
}

#' Writes the labels of the leaves that are in view
#' @param size Number from `tree_label_size()`.
#' @inheritParams draw_objective_tree
#' @noRd
draw_leaf_labels <- function(labels, size, settings) {
  horiz <- settings$horiz
  view <- range(graphics::par("usr")[if (horiz) 3:4 else 1:2])
  along <- which(seq_along(labels) >= view[1] & seq_along(labels) <= view[2])
  if (length(along) == 0) {
    return()
  }
  labels <- labels[along]
  style <- lapply(c(settings$nodePar, settings$edgePar), by_node, TRUE)
  places <- list(along, rep(-(settings$dLeaf %||% 0.015), length(along)))
  places <- if (horiz) rev(places) else places
  boxed <- settings$leaflab == "textlike"
  # Each label hangs from its place, or starts there if the tree is on its side.
  adjust <- if (horiz) c(0, 0.5) else if (boxed) c(0.5, 1) else c(1, 0.5)
  if (boxed) {
    draw_label_boxes(places, labels, size, adjust, style)
  }
  graphics::text(
    places[[1]], places[[2]], labels,
    adj = adjust, srt = if (horiz || boxed) 0 else 90, cex = size, xpd = NA,
    col = style[["lab.col"]], font = style[["lab.font"]]
  )
}

#' Draws a box where each horizontal label will be
#' @param places List of the labels' x and y.
#' @param adjust Two numbers, as `adj` of `text()`.
#' @param style List of the leaves' values in `edgePar`.
#' @inheritParams draw_leaf_labels
#' @noRd
draw_label_boxes <- function(places, labels, size, adjust, style) {
  width <- graphics::strwidth(labels, cex = size)
  height <- graphics::strheight("M", cex = size)
  pad <- 0.4 * c(graphics::strwidth("x", cex = size), height)
  left <- places[[1]] - adjust[1] * width
  bottom <- places[[2]] - adjust[2] * height
  graphics::rect(
    left - pad[1], bottom - pad[2], left + width + pad[1], bottom + height + pad[2],
    col = style[["p.col"]] %||% "white", border = style[["p.border"]] %||% "grey40",
    lwd = style[["p.lwd"]] %||% 1, lty = style[["p.lty"]] %||% 1, xpd = NA
  )
}
