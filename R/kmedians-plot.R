#' @rdname kmedians-methods
#' @export
plot.kmedians <- function(x, ..., n_clusters = NULL, k = NULL) {
  fit <- check_kmedians(x)
  check_only_count(n_clusters, k, length(fit$size), refit_kmedians_hint)
  given <- graphical_parameters(...)
  picture <- kmedians_picture(fit, picture_limits$none)
  colouring <- cluster_colouring(given[["col"]], fit$cluster, picture$colours)
  given$col <- NULL
  # Here the centres have the colours of their clusters, so they need no caption.
  picture$caption <- NULL
  draw_scatter(picture, colouring, NULL, given)
  invisible(x)
}

#' The picture of the rows and centres. With under two numeric columns, each cluster has a strip.
#' @param fit A checked `kmedians` object.
#' @param limits List: an element of `picture_limits`.
#' @noRd
kmedians_picture <- function(fit, limits) {
  groups <- fit$cluster
  numeric <- !fit$model$categorical
  if (sum(numeric) < 2) {
    across <- if (any(numeric)) fit$data[numeric] else list("Distance to centre" = fit$distance)
    xy <- cbind(across[[1]])
    centres <- cbind(if (any(numeric)) fit$centers[numeric][[1]] else 0, seq_along(fit$size))
    titles <- names(across)
  } else {
    # Components are taken of what the distance saw, but two columns keep their own units.
    plain <- utils::modifyList(fit$model, list(distance = list(metric = "euclidean")))
    as_seen <- function(frame) {
      if (sum(numeric) == 2) {
        return(as.matrix(frame[numeric]))
      }
      encode_rows(frame, plain, "x", NULL)$numbers
    }
    rows <- as_seen(fit$data)
    plane <- plane_of(rows)
    xy <- plane$project(rows)
    centres <- plane$project(as_seen(fit$centers))
    titles <- plane$titles
  }
  shown <- shown_rows(seq_along(groups), groups, limits$points)
  xy <- xy[shown, , drop = FALSE]
  k <- length(fit$size)
  picture <- scatter_picture(xy, shown, length(groups), groups, names(groups), titles, k = k)
  with_centres(picture, centres, "centres", limits)
}
