# What each plot shows, as plain tables. A `slice` of `NULL` stands for no chosen clustering.

#' The dendrogram of a path, whose heights are values of `percent`
#' @param path List from `fit_path()`.
#' @param slice List from `choose_slice()`, or `NULL`. A `height` in it is where to draw the cut.
#' @param labels Character, by row.
#' @param limits List: an element of `picture_limits`.
#' @return List from `branch_picture()`.
#' @noRd
tree_picture <- function(path, slice, labels, limits = picture_limits$static) {
  tree <- percent_tree(path)
  axis <- "Share of path (percent)"
  picture <- branch_picture(tree, labels, axis, limits, path$noun %||% "row", top = 1)
  picture$caption <- c(picture$caption, cut_short_caption(path))
  # On a shorter path, log(1 + gamma) is gamma.
  longest <- max(path_slices(path)$gamma)
  picture$log_unit <- if (path$scale == "log" && longest > 0.01) 1 / longest
  if (is.null(slice)) {
    return(picture)
  }
  picture <- cut_branches(picture, tree, slice$clusters, path_labels(path, slice$clusters))
  replace(picture, "cut", slice[["height"]] %||% picture$cut)
}

#' The tree of a path, with each merge at the lowest `percent` that includes it
#'
#' `percent` moves on to the next slice, so a merge counts from just above the slice before it. At
#' its own gamma, a line through the tree would cross more branches than `percent` gives clusters.
#'
#' @param path List from `fit_path()`.
#' @noRd
percent_tree <- function(path) {
  slices <- path_slices(path)
  before <- findInterval(seq_along(path$merge_step) - 1, cummax(path$n - slices$clusters))
  shares <- c(0, slices$percent, 1)
  replace(path$tree, "height", list(pmin(shares[before + 1] * (1 + 1e-9), shares[before + 2])))
}

#' @param path List from `fit_path()`.
#' @noRd
cut_short_caption <- function(path) {
  if (fewest_clusters(path) > 1) {
    paste0("The path ended at ", count_of(fewest_clusters(path), "cluster"), ".")
  }
}

#' @param fit A `CARP` object.
#' @param axis Any object: the user's.
#' @inheritParams shared_arguments
#' @inheritParams tree_picture
#' @return List from `route_picture()`.
#' @noRd
path_picture <- function(fit, path, slice, axis, call = caller_env(),
                         limits = picture_limits$static) {
  end <- slice %||% utils::tail(path_slices(path), 1)
  labels <- path_labels(path, end$clusters)
  passed <- path$saved_steps[path$saved_steps < end$step]
  centroids <- function(stage, rows) {
    if (stage <= length(passed)) {
      return(saved_centroids(path, stage, rows))
    }
    slice_centroids(path, end$step, labels)[labels[rows], , drop = FALSE]
  }
  picture <- route_picture(
    centroids, c(c(0, path$gamma)[passed + 1], end$gamma),
    plot_plane(fit, fit$rotation_matrix, axis, "Gamma", call),
    if (!is.null(slice)) labels, rownames(fit$X), path$tree$order, limits, path$noun %||% "row"
  )
  picture$caption <- c(picture$caption, cut_short_caption(path))
  picture
}

#' @param fit A `ConvexClustering` object.
#' @param place Number: the place in the grid at which to stop, or `NULL`.
#' @inheritParams path_picture
#' @noRd
grid_picture <- function(fit, place, axis, call = caller_env()) {
  centroids <- function(stage, rows) {
    to_solver_units(grid_centroids(fit, stage)[rows, , drop = FALSE], fit)
  }
  rows <- seq_len(fit$n)
  rotation <- principal_axes(centroids(1, rows), min(4, fit$n, fit$p))
  route_picture(
    centroids, fit$lambda_grid[seq_len(place %||% length(fit$lambda_grid))],
    plot_plane(fit, rotation, axis, "Lambda", call),
    if (!is.null(place)) grid_labels(fit, place), rownames(fit$X), rows
  )
}

#' The routes of the centroids in a plane
#'
#' @param centroids Function of a stage and row numbers, which gives those rows' centroids.
#' @param penalties Numeric, by stage. The first stage is the data.
#' @param plane List from `plot_plane()`.
#' @param groups Integer by row, or `NULL`.
#' @param labels Character by row, or `NULL`.
#' @param order Integer: all rows, in the order along which to thin them.
#' @param limits List: an element of `picture_limits`.
#' @param noun String: what the rows are.
#' @return List of the data frames `rows`, `segments` and `centres`, the number of clusters `k`, the
#'   titles of the `axes`, and a `caption`.
#' @noRd
route_picture <- function(centroids, penalties, plane, groups, labels, order,
                          limits = picture_limits$static, noun = "row") {
  k <- if (!is.null(groups)) max(groups)
  rows <- shown_rows(order, groups, limits$points)
  at_stage <- function(stage, rows) plane$project(centroids(stage, rows), penalties[stage])
  points_at <- function(stage, rows) {
    xy <- unname(at_stage(stage, rows))
    data.frame(x = xy[, 1], y = xy[, 2], group = groups[rows] %||% NA_integer_)
  }
  segments <- path_segments(
    at_stage(1, rows), length(penalties) - 1, function(step, some) at_stage(step + 1, rows[some])
  )
  colnames(segments) <- c("x", "y", "x_end", "y_end", "routes")
  list(
    form = "routes",
    rows = cbind(points_at(1, rows), label = labels[rows] %||% NA_character_, row = rows),
    segments = as.data.frame(segments),
    centres = if (!is.null(k)) points_at(length(penalties), rows[!duplicated(groups[rows])]),
    k = k,
    axes = plane$titles,
    caption = thinned_caption(length(rows), length(order), noun)
  )
}

#' How to place centroids on the user's axes
#'
#' @param fit A `CARP` or `ConvexClustering` object.
#' @param rotation Matrix of principal axes.
#' @param axis Any object: the user's.
#' @param penalty String: the title of the second axis for data with one column.
#' @inheritParams shared_arguments
#' @return List of `titles`, and `project`, a function of centroids in the solver's units and their
#'   penalty. Columns come out in the data's units.
#' @noRd
plot_plane <- function(fit, rotation, axis, penalty, call) {
  columns <- colnames(fit$X) %||% paste0("V", seq_len(fit$p))
  if (fit$p == 1 && identical(axis, c("PC1", "PC2"))) {
    project <- function(U, level) cbind(to_data_units(U, fit), level)
    return(list(project = project, titles = c(columns, penalty)))
  }
  if (!is.character(axis) || length(axis) != 2 || anyDuplicated(axis)) {
    stop_wanted(axis, "two different names of columns or principal components", "axis", call)
  }
  place <- match(axis, c(columns, colnames(rotation)))
  if (anyNA(place)) {
    stop_clustrust(
      "`axis` names ", describe(axis[is.na(place)][1]), ", which the fit does not have.",
      hint = paste0("It has ", format_some(colnames(rotation)), " and ", format_some(columns), "."),
      call = call
    )
  }
  along <- function(U, i) {
    if (i > fit$p) U %*% rotation[, i - fit$p] else to_data_units(U, fit)[, i]
  }
  list(project = function(U, level) cbind(along(U, place[1]), along(U, place[2])), titles = axis)
}

#' @param refit Flag.
#' @inheritParams path_picture
#' @return List of `values` (a matrix of the shown `rows` and `columns`, in the trees' order), the
#'   `title` of their scale, whether they are `centred`, a `tree` with its leaves at those rows, a
#'   `column_tree` for a biclustering, and a `caption`.
#' @noRd
cell_picture <- function(fit, path, slice, refit, limits = picture_limits$static) {
  across <- path$across
  picture <- cell_layout(path$tree$order, across$tree$order %||% seq_len(fit$p), limits)
  side_tree <- function(path, slice, labels, shown) {
    tree <- branch_picture(path$tree, labels, NULL, limits, path$noun %||% "row")
    if (!is.null(slice)) {
      tree <- cut_branches(tree, path$tree, slice$clusters, path_labels(path, slice$clusters))
    }
    leaves <- c("x", "x_end")
    tree$branches[leaves] <- 1 + (tree$branches[leaves] - 1) * (length(shown) - 1) / (path$n - 1)
    tree
  }
  picture$tree <- side_tree(path, slice, rownames(fit$X), picture$rows)
  if (!is.null(across)) {
    column_slice <- if (!is.null(slice)) list(clusters = slice$across)
    picture$column_tree <- side_tree(across, column_slice, colnames(fit$X), picture$columns)
  }
  picture$values <- cell_values(fit, path, slice %||% path_slices(path)[1, ], refit, picture)
  picture$title <- cell_title(fit, !is.null(slice), refit)
  picture$centred <- fit$X.scale && fit$X.center
  picture$caption <- c(picture$caption, cut_short_caption(path))
  picture
}

#' @param clustered Flag: are the rows replaced by their centres?
#' @inheritParams cell_picture
#' @noRd
cell_title <- function(fit, clustered, refit) {
  what <- if (!clustered) "Value" else if (refit) "Cluster mean" else "Centroid"
  paste0(what, if (fit$X.scale) "\n(scaled)")
}

#' @param layout List from `cell_layout()`.
#' @inheritParams cell_picture
#' @noRd
cell_values <- function(fit, path, slice, refit, layout) {
  if (is.null(path$across)) {
    found <- cluster_centres(fit, path, slice, refit)
    values <- found$centres[found$labels[layout$rows], , drop = FALSE]
  } else {
    found <- block_centres(fit, path, slice, refit)
    values <- found$centres[found$rows[layout$rows], found$columns, drop = FALSE]
  }
  # Columns that needed scaling cannot share one range of colours in their own units.
  if (fit$X.scale) {
    values <- to_solver_units(values, fit)
  }
  columns <- colnames(fit$X) %||% paste0("V", seq_len(fit$p))
  dimnames(values) <- list(rownames(fit$X)[layout$rows], columns)
  values[, layout$columns, drop = FALSE]
}
