#' Plot a convex clustering
#'
#' Draws the clusterpath, which is the route of each row's centroid as lambda grows, or the
#' dendrogram.
#'
#' @details
#' Data with more than two columns is shown on its first two principal components. One column is
#' shown against the steps of the path. A fit made with `save_clusterpath = FALSE` has no path, so
#' only its rows are drawn.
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
#' @param n_clusters,k Whole number or `NULL`, by either name: colour by this clustering, in place
#'   of `col`.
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
    picture <- clusterpath_picture(x)
  } else {
    tree <- fit_tree(x)
  }
  n <- x[["n"]]
  check_row_labels(labels, n)
  if (is.null(n_clusters %||% k)) {
    colouring <- row_colouring(col, n)
  } else if (is.null(col)) {
    groups <- fit_labels(x, n_clusters, k = k)
    colouring <- group_colouring(groups)
  } else {
    stop_clustrust("Give `col` or a number of clusters, not both.")
  }
  if (type == "path") {
    draw_clusterpath(picture, colouring, labels, graphical_parameters(...))
  } else {
    labels <- labels %||% if (n <= 80) fit_row_names(x) %||% seq_len(n)
    draw_dendrogram(tree, colouring, labels, "Penalty (lambda)", graphical_parameters(...))
  }
  invisible(x)
}

#' Refuses labels that are not one for each row
#' @param labels Any object: the user's, or `NULL`.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @noRd
check_row_labels <- function(labels, n, call = caller_env()) {
  if (!is.null(labels) && !(is.atomic(labels) && length(labels) == n)) {
    stop_wanted(labels, paste("a vector with a label for each of the", n, "rows"), "labels", call)
  }
}

#' Draws the routes of the centroids with base graphics
#' @param picture List from `clusterpath_picture()`.
#' @param colouring List from `row_colouring()`.
#' @param labels Vector with a label for each row, or `NULL`.
#' @param given List of the user's graphical parameters.
#' @noRd
draw_clusterpath <- function(picture, colouring, labels, given) {
  rows <- picture$rows
  path <- picture$segments
  defaults <- list(xlab = picture$labels[1], ylab = picture$labels[2], asp = picture$aspect)
  open_plot(c(rows[, 1], path[, 3]), c(rows[, 2], path[, 4]), defaults, given)

  size <- point_size(nrow(rows))
  width <- given[["lwd"]] %||% size
  # The trunk goes over the rows, which would hide it in large data; the twigs go under them.
  draw_segments <- function(shown, colour, width) {
    part <- path[shown, , drop = FALSE]
    graphics::segments(part[, 1], part[, 2], part[, 3], part[, 4], col = colour, lwd = width)
  }
  trunk <- path[, 5] <= min(50, nrow(rows) / 10)
  draw_segments(!trunk, "grey65", width)
  graphics::points(
    rows,
    col = colouring$colours[colouring$group], pch = given[["pch"]] %||% 16,
    cex = given[["cex"]] %||% size
  )
  draw_segments(trunk, "grey25", max(1, width))
  if (!is.null(labels)) {
    graphics::text(rows, labels = as.character(labels), pos = 3, offset = 0.3, cex = 0.7, xpd = NA)
  }
  draw_legend(colouring)
}
