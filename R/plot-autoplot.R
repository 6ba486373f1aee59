#' Plot any result with ggplot2 or plotly
#'
#' Methods for [ggplot2::autoplot()]. For the results of [CARP()], [CBASS()] and their `lambda_grid`
#' forms, it is the same as `plot()`. For [find_clusters()], see [plot.found_clusters()].
#'
#' @details
#' Data with more than two columns is shown on its first two principal components. Large data is
#' thinned, and a caption says so. A fit of [affinity_propagation()] holds its data. For an
#' `APResult` that does not, give `data`, or the plot shows the sizes of the clusters.
#'
#' @section Choosing the parameters:
#' Use `interactive = TRUE` to find out which row a point is: hovering shows its name. For a
#' `cvxclust` fit, look for long branches in the dendrogram, and give that count as `n_clusters`.
#'
#' @param object A [cvxclust], [`CARP`][CARP-result], [`CBASS`][CBASS-result], [ConvexClustering],
#'   [ConvexBiClustering], [APResult-class] or [kmedians()] result.
#' @param ... Where this is the same as `plot()`, its arguments. Otherwise it must be empty.
#' @param type String: `"path"` or `"dendrogram"`.
#' @param n_clusters,k Whole number or `NULL`, by either name: colour by this clustering. An
#'   `APResult` or a `kmedians` fit has one clustering, so it must be that count.
#' @param data Numeric matrix, data frame or vector, with a row for each row that was clustered.
#' @param interactive Flag: give a plotly widget, with zoom and hover labels?
#' @return A ggplot object, or a plotly widget.
#' @examples
#' X <- scale(USArrests)
#' ggplot2::autoplot(convex_clusterpath(X, sparse_weights(X, 5, 1)), n_clusters = 4)
#' ggplot2::autoplot(apcluster(negDistMat(r = 2), X, q = 0), X)
#' ggplot2::autoplot(affinity_propagation(X, n_clusters = 3, seed = 1))
#' ggplot2::autoplot(kmedians(X, 4, seed = 1)) + ggplot2::ggtitle("Four groups of states")
#' @name autoplot-methods
NULL

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.CARP <- function(object, ..., interactive = FALSE) {
  plot.CARP(object, ..., interactive = interactive)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.CBASS <- function(object, ..., interactive = FALSE) {
  plot.CBASS(object, ..., interactive = interactive)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.ConvexClustering <- function(object, ...) {
  plot.ConvexClustering(object, ...)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.ConvexBiClustering <- function(object, ..., interactive = FALSE) {
  plot.ConvexBiClustering(object, ..., interactive = interactive)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.cvxclust <- function(object, ..., type = c("path", "dendrogram"), n_clusters = NULL,
                              interactive = FALSE, k = NULL) {
  check_no_dots(...)
  type <- check_choice(type, c("path", "dendrogram"))
  interactive <- check_flag(interactive)
  limits <- still_limits(interactive)
  groups <- if (!is.null(n_clusters %||% k)) fit_labels(object, n_clusters, k = k)
  if (type == "dendrogram") {
    tree <- fit_tree(object)
    labels <- fit_row_names(object) %||% as.character(seq_len(tree$n))
    return(show_picture(lambda_tree_picture(tree, groups, labels, limits), interactive))
  }
  n <- nrow(clusterpath_start(object))
  # These paths have hundreds of steps, so fewer rows fit. The tree helps only to choose them.
  most <- limits$points / 2
  along <- if (n > most) fit_merges(object)$order else seq_len(n)
  shown <- shown_rows(along, groups, most)
  found <- clusterpath_picture(object, shown = shown)
  picture <- scatter_picture(found$rows, shown, n, groups, fit_row_names(object), found$labels)
  picture$segments <- stats::setNames(as.data.frame(found$segments), names(picture$segments))
  show_picture(picture, interactive)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.APResult <- function(object, data = NULL, ..., interactive = FALSE, n_clusters = NULL,
                              k = NULL) {
  check_no_dots(...)
  object <- as_own_result(object, c("clusters", "exemplars"))
  check_only_count(n_clusters, k, length(object), refit_ap_hint)
  interactive <- check_flag(interactive)
  if (length(object) == 0) {
    stop_clustrust("This run found no exemplar, so it has no clusters to plot.")
  }
  X <- if (is.null(data)) held_rows(object) else given_rows(object, data)
  picture <- if (is.null(X)) {
    list(
      form = "sizes", sizes = unname(lengths(object@clusters)),
      labels = result_row_names(object)[object@exemplars] %||% paste("Row", object@exemplars),
      caption = "Give `data` to see the rows."
    )
  } else {
    exemplar_picture(object, X, still_limits(interactive), current_env())
  }
  show_picture(picture, interactive)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.kmedians <- function(object, ..., interactive = FALSE, n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  object <- check_kmedians(object)
  check_only_count(n_clusters, k, length(object$size), refit_kmedians_hint)
  groups <- object$cluster
  interactive <- check_flag(interactive)
  found <- kmedians_picture(object)
  shown <- shown_rows(seq_along(groups), groups, still_limits(interactive)$points)
  picture <- scatter_picture(
    found$rows[shown, , drop = FALSE], shown, length(groups), groups, names(groups), found$labels
  )
  picture$centres <- data.frame(x = found$centres[, 1], y = found$centres[, 2])
  picture$marks <- "centres"
  show_picture(picture, interactive)
}

#' A picture of routes that has only its rows so far
#' @param xy Matrix: where the shown rows are.
#' @param shown Integer: their numbers.
#' @param n Number of all rows.
#' @param groups,labels Integer and character by row, or `NULL`.
#' @param axes Two strings.
#' @noRd
scatter_picture <- function(xy, shown, n, groups, labels, axes) {
  none <- numeric()
  list(
    form = "routes",
    rows = data.frame(
      x = unname(xy[, 1]), y = unname(xy[, 2]), group = unname(groups[shown]) %||% NA_integer_,
      label = labels[shown] %||% NA_character_, row = shown
    ),
    segments = data.frame(x = none, y = none, x_end = none, y_end = none, routes = none),
    k = if (!is.null(groups)) max(groups, na.rm = TRUE),
    axes = axes, caption = thinned_caption(length(shown), n, "row")
  )
}

#' Checks the data that the user gives with a fit, and leaves out its column of IDs
#' @param fit An `APResult` object.
#' @param data Any object.
#' @inheritParams shared_arguments
#' @return Matrix, base or sparse.
#' @noRd
given_rows <- function(fit, data, call = caller_env()) {
  key <- if (is.list(fit@recipe)) fit@recipe[["key"]]
  if (rlang::is_string(key, colnames(data) %||% character())) {
    data <- take_columns(data, colnames(data) != key)
  }
  X <- as_data_matrix(without_text_columns(data), "data", call, keep_sparse = TRUE)
  if (nrow(X) != fit@l) {
    stop_clustrust(
      "`data` has ", count_of(nrow(X), "row"), ", but the result has ", format_count(fit@l), ".",
      call = call
    )
  }
  X
}

#' Each row with a line to its exemplar
#' @param fit An `APResult` object.
#' @param X Matrix, base or sparse, with a row for each of its rows.
#' @param limits List: an element of `picture_limits`.
#' @inheritParams shared_arguments
#' @noRd
exemplar_picture <- function(fit, X, limits, call) {
  groups <- clusters(fit)
  xy <- cbind(rows_in_plane(X, call), Cluster = groups)
  axes <- colnames(xy)
  xy <- unname(xy)
  shown <- shown_rows(seq_along(groups), groups, limits$points)
  picture <- scatter_picture(
    xy[shown, , drop = FALSE], shown, nrow(X), groups, names(groups) %||% rownames(X), axes
  )
  ends <- fit@exemplars[groups[shown]]
  picture$segments <- stats::na.omit(data.frame(
    x = xy[shown, 1], y = xy[shown, 2], x_end = xy[ends, 1], y_end = xy[ends, 2], routes = Inf
  ))
  picture$centres <- data.frame(x = xy[fit@exemplars, 1], y = xy[fit@exemplars, 2])
  picture$marks <- "exemplars"
  picture
}

#' The dendrogram of a `cvxclust` fit, on a log scale if its lambdas span a wide range
#' @param tree List from `fit_tree()`. The others are as in `scatter_picture()`.
#' @noRd
lambda_tree_picture <- function(tree, groups, labels, limits) {
  heights <- tree$height[tree$height > 0]
  picture <- branch_picture(tree, labels, "Penalty (lambda)", limits)
  if (length(heights) > 0 && max(heights) > 50 * stats::median(heights)) {
    picture$log_unit <- max(stats::median(heights), 1e-300 * max(heights))
  }
  if (is.null(groups)) picture else cut_branches(picture, tree, max(groups), groups)
}
