#' Checks the data that the user gives to a plot
#' @param y,labels,limit Any objects: the user's `y`, `labels` and `limitNo`.
#' @param n Number of rows that were clustered.
#' @inheritParams shared_arguments
#' @return Double matrix whose column names are the axis titles. It may have missing values.
#' @noRd
data_to_plot <- function(y, n, labels, limit, call = caller_env()) {
  y <- as_numeric_matrix(without_text_columns(y), "y", call)
  check_row_count(nrow(y), n, "y", call)
  if (ncol(y) == 0 || any(colSums(is.finite(y)) == 0)) {
    stop_clustrust("`y` must have numeric columns, each with a finite value.", call = call)
  }
  if (is.numeric(limit) && isTRUE(ncol(y) > limit[1])) {
    stop_clustrust(
      "`y` has ", count_of(ncol(y), "column"), ", more than `limitNo` (", limit[1], ").",
      hint = c("Choose some columns, or raise `limitNo`.", "For similarities, use `heatmap()`."),
      call = call
    )
  }
  if (is_unset(labels)) {
    labels <- colnames(y) %||% paste("Column", seq_len(ncol(y)))
  } else if (length(labels) != ncol(y)) {
    stop_wanted(labels, paste("a name for each of the", ncol(y), "columns"), "labels", call)
  }
  colnames(y) <- as.character(labels)
  y
}

#' The rows that a fit holds, or `NULL`
#' @param fit An `ExClust` object.
#' @inheritParams shared_arguments
#' @param as_seen Flag: give more than two columns as the similarity saw them, and not in their own
#'   units? Principal components are taken of those.
#' @return Matrix, base or sparse.
#' @noRd
held_rows <- function(fit, call = caller_env(), as_seen = TRUE) {
  check_slots(fit, "recipe", call)
  recipe <- result_recipe(fit)
  if (is.null(recipe$refit[["x"]]) || is.null(recipe$definition)) {
    return(NULL)
  }
  X <- fitted_features(fit, recipe$refit[["x"]], "x", call)
  if (as_seen && ncol(X) > 2) similarity_features(X, recipe$definition, call) else X
}

#' Draws the rows, with cluster `i` of `k` in `rainbow(k)[i]`, as apcluster scripts expect
#' @param fit An `ExClust` object.
#' @param data Matrix from `data_to_plot()`.
#' @param connect Logical: draw a line from each row to its exemplar?
#' @param given List of the user's graphical parameters.
#' @inheritParams shared_arguments
#' @noRd
draw_clusters <- function(fit, data, connect, given, call = caller_env()) {
  fit <- as_own_result(fit, c("clusters", "exemplars", if (connect) "idx"), call)
  numbers <- cluster_numbers(fit@clusters, fit@l)
  colouring <- cluster_colouring(given[["col"]], numbers, grDevices::rainbow(length(fit)), call)
  if (ncol(data) > 2) {
    return(draw_pairs(data, cluster_panel(fit, colouring$rows, connect, given, 0.8), given))
  }
  defaults <- list(xlab = colnames(data)[1], ylab = c(colnames(data), "Cluster")[2])
  if (ncol(data) == 1) {
    data <- cbind(data, replace(numbers, is.na(numbers), 0))
    ticks <- unique(round(pretty(data[, 2])))
    defaults$yaxp <- c(range(ticks), max(1, length(ticks) - 1))
  }
  open_plot(range(data[, 1], finite = TRUE), range(data[, 2], finite = TRUE), defaults, given)
  cluster_panel(fit, colouring$rows, connect, given, 1)(data[, 1], data[, 2])
  draw_legend(colouring)
}

#' Makes a `panel` function, which draws the clusters of two columns into the current plot
#' @param colours Vector: a colour for each row.
#' @param scale Number: the relative size of the marks.
#' @inheritParams draw_clusters
#' @noRd
cluster_panel <- function(fit, colours, connect, given, scale) {
  if (length(fit) == 0) {
    colours <- "grey50"
  }
  size <- given[["cex"]] %||% (scale * 0.9 * point_size(fit@l))
  centres <- fit@exemplars
  function(x, y, ...) {
    if (connect && length(fit) > 0) {
      graphics::segments(
        x, y, x[fit@idx], y[fit@idx],
        col = colours, lty = given[["lty"]] %||% 1,
        lwd = given[["lwd"]] %||% (0.7 * point_size(fit@l))
      )
    }
    graphics::points(x, y, col = colours, pch = given[["pch"]] %||% 16, cex = size)
    graphics::points(
      x[centres], y[centres],
      pch = 22, bg = colours[centres], cex = 1.5 * scale * point_size(10 * length(centres))
    )
  }
}

#' Draws a scatter plot matrix
#' @param panel Function from `cluster_panel()`.
#' @inheritParams draw_clusters
#' @noRd
draw_pairs <- function(data, panel, given) {
  titles <- given[intersect(c("xlab", "ylab"), names(given))]
  for (name in intersect(panel_code, names(given))) {
    warn_clustrust("`", name, "` has no effect in a scatter plot matrix.")
  }
  given[c("xlab", "ylab", "col", "pch", "cex", "lwd", "lty", panel_code)] <- NULL
  if (length(titles) > 0) {
    given$oma <- given[["oma"]] %||% c(6, 6, 6, 4)
  }
  do.call(function(...) graphics::pairs(data, panel = panel, ...), given, quote = TRUE)
  if (length(titles) > 0) {
    do.call(graphics::title, titles, quote = TRUE)
  }
}
