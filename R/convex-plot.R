#' Plot a convex clustering
#'
#' Draws the clusterpath, which shows how each row's centroid moves as lambda grows, or the
#' dendrogram.
#'
#' @details
#' Data with more than two columns is shown on its first two principal components. One column is
#' shown against the steps of the path. A fit made with `save_clusterpath = FALSE` has no path, so
#' only its rows are drawn. Paths are darker where few of them remain.
#'
#' The dendrogram also shows trees that stop short of one cluster. Its axis is logarithmic when the
#' lambdas span a wide range; `log = "y"` or `log = ""` overrules that.
#'
#' @section Choosing the parameters:
#' Draw the dendrogram first and look for long branches. Then give that count as `n_clusters`, to
#' see the clusters on the path.
#'
#' @param x A [cvxclust] object.
#' @param col Vector with a colour or a group for each row, such as the result of [clusters()].
#'   Whole numbers and factors pick from [palette()], as in any base plot, and 0 and `NA` are light
#'   grey. Other groups get colours that suit colour-blind readers.
#' @param labels Vector with a label for each row, or `NULL`. A dendrogram of up to 80 rows shows
#'   the row names by default.
#' @param ... Graphical parameters, such as `main`, `xlab`, `cex`, `pch` or `lwd`.
#' @param type String: `"path"` or `"dendrogram"`.
#' @param n_clusters,k Whole number or `NULL`, by either name: the number of clusters to colour, in
#'   place of `col`.
#' @return `x`, invisibly.
#' @examples
#' X <- scale(USArrests)
#' fit <- convex_clusterpath(X, sparse_weights(X, 5, 1))
#' plot(fit, type = "dendrogram", n_clusters = 4)
#' plot(fit, col = state.region, labels = state.abb)
#' @export
plot.cvxclust <- function(x, col = NULL, labels = NULL, ..., type = c("path", "dendrogram"),
                          n_clusters = NULL, k = NULL) {
  type <- check_choice(type, c("path", "dendrogram"))
  if (type == "path") {
    picture <- clusterpath_picture(x, NULL, picture_limits$none)
  } else {
    tree <- fit_tree(x)
  }
  check_row_styles(col, labels, n_clusters %||% k, x[["n"]])
  if (is.null(n_clusters %||% k)) {
    colouring <- row_colouring(col, x[["n"]])
  } else {
    groups <- fit_labels(x, n_clusters, k = k)
    colouring <- cluster_colouring(NULL, groups, cluster_palette(max(groups)))
  }
  given <- graphical_parameters(...)
  if (type == "path") {
    draw_scatter(picture, colouring, labels, given, asp = picture$aspect)
  } else {
    names <- as.character(labels %||% fit_row_names(x) %||% seq_len(tree$n))[tree$order]
    leaves <- named_axis(names, count_of(tree$n, "row"), always = !is.null(labels))
    draw_lambda_tree(tree, leaves, colouring, given)
  }
  invisible(x)
}

#' Draws every branch of a tree. Its log axis is that of base graphics, so scripts can add to it.
#' @param tree List from `fit_tree()`.
#' @param leaves List from `named_axis()`.
#' @inheritParams draw_scatter
#' @noRd
draw_lambda_tree <- function(tree, leaves, colouring, given) {
  heights <- tree$height[tree$height > 0]
  axes <- given[["log"]] %||% if (spans_wide_range(heights)) "y" else ""
  on_log <- length(heights) > 0 && grepl("y", axes)
  # The earliest merges are too fine to see, and would take most of a log axis.
  hidden <- max(0.02, 1 - 2000 / length(heights))
  bottom <- if (on_log) stats::quantile(heights, hidden, type = 1, names = FALSE) / 2 else 0
  picture <- branch_picture(tree_branches(tree, colouring$group, bottom), leaves, lambda_title)
  draw_dendrogram(picture, colouring, given, log = if (on_log) "y" else "", las = 0)
}
