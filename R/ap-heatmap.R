#' Heat map of similarities, by cluster
#'
#' Draws a similarity matrix with the rows of each cluster together, in the order of a tree of
#' [aggExCluster()]. Anything but a clustering with exemplars goes to the function that this one
#' masks, which is usually [stats::heatmap()].
#'
#' @details
#' Forbidden pairs are grey. The columns of a leveraged run are its selected rows, and have no
#' dendrogram. Beyond 1,500 rows or columns, that many are drawn, evenly spaced.
#'
#' @section Choosing the parameters:
#' Good clusters show as bright squares on the diagonal. If a few distant rows take up most of the
#' colours, narrow the range with `zlim`: values beyond it get the colour of its ends.
#'
#' @param x An [APResult-class], [ExClust-class] or [AggExResult-class] object.
#' @param y The similarity matrix, dense or sparse, or any input that was fitted. It can be left out
#'   if `x` kept the matrix, or holds its data, as a fit of [affinity_propagation()] does.
#' @param Rowv,Colv `FALSE` or `NA` leaves out the dendrogram of the rows or columns.
#' @param sideColors Colours of the bars that mark the leaves of the tree, from top to bottom and
#'   recycled. `NA` gives no bars, and `NULL` gives bars if the leaves are clusters: cluster `i`
#'   of `k` has the colour `rainbow(k)[i]`.
#' @param col Vector of colours, from low to high similarity.
#' @param base Number from 0 to 1: the height of the first merge, as a share of the whole.
#' @param add.expr Code to run once the cells are drawn. As in [image()] and in apcluster, row `i`
#'   from the bottom and column `j` from the left are at the point (`j`, `i`). The first row is
#'   drawn at the top, so row `i` of `n` in the tree's order is at the height `n + 1 - i`.
#' @param margins Two or three numbers: the lines of text for the column labels, the row labels and
#'   the labels of the legend.
#' @param cexRow,cexCol Numbers: the size of the labels, or 0 for none. `NULL` fits them to the
#'   space, and leaves them out if they would be too small to read.
#' @param main String or expression: the title.
#' @param dendScale Number above 0 and at most 2: the relative size of the dendrograms.
#' @param barScale Number above 0 and at most 4: the relative width of the bars.
#' @param legend String: `"col"` adds a key to the colours.
#' @param ... For a flat result, the arguments of the method for trees. That method passes them to
#'   [image()]: `zlim`, `breaks`, `xlab` and so on.
#' @return Invisibly: for a flat result, its [AggExResult-class] tree. For a tree, its [dendrogram]
#'   with row numbers as labels, or `NULL` if none was drawn.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' heatmap(fit, legend = "col")
#' heatmap(fit, Colv = FALSE, col = hcl.colors(64), zlim = c(-15, 0))
#' heatmap(affinity_propagation(scale(USArrests), seed = 1))
#' @aliases heatmap-methods
#' @export
heatmap <- function(x, y, ...) {
  if (missing(x)) {
    if (!missing(y)) {
      return(other_heatmap(parent.frame())(y, ...))
    }
    # Another package's function may have another name for its first argument.
    if (...length() == 0 || identical(masked_heatmap(), stats::heatmap)) {
      stop_wanted(x, "a clustering result or a matrix", "x", current_env())
    }
    return(other_heatmap(parent.frame())(...))
  }
  UseMethod("heatmap")
}

#' @export
heatmap.default <- function(x, y, ...) {
  draw <- other_heatmap(parent.frame())
  if (missing(y)) {
    return(draw(x, ...))
  }
  # The other function need not call its second argument `y`.
  written <- match.call(function(...) NULL, sys.call(), envir = parent.frame())
  if ("y" %in% names(written)) draw(x, y = y, ...) else draw(x, y, ...)
}

#' Calls the masked `heatmap()` as if from the user's frame
#'
#' `stats::heatmap()` evaluates `add.expr` where it was called, which must see the user's variables.
#'
#' @param env Environment: the user's frame.
#' @noRd
other_heatmap <- function(env) {
  rlang::set_env(function(...) heatmap(...), rlang::env(env, heatmap = masked_heatmap()))
}

#' The `heatmap()` that the user would get without clustrust
#' @noRd
masked_heatmap <- function() {
  masked_function("heatmap") %||% stats::heatmap
}

#' @rdname heatmap
#' @export
heatmap.ExClust <- function(x, y, ...) {
  x <- as_own_result(x, "clusters")
  y <- heatmap_similarities(x, y)
  # A lone cluster has nothing to merge, which is no fault in a heat map.
  tree <- if (length(x) == 1) suppressWarnings(aggExCluster(y, x)) else aggExCluster(y, x)
  heatmap(tree, y, ...)
  invisible(tree)
}

#' @rdname heatmap
#' @export
heatmap.AggExResult <- function(x, y, Rowv = TRUE, Colv = TRUE, sideColors = NULL,
                                col = grDevices::heat.colors(12), base = 0.05, add.expr,
                                margins = c(5, 5, 2), cexRow = NULL, cexCol = NULL, main = NULL,
                                dendScale = 1, barScale = 1, legend = c("none", "col"), ...) {
  x <- as_own_result(x, c("clusters", "height"))
  y <- heatmap_similarities(x, y)
  tree <- scaled_tree(x, base)
  leaves <- tree_leaves(x)
  square <- nrow(y) == ncol(y)
  wanted <- function(side) !is_unset(side %||% TRUE) && !isFALSE(side) && tree$n > 1
  trees <- c(wanted(Rowv), wanted(Colv) && square)
  if (!length(check_non_negative(margins)) %in% 2:3) {
    stop_wanted(margins, "two or three numbers", "margins", current_env())
  }

  rows <- unlist(leaves[tree$order], use.names = FALSE)
  candidates <- if (square) seq_len(x@l) else x@sel
  columns <- order(match(candidates, rows))
  names <- rownames(y) %||% result_row_names(x) %||% seq_len(x@l)
  colours <- leaf_colours(sideColors, tree, x@l)[cluster_numbers(leaves, x@l)]
  branches <- fanned_branches(tree, leaves, rep(1L, tree$n), base / 2)
  side <- function(members, has_tree, cex, arg, call = caller_env()) {
    list(
      labels = names[members], colours = colours[members], branches = if (has_tree) branches,
      cex = if (!is.null(cex)) check_number(cex, 0, arg = arg, call = call)
    )
  }
  sides <- list(
    rows = side(rows, trees[1], cexRow, "cexRow"),
    columns = side(candidates[columns], trees[2], cexCol, "cexCol")
  )
  col <- col %||% grDevices::heat.colors(12)
  style <- list(
    col = given_colours(col, max(1, length(col))), main = check_title(main),
    margins = c(margins, 2)[1:3],
    tree = check_number(dendScale, above = 0, max = 2),
    bar = check_number(barScale, above = 0, max = 4),
    key = check_choice(legend, c("none", "col"), partial = TRUE) == "col"
  )
  draw_heatmap(heatmap_cells(y, rows, columns), sides, style, list(...), add.expr)
  invisible(if (any(trees)) as.dendrogram(x, base, useNames = FALSE))
}

#' The similarities to draw, which stay sparse if they are
#' @param x An `ExClust` or `AggExResult` object.
#' @param y Any object: the user's similarities. It may be missing.
#' @inheritParams shared_arguments
#' @noRd
heatmap_similarities <- function(x, y, call = caller_env()) {
  if (length(x) == 0) {
    stop_clustrust("This result has no clusters to draw.", call = call)
  }
  result_similarities(x, if (!missing(y)) y, call)
}

#' The colours of the side bars
#' @param colours Any object: the user's `sideColors`.
#' @param tree List from `as_merge_tree()`.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @return A colour for each leaf, or `NULL` for no bars.
#' @noRd
leaf_colours <- function(colours, tree, n, call = caller_env()) {
  if (!is_unset(colours)) {
    given_colours(colours, tree$n, "sideColors", call)[order(tree$order)]
  } else if (is.null(colours) && tree$n < n) {
    grDevices::rainbow(tree$n)
  }
}

#' The cells to draw, which are no more than a page can show
#' @param s Matrix, base or sparse.
#' @param rows,columns Integer: their order.
#' @return Base matrix, with `NA` for forbidden pairs.
#' @noRd
heatmap_cells <- function(s, rows, columns) {
  rows <- evenly_spaced(rows, 1500)
  columns <- evenly_spaced(columns, 1500)
  if (is_sparse_matrix(s)) {
    entries <- stored_entries(s)
    at <- cbind(match(entries$i, rows), match(entries$j, columns))
    shown <- stats::complete.cases(at)
    cells <- matrix(NA_real_, length(rows), length(columns))
    cells[at[shown, , drop = FALSE]] <- entries$x[shown]
  } else {
    cells <- s[rows, columns, drop = FALSE]
  }
  replace(cells, !is.finite(cells), NA)
}
