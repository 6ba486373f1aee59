# The pictures of a `cvxclust` fit.

#' The picture of the rows and the paths of their centroids
#'
#' @param fit A `cvxclust` object.
#' @param groups Integer by row, or `NULL`.
#' @param limits List: an element of `picture_limits`.
#' @inheritParams shared_arguments
#' @return A picture, with the `aspect` ratio that keeps distances true.
#' @noRd
clusterpath_picture <- function(fit, groups, limits, call = caller_env()) {
  start <- clusterpath_start(fit, call)
  n <- nrow(start)
  coordinates <- fit[["coordinates"]]
  plane <- plane_of(start, call)
  # These paths have hundreds of steps, so fewer rows fit. The tree helps only to choose them.
  most <- limits$points / 2
  shown <- shown_rows(if (n > most) fit_merges(fit, call)$order else seq_len(n), groups, most)

  flat <- ncol(start) == 1
  place <- function(rows, step) if (flat) cbind(rows, step) else plane$project(rows)
  at_step <- function(step, rows) place(coordinates[(step - 1) * n + rows, , drop = FALSE], step)
  titles <- c(plane$titles, if (flat) "Step along the path")
  xy <- place(start[shown, , drop = FALSE], 0)
  picture <- scatter_picture(xy, shown, n, groups, fit_row_names(fit), titles)
  picture$aspect <- if (flat) NA else 1
  with_paths(picture, NROW(coordinates) %/% n, at_step)
}

#' Where the paths begin. It checks all that a path plot reads, which does not include the tree.
#' @inheritParams clusterpath_picture
#' @return Matrix with a row for each row of the data.
#' @noRd
clusterpath_start <- function(fit, call = caller_env()) {
  n <- cvxclust_rows(fit, call)
  data <- fit[["data"]]
  coordinates <- fit[["coordinates"]]
  check_field(fit, "coordinates", are_numbers, size = c(NA, NA), optional = TRUE, call = call)
  has_path <- NROW(coordinates) >= n
  if (NROW(data) == n && (!has_path || NCOL(data) == ncol(coordinates))) {
    data <- as_data_matrix(data, "x$data", call)
    return(if (isTRUE(fit[["center"]])) centre_columns(data) else data)
  }
  if (!has_path) {
    stop_clustrust(
      "This fit holds neither its data nor a whole clusterpath.",
      hint = "Use `type = \"dendrogram\"`, or fit again with `save_clusterpath = TRUE`.",
      call = call
    )
  }
  # CCMMR keeps no data, and its users project `coordinates` to two columns to draw them.
  as_data_matrix(coordinates[seq_len(n), , drop = FALSE], "x$coordinates", call)
}

#' Subtracts the column means, and says so in the names of columns that this visibly moves
#' @param X Matrix.
#' @noRd
centre_columns <- function(X) {
  means <- colMeans(X)
  if (!is.null(colnames(X))) {
    moved <- abs(means) > 1e-6 * max(abs(X))
    colnames(X)[moved] <- paste(colnames(X)[moved], "(centred)")
  }
  sweep(X, 2, means)
}

#' The picture of the dendrogram, on a log scale if its lambdas span a wide range
#' @inheritParams clusterpath_picture
#' @noRd
lambda_tree_picture <- function(fit, groups, limits, call = caller_env()) {
  tree <- fit_tree(fit, call)
  labels <- fit_row_names(fit) %||% as.character(seq_len(tree$n))
  picture <- dendrogram_picture(tree, labels, lambda_title, limits)
  heights <- tree$height[tree$height > 0]
  if (spans_wide_range(heights)) {
    picture$log_unit <- max(stats::median(heights), 1e-300 * max(heights))
  }
  if (is.null(groups)) picture else with_cut(picture, tree, max(groups), groups)
}

lambda_title <- "Penalty (lambda)"

#' Whether most merges would be too low to see on an even scale
#' @param heights Numeric: the positive heights of a tree.
#' @noRd
spans_wide_range <- function(heights) {
  length(heights) > 0 && max(heights) > 50 * stats::median(heights)
}
