#' @rdname kmedians-methods
#' @export
plot.kmedians <- function(x, ..., n_clusters = NULL, k = NULL) {
  fit <- check_kmedians(x)
  check_only_count(n_clusters, k, length(fit$size), refit_kmedians_hint)
  given <- graphical_parameters(...)
  colouring <- cluster_colouring(given[["col"]], fit$cluster, cluster_palette(length(fit$size)))
  given$col <- NULL
  picture <- kmedians_picture(fit)
  defaults <- c(list(xlab = picture$labels[1], ylab = picture$labels[2]), picture$axes)
  open_plot(picture$rows[, 1], c(picture$rows[, 2], picture$floor), defaults, given)
  graphics::points(
    picture$rows,
    col = colouring$rows, pch = given[["pch"]] %||% 16,
    cex = given[["cex"]] %||% point_size(length(fit$cluster))
  )
  graphics::points(picture$centres, pch = 23, cex = 1.8, bg = colouring$colours, lwd = 1.5)
  draw_legend(colouring)
  invisible(x)
}

#' Where the rows and centres go. With under two numeric columns, each cluster gets its own line.
#' @param fit A `kmedians` object.
#' @noRd
kmedians_picture <- function(fit) {
  numeric <- !fit$model$categorical
  if (sum(numeric) < 2) {
    k <- length(fit$size)
    # A fixed jitter, so that the plot leaves the random stream alone.
    spread <- 0.5 * ((seq_along(fit$cluster) * 0.618034) %% 1 - 0.5)
    across <- if (any(numeric)) fit$data[numeric] else list("Distance to centre" = fit$distance)
    return(list(
      rows = cbind(across[[1]], fit$cluster + spread), labels = c(names(across), "Cluster"),
      centres = cbind(if (any(numeric)) fit$centers[numeric][[1]] else 0, seq_len(k)),
      floor = c(0.5, k + 0.5), axes = list(yaxp = c(1, max(k, 2), max(k - 1, 1)))
    ))
  }
  # Components are taken of what the distance saw; two columns keep their own units.
  as_seen <- function(frame) {
    if (sum(numeric) == 2) {
      return(as.matrix(frame[numeric]))
    }
    encode_rows(frame, plain, "x", NULL)$numbers
  }
  plain <- utils::modifyList(fit$model, list(distance = list(metric = "euclidean")))
  rows <- as_seen(fit$data)
  plane <- plane_of(rows)
  centres <- plane$project(as_seen(fit$centers))
  list(rows = plane$project(rows), centres = centres, labels = plane$labels)
}
