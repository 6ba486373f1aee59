#' Methods for k-medians results
#'
#' `predict()` gives new rows the label of their nearest centre, after the fit's normalisation; a
#' level that the fit never saw differs from every centre's. `plot()` shows the numeric columns, on
#' their first two principal components if there are more than two, and marks the centres.
#'
#' @section Choosing the number of clusters:
#' Fit several, and look for where `total_distance` stops falling quickly. In `summary()`, a cluster
#' whose mean distance is far above the others' may hold several groups.
#'
#' @param x,object,obj A result of [kmedians()].
#' @param newdata Data frame, matrix or vector. Columns are matched by name if both sides have
#'   names, and by position otherwise. `NULL` gives the labels of the training rows.
#' @param method String: `"centers"` for each row's centre, or `"classes"` for its label.
#' @param ... For `plot()`, graphical parameters. Ignored by `print()`; otherwise it must be empty.
#' @return `clusters()` and `predict()` return integer labels, and `fitted()` a data frame or
#'   labels. `summary()` returns a list whose `clusters` has each one's size, distances and centre.
#' @examples
#' fit <- kmedians(faithful, 2, normalization = "min_max", seed = 1)
#' summary(fit)
#' predict(fit, data.frame(eruptions = c(2, 4.5), waiting = c(50, 85)))
#' head(fitted(fit))
#' plot(fit)
#' @name kmedians-methods
NULL

#' @param fit A `kmedians` object.
#' @param call Environment: the frame to blame.
#' @noRd
check_kmedians <- function(fit, call = caller_env()) {
  check_format_version(if (is.list(fit)) fit[["format_version"]], call)
  tables <- is.list(fit) && is.data.frame(fit[["centers"]]) && is.data.frame(fit[["data"]])
  if (!tables || !is.list(fit[["model"]]) || !identical(sum(fit$size), length(fit$cluster))) {
    stop_clustrust("This `kmedians` object is damaged.", call = call)
  }
}

#' @param fit A `kmedians` object.
#' @noRd
describe_kmedians <- function(fit) {
  ending <- if (fit$converged) "converged" else "not converged"
  rows <- count_of(length(fit$cluster), "row")
  total <- signif(fit$total_distance, 6)
  c(
    paste0("K-medians of ", rows, ": ", count_of(length(fit$size), "cluster")),
    paste0("  Iterations:     ", fit$iter, ", ", if (fit$cycled) "ended in a cycle" else ending),
    paste0("  Total distance: ", total, " (", fit$settings$distance_level, ")"),
    ""
  )
}

#' @rdname kmedians-methods
#' @export
print.kmedians <- function(x, ...) {
  check_kmedians(x)
  writeLines(describe_kmedians(x))
  print(cbind(size = x$size, x$centers), max = 400)
  invisible(x)
}

#' @rdname kmedians-methods
#' @export
summary.kmedians <- function(object, ...) {
  check_no_dots(...)
  check_kmedians(object)
  each <- function(statistic) as.vector(tapply(object$distance, object$cluster, statistic))
  spread <- data.frame(size = object$size, mean_distance = each(mean), max_distance = each(max))
  table <- cbind(spread, object$centers)
  structure(list(header = describe_kmedians(object), clusters = table), class = "summary.kmedians")
}

#' @export
print.summary.kmedians <- function(x, ...) {
  writeLines(x$header)
  print(x$clusters, digits = 4)
  invisible(x)
}

#' @rdname kmedians-methods
#' @export
clusters.kmedians <- function(obj, ...) {
  check_no_dots(...)
  check_kmedians(obj)
  obj$cluster
}

#' @rdname kmedians-methods
#' @export
fitted.kmedians <- function(object, method = c("centers", "classes"), ...) {
  check_no_dots(...)
  labels <- clusters(object)
  if (check_choice(method, c("centers", "classes"), partial = TRUE) == "classes") {
    return(labels)
  }
  centers <- list2DF(lapply(object$centers, `[`, labels))
  rownames(centers) <- if (!anyDuplicated(names(labels))) names(labels)
  centers
}

#' @rdname kmedians-methods
#' @export
predict.kmedians <- function(object, newdata = NULL, ...) {
  check_no_dots(...)
  check_kmedians(object)
  if (is.null(newdata)) {
    return(object$cluster)
  }
  call <- current_env()
  model <- object$model
  rows <- encode_rows(matching_frame(newdata, model, "newdata", call), model, "newdata", call)
  found <- run_native(
    rust_kmedians_assign, rows, model$distance, model$centres,
    task = "Labelling rows", cells = length(rows$numbers)
  )
  stats::setNames(found$cluster, new_row_names(newdata, model$key))
}

#' @rdname kmedians-methods
#' @export
plot.kmedians <- function(x, ...) {
  check_kmedians(x)
  given <- list(...)
  k <- length(x$size)
  colours <- given_colours(given[["col"]], k)
  given$col <- NULL
  picture <- kmedians_picture(x)
  defaults <- c(list(xlab = picture$labels[1], ylab = picture$labels[2]), picture$axes)
  open_plot(picture$rows[, 1], c(picture$rows[, 2], picture$floor), defaults, given)
  graphics::points(
    picture$rows,
    col = colours[x$cluster], pch = given[["pch"]] %||% 16,
    cex = given[["cex"]] %||% point_size(length(x$cluster))
  )
  graphics::points(picture$centres, pch = 23, cex = 1.8, bg = colours, lwd = 1.5)
  draw_legend(list(names = as.character(seq_len(k)), colours = colours))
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
