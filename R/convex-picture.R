#' The geometry of a clusterpath plot
#'
#' @param fit A `cvxclust` object.
#' @inheritParams shared_arguments
#' @param shown Integer: the rows to follow.
#' @return List of `rows` (shown x 2), `segments` (from `path_segments()`), `labels` for the axes,
#'   and their `aspect` ratio.
#' @noRd
clusterpath_picture <- function(fit, call = caller_env(), shown = seq_len(fit[["n"]])) {
  start <- clusterpath_start(fit, call)
  n <- nrow(start)
  coordinates <- fit[["coordinates"]]
  steps <- NROW(coordinates) %/% n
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

#' Where the routes of a clusterpath begin. It checks all that a path plot reads, which is no tree.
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
