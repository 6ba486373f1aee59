#' Plot any result with ggplot2 or plotly
#'
#' [ggplot2::autoplot()] draws a result as a ggplot, to which you can add layers and themes, or as a
#' widget. For the results of [CARP()], [CBASS()] and their `lambda_grid` forms, it is the same as
#' `plot()`. For [find_clusters()], see [plot.found_clusters()].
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
#' @param n_clusters,k Whole number or `NULL`, by either name: the number of clusters to colour. An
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
  groups <- if (!is.null(n_clusters %||% k)) fit_labels(object, n_clusters, k = k)
  build <- if (type == "path") clusterpath_picture else lambda_tree_picture
  picture <- build(object, groups, still_limits(interactive))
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
    sizes_picture(object)
  } else {
    exemplar_picture(object, X, still_limits(interactive))
  }
  show_picture(picture, interactive)
}

#' @rdname autoplot-methods
#' @exportS3Method ggplot2::autoplot
autoplot.kmedians <- function(object, ..., interactive = FALSE, n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  object <- check_kmedians(object)
  check_only_count(n_clusters, k, length(object$size), refit_kmedians_hint)
  interactive <- check_flag(interactive)
  picture <- kmedians_picture(object, still_limits(interactive))
  show_picture(picture, interactive)
}
