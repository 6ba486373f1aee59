#' Plot a tree of clusterings with exemplars
#'
#' Without data, draws the dendrogram, whose axis is the merge objective. With data, draws one level
#' as [plot.ExClust()] does.
#'
#' @section Choosing the parameters:
#' Look for long branches, and give their count as `k`. Leaves are labelled while the labels are
#' large enough to read; `horiz = TRUE` suits long ones.
#'
#' @param x An [AggExResult-class] object.
#' @param y Numeric matrix, data frame or vector, with a row for each row that was clustered.
#' @param k,h Numbers that choose a level, as in [cutree()]; `NA` for none. They colour a
#'   dendrogram. With data, the default is the level with the most clusters.
#' @param ... Graphical parameters, such as `main`, `xlab`, `ylab`, `col` or `lwd`. With data, also
#'   the arguments of [plot.ExClust()].
#' @param ticks Whole number of ticks on the axis.
#' @param digits Whole number of significant digits in their labels.
#' @param base Number from 0 to 1: the height of the first merge, as a share of the whole.
#' @param showSamples Logical: if the leaves are clusters, fan them out into their rows?
#' @param horiz Logical: put the root on the left?
#' @return Invisibly, the [dendrogram], or with data the [ExClust-class] object that was drawn.
#' @examples
#' X <- scale(USArrests)
#' tree <- aggExCluster(negDistMat(r = 2), X)
#' plot(tree, k = 4, horiz = TRUE)
#' plot(tree, X[, c("Murder", "UrbanPop")], k = 4)
#' @export
plot.AggExResult <- function(x, y, k = NA, h = NA, ..., ticks = 4, digits = 2, base = 0.05,
                             showSamples = FALSE, horiz = FALSE) {
  x <- as_own_result(x)
  k <- level_of_cut(x, k, h)
  tree <- scaled_tree(x, base)
  if (!missing(y)) {
    unused <- intersect(names(match.call()), c("ticks", "digits", "base", "showSamples", "horiz"))
    if (length(unused) > 0) {
      stop_clustrust("`", unused[1], "` is for the dendrogram, so it does not go with `y`.")
    }
    level <- tree_level(x, k %||% tree$n)
    plot(level, y, ...)
    return(invisible(level))
  }
  axis <- objective_ticks(tree, check_count(ticks, 0, 1000), check_count(digits, 1, 22))
  leaves <- tree_leaves(x)
  members <- level_clusters(x, k %||% 1)
  groups <- cluster_numbers(members, x@l)[vapply(leaves, `[`, numeric(1), 1)]
  if (check_flag(showSamples)) {
    labels <- result_row_names(x) %||% as.character(seq_len(x@l))
  } else {
    labels <- if (length(x@labels) > 0) x@labels else as.character(seq_len(tree$n))
    leaves <- as.list(seq_len(tree$n))
  }
  given <- list(...)
  colours <- given_colours(given[["col"]] %||% if (is.null(k)) "grey20", k %||% 1)
  draw_objective_tree(
    fanned_branches(tree, leaves, groups, base / 2), labels[unlist(leaves[tree$order])],
    colours, axis, check_flag(horiz), given
  )
  invisible(nest_tree(tree, leaves, labels, base / 2))
}

#' @param tree List from `scaled_tree()`.
#' @param count,digits Whole numbers: how many ticks, and how precise their labels are.
#' @return List of `at` and `labels`.
#' @noRd
objective_ticks <- function(tree, count, digits) {
  ends <- tree$objective
  most <- if (isTRUE(ends[1] > ends[2])) count else length(unique(ends))
  share <- seq(0, 1, length.out = min(count, most))
  forbidden <- count > 0 && any(tree$height > tree$span[2])
  list(
    at = c(tree$span[1] + share * diff(tree$span), if (forbidden) 1),
    labels = as.character(c(signif(ends[1] + share * diff(ends), digits), if (forbidden) -Inf))
  )
}

#' @param branches Data frame from `fanned_branches()`.
#' @param labels Character, in the order of the leaves.
#' @param colours Vector: a colour for each group.
#' @param axis List from `objective_ticks()`.
#' @param horiz Logical: put the root on the left?
#' @param given List of the user's graphical parameters.
#' @noRd
draw_objective_tree <- function(branches, labels, colours, axis, horiz, given) {
  n <- length(labels)
  size <- given[["cex"]] %||% leaf_label_size(labels, 1 + horiz)
  labelled <- size >= 0.3 || !is.null(given[["cex"]])
  side <- if (horiz) 4 else 1
  margins <- graphics::par("mai")
  if (labelled) {
    needed <- max(graphics::strwidth(labels, "inches", size)) + 0.2
    old <- set_margins(replace(margins, side, max(margins[side], needed)))
    on.exit(graphics::par(old))
  }
  titles <- list(if (labelled) "" else paste(format_count(n), "leaves"), "Merge objective")
  limits <- list(c(0.5, n + 0.5), c(0, 1))
  if (horiz) {
    titles <- rev(titles)
    limits <- lapply(rev(limits), rev)
  }
  defaults <- list(
    main = "Cluster dendrogram", xlab = titles[[1]], ylab = titles[[2]],
    xlim = limits[[1]], ylim = limits[[2]], xaxt = "n", yaxt = "n", bty = "n"
  )
  open_plot(limits[[1]], limits[[2]], defaults, given)
  draw_branches(
    branches, horiz,
    col = ifelse(is.na(branches$group), "grey40", colours[branches$group]),
    lwd = given[["lwd"]] %||% max(0.7, 1.3 * point_size(n)), lty = given[["lty"]] %||% 1
  )
  if (length(axis$at) > 0 && !isFALSE(given[["axes"]])) {
    style <- given[intersect(names(given), c("las", "cex.axis", "col.axis"))]
    do.call(graphics::axis, c(list(if (horiz) 1 else 2), axis, style))
  }
  if (labelled && horiz) {
    graphics::text(-0.015, seq_len(n), labels, adj = c(0, 0.5), cex = size, xpd = NA)
  } else if (labelled) {
    graphics::text(seq_len(n), -0.015, labels, srt = 90, adj = c(1, 0.5), cex = size, xpd = NA)
  }
}
