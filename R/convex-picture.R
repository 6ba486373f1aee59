#' The geometry of a clusterpath plot
#'
#' @param fit A `cvxclust` object.
#' @param call Environment: the frame to blame.
#' @param shown Integer: the rows to follow.
#' @return List of `rows` (shown x 2), `segments` (from `path_segments()`), `labels` for the axes,
#'   and their `aspect` ratio.
#' @noRd
clusterpath_picture <- function(fit, call = caller_env(), shown = seq_len(fit$n)) {
  check_fields(fit, coordinates_layout, call)
  n <- fit$n
  coordinates <- fit[["coordinates"]]
  steps <- NROW(coordinates) %/% n
  block <- function(step) coordinates[(step - 1) * n + seq_len(n), , drop = FALSE]
  # CCMMR keeps no data, so its paths start from their first centroids.
  start <- fit$data %||% if (is.matrix(coordinates) && steps > 0) block(1)
  if (NROW(start) != n || (steps > 0 && !identical(ncol(start), ncol(coordinates)))) {
    stop_clustrust(
      "This fit holds neither its data nor a whole clusterpath.",
      hint = "Use `type = \"dendrogram\"`, or fit again with `save_clusterpath = TRUE`.",
      call = call
    )
  }
  start <- as_data_matrix(start, "x$data", call)
  if (isTRUE(fit$center)) {
    start <- centre_columns(start)
  }
  plane <- plane_of(start, call)

  flat <- ncol(start) == 1
  place <- function(rows, step) if (flat) cbind(rows, step) else plane$project(rows)
  at_step <- function(step, rows) {
    place(coordinates[(step - 1) * n + shown[rows], , drop = FALSE], step)
  }
  rows <- place(start[shown, , drop = FALSE], 0)
  list(
    rows = rows,
    segments = path_segments(rows, steps, at_step),
    labels = c(plane$labels, if (flat) "Step along the path"),
    aspect = if (flat) NA else 1
  )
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
