#' Plot a tree of clusterings with exemplars
#'
#' Without data, draws the dendrogram, whose axis is the merge objective. With data, draws one level
#' as [plot.ExClust()] does.
#'
#' @details
#' To add to the dendrogram, note that its leaves stand at 1, 2 and so on, and that its heights run
#' from 0 to 1, as in [as.dendrogram()][as.hclust.AggExResult]. Only the axis shows the objective.
#'
#' @section Choosing the parameters:
#' Look for long branches, and give their count as `k`. Leaves are labelled while the labels are
#' large enough to read; `horiz = TRUE` suits long ones.
#'
#' @param x An [AggExResult-class] object.
#' @param y Numeric matrix, data frame or vector, with a row for each row that was clustered.
#' @param k,h Numbers that choose a level, as in [cutree()]; `NA` for none. Its cluster `i` has the
#'   colour `rainbow(k)[i]`. With data, the default is the level with the most clusters.
#' @param ... Graphical parameters, such as `main`, `xlab`, `xlim`, `col` or `lwd`. `yaxt = "n"`
#'   leaves out the axis. With data, also the arguments of [plot.ExClust()].
#' @param ticks Whole number of ticks on the axis.
#' @param digits Whole number of significant digits in their labels.
#' @param base Number from 0 to 1: the height of the first merge, as a share of the whole.
#' @param showSamples Logical: if the leaves are clusters, fan them out into their rows?
#' @param horiz Logical: put the root on the left?
#' @param n_clusters Whole number: another name for `k`.
#' @param type String: `"rectangle"` or `"triangle"`, the shape of the branches.
#' @param center Logical: put each node over the middle of its leaves, not of its two children?
#' @param edge.root Logical: draw a branch above the root?
#' @param nodePar List or `NULL`, as for [plot.dendrogram()]: `pch`, `cex`, `col`, `bg` and `xpd`
#'   mark the nodes, and `lab.cex`, `lab.col` and `lab.font` style the labels. Each has one value,
#'   or one for inner nodes and one for leaves. `pch = NA` draws no marks.
#' @param edgePar List: `col`, `lty` and `lwd` of the branches, likewise. The clusters of a level
#'   keep their colours. `p.col`, `p.border`, `p.lwd` and `p.lty` style `"textlike"` labels' boxes.
#' @param leaflab String: `"perpendicular"` labels, `"textlike"` ones, which are horizontal and
#'   in boxes, or `"none"`.
#' @param dLeaf Number or `NULL`: the distance from a leaf to its label, as a height.
#' @return Invisibly, the [dendrogram], or with data the [ExClust-class] object that was drawn.
#' @examples
#' X <- scale(USArrests)
#' tree <- aggExCluster(negDistMat(r = 2), X)
#' plot(tree, k = 4, horiz = TRUE)
#' plot(tree, nodePar = list(pch = NA, lab.col = "navy"), edgePar = list(lty = 1:2))
#' plot(tree, X[, c("Murder", "UrbanPop")], k = 4)
#' @export
plot.AggExResult <- function(x, y, k = NA, h = NA, ..., ticks = 4, digits = 2, base = 0.05,
                             showSamples = FALSE, horiz = FALSE, n_clusters = NULL,
                             type = c("rectangle", "triangle"), center = FALSE, edge.root = FALSE,
                             nodePar = NULL, edgePar = list(),
                             leaflab = c("perpendicular", "textlike", "none"), dLeaf = NULL) {
  x <- as_own_result(x, c("clusters", if (missing(y) || !is_unset(h)) "height"))
  k <- either_count(n_clusters, if (!is_unset(k)) k)
  k <- level_of_cut(x, k, h)
  options <- setdiff(names(formals(plot.AggExResult)), c("x", "y", "k", "h", "...", "n_clusters"))
  if (!missing(y)) {
    unused <- intersect(names(match.call()), options)
    if (length(unused) > 0) {
      stop_clustrust("`", unused[1], "` is for the dendrogram, so it does not go with `y`.")
    }
    level <- tree_level(x, k %||% x@maxNoClusters)
    plot(level, y, ...)
    return(invisible(level))
  }
  # Scripts for apcluster can shorten these names, but R matches no short name after the dots.
  given <- graphical_parameters(...)
  full <- options[pmatch(rlang::names2(given), options)]
  settings <- mget(options, current_env())
  settings[full[!is.na(full)]] <- given[!is.na(full)]
  settings$fit_labels <- missing(leaflab) && !"leaflab" %in% full
  settings <- check_tree_settings(settings)
  invisible(plot_exemplar_tree(x, k, settings, given[is.na(full)]))
}

#' Checks the settings of a dendrogram
#' @param settings List of the user's arguments to `plot.AggExResult()`, by their full names.
#' @inheritParams shared_arguments
#' @noRd
check_tree_settings <- function(settings, call = caller_env()) {
  for (name in c("showSamples", "horiz", "center", "edge.root")) {
    settings[[name]] <- check_loose_flag(settings[[name]], name, call)
  }
  for (name in c("type", "leaflab")) {
    choices <- eval(formals(plot.AggExResult)[[name]])
    settings[[name]] <- check_choice(settings[[name]], choices, TRUE, name, call)
  }
  for (name in c("nodePar", "edgePar")) {
    settings[[name]] <- check_node_style(settings[[name]], name, call)
  }
  settings$ticks <- ceiling(check_number(settings$ticks, 0, 1000, arg = "ticks", call = call))
  settings$digits <- round(check_number(settings$digits, 1, 22, arg = "digits", call = call))
  if (!is.null(settings$dLeaf)) {
    check_number(settings$dLeaf, arg = "dLeaf", call = call)
  }
  settings
}

#' Draws the dendrogram of a tree, and returns it as a `dendrogram`
#' @param x An `AggExResult` object.
#' @param k Whole number or `NULL`: the level to colour.
#' @param settings List from `check_tree_settings()`.
#' @param given List of the user's graphical parameters.
#' @inheritParams shared_arguments
#' @noRd
plot_exemplar_tree <- function(x, k, settings, given, call = caller_env()) {
  tree <- scaled_tree(x, settings$base, call)
  leaves <- tree_leaves(x)
  groups <- rep(1L, tree$n)
  if (!is.null(k)) {
    groups <- cluster_numbers(level_clusters(x, k, call), x@l)[vapply(leaves, `[`, numeric(1), 1)]
  }
  if (settings$showSamples) {
    labels <- result_row_names(x) %||% as.character(seq_len(x@l))
  } else {
    check_slots(x, "labels", call)
    labels <- if (length(x@labels) > 0) x@labels else as.character(seq_len(tree$n))
    leaves <- as.list(seq_len(tree$n))
  }
  nodes <- dendrogram_nodes(tree, leaves, groups, settings)
  colours <- given[["col"]] %||% if (is.null(k)) "grey20" else grDevices::rainbow(k)
  nodes$colour <- given_colours(colours, k %||% 1, call = call)[nodes$group]
  plain <- is.na(nodes$group) | (is.null(k) && !is.null(settings$edgePar[["col"]]))
  nodes$colour[plain] <- by_node(settings$edgePar[["col"]] %||% "grey40", nodes$leaf[plain])
  axis <- objective_ticks(tree, settings$ticks, settings$digits)
  draw_objective_tree(nodes, labels[unlist(leaves[tree$order])], axis, settings, given)
  nest_tree(tree, leaves, labels, settings$base / 2)
}

#' The ticks of the axis, which show the objective at some heights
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
