#' The geometry of a clusterpath plot
#'
#' @param fit A `cvxclust` object.
#' @param call Environment: the frame to blame.
#' @param shown Integer: the rows to follow.
#' @return List of `rows` (shown x 2), `segments` (from `path_segments()`), `labels` for the axes,
#'   and their `aspect` ratio.
#' @noRd
clusterpath_picture <- function(fit, call = caller_env(), shown = seq_len(fit$n)) {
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
  plane <- plane_of(start)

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

#' The distinct segments of all rows' routes
#'
#' Rows that have met are followed as one. Moves too short to see are gathered into the next.
#'
#' @param start Matrix, n x 2: where the rows begin.
#' @param steps Number of steps.
#' @param at_step Function of a step and row numbers, which gives those rows' positions.
#' @return Matrix with the columns x0, y0, x1, y1, and the number of routes at that step.
#' @noRd
path_segments <- function(start, steps, at_step) {
  as_point <- function(xy) complex(real = xy[, 1], imaginary = xy[, 2])
  visible <- max(apply(start, 2, function(axis) diff(range(axis)))) / 400
  rows <- seq_len(nrow(start))
  drawn_to <- as_point(start)
  pieces <- list(matrix(0, 0, 5))
  for (step in seq_len(steps)) {
    now <- as_point(at_step(step, rows))
    met <- duplicated(now)
    due <- met | now %in% now[met] | Mod(now - drawn_to) > visible | step == steps
    draw <- which(due & now != drawn_to)
    if (any(met)) {
      draw <- draw[!duplicated(pair_ids(drawn_to[draw], now[draw]))]
    }
    from <- drawn_to[draw]
    routes <- rep(length(rows), length(draw))
    pieces[[step + 1]] <- cbind(Re(from), Im(from), Re(now[draw]), Im(now[draw]), routes)
    drawn_to[due] <- now[due]
    rows <- rows[!met]
    drawn_to <- drawn_to[!met]
  }
  unname(do.call(rbind, pieces))
}

#' A value that is equal for equal pairs
#' @param a,b Vectors of one length.
#' @noRd
pair_ids <- function(a, b) {
  match(a, a) + as.double(length(a)) * match(b, b)
}
