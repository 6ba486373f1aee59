# What each plot shows, as plain tables. A `slice` of `NULL` stands for no chosen clustering.

#' @param path List from `fit_path()`.
#' @param slice List from `choose_slice()`, or `NULL`.
#' @param labels Character, by row.
#' @return List of `branches` (as from `tree_branches()`), the leaves' `labels` in order, the height
#'   of the `cut`, the number of clusters `k`, the `axis` title and a `caption`.
#' @noRd
tree_picture <- function(path, slice, labels) {
  tree <- path$tree
  groups <- if (is.null(slice)) integer(tree$n) else path_labels(path, slice$clusters)
  branches <- tree_branches(tree, groups, 0)
  # The trees of a forest run on to the top, even if nothing merged at all.
  if (length(tree$height) == 0) {
    branches$y_end <- 1
  }
  smallest <- ceiling(tree$n / 2000)
  thinned <- smallest > 1
  merged <- tree$n - slice$clusters
  list(
    branches = if (thinned) prune_branches(branches, tree, smallest) else branches,
    labels = labels[tree$order],
    cut = if (!is.null(slice)) mean(c(0, tree$height, 1.04)[merged + 1:2]),
    k = slice$clusters,
    axis = paste(if (path$scale == "log") "log(1 + gamma)" else "Gamma", "over its largest value"),
    caption = c(
      if (thinned) paste("Subtrees of up to", smallest, "rows are drawn as one line."),
      cut_short_caption(path)
    )
  )
}

#' Draws each small subtree as a single leaf
#' @param branches Data frame from `tree_branches()`.
#' @param tree List from `as_merge_tree()`.
#' @param smallest Number of rows that a subtree must exceed to show its branches.
#' @noRd
prune_branches <- function(branches, tree, smallest) {
  node <- ifelse(tree$merge < 0, -tree$merge, tree$n + tree$merge)
  size <- rep(1, nrow(branches))
  for (step in seq_len(nrow(node))) {
    size[tree$n + step] <- size[node[step, 1]] + size[node[step, 2]]
  }
  parent_size <- rep(Inf, nrow(branches))
  parent_size[node] <- size[-seq_len(tree$n)]
  branches$y[size <= smallest] <- 0
  branches[parent_size > smallest, ]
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
#' @param call Environment: the frame to blame.
#' @inheritParams tree_picture
#' @return List from `route_picture()`.
#' @noRd
path_picture <- function(fit, path, slice, axis, call = caller_env()) {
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
    if (!is.null(slice)) labels, rownames(fit$X), path$tree$order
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
#' @return List of the data frames `rows`, `segments` and `centres`, the number of clusters `k`, the
#'   titles of the `axes`, and a `caption`.
#' @noRd
route_picture <- function(centroids, penalties, plane, groups, labels, order) {
  rows <- spread_sample(order, 5000)
  k <- if (!is.null(groups)) max(groups)
  # Small clusters must not be thinned away.
  rows <- sort(union(rows, if (isTRUE(k <= 1000)) which(!duplicated(groups))))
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
    rows = cbind(points_at(1, rows), label = labels[rows] %||% NA_character_),
    segments = as.data.frame(segments),
    centres = if (!is.null(k)) points_at(length(penalties), rows[!duplicated(groups[rows])]),
    k = k,
    axes = plane$titles,
    caption = thinned_caption(length(rows), length(order), "row")
  )
}

#' How to place centroids on the user's axes
#'
#' @param fit A `CARP` or `ConvexClustering` object.
#' @param rotation Matrix of principal axes.
#' @param axis Any object: the user's.
#' @param penalty String: the title of the second axis for data with one column.
#' @param call Environment: the frame to blame.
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
#' @return List of `values` (a matrix with its rows in the tree's order), the `title` of their
#'   scale, whether they are `centred`, the `tree` with its leaves at those rows, and a `caption`.
#' @noRd
cell_picture <- function(fit, path, slice, refit) {
  rows <- spread_sample(path$tree$order, 500)
  columns <- spread_sample(seq_len(fit$p), 500)
  found <- cluster_centres(fit, path, slice %||% path_slices(path)[1, ], refit)
  values <- found$centres[found$labels[rows], , drop = FALSE]
  # Columns that needed scaling cannot share one range of colours in their own units.
  if (fit$X.scale) {
    values <- to_solver_units(values, fit)
  }
  dimnames(values) <- list(rownames(fit$X)[rows], colnames(fit$X) %||% paste0("V", seq_len(fit$p)))

  tree <- tree_picture(path, slice, rownames(fit$X))
  leaves <- c("x", "x_end")
  tree$branches[leaves] <- 1 + (tree$branches[leaves] - 1) * (length(rows) - 1) / (fit$n - 1)
  what <- if (is.null(slice)) "Value" else if (refit) "Cluster mean" else "Centroid"
  list(
    values = values[, columns, drop = FALSE],
    title = paste0(what, if (fit$X.scale) "\n(scaled)"),
    centred = fit$X.scale && fit$X.center,
    tree = tree,
    caption = c(
      thinned_caption(length(rows), fit$n, "row"),
      thinned_caption(length(columns), fit$p, "column"),
      cut_short_caption(path)
    )
  )
}

#' At most `most` elements of `x`, evenly spaced
#' @param x Vector.
#' @param most Number.
#' @noRd
spread_sample <- function(x, most) {
  x[round(seq(1, length(x), length.out = min(most, length(x))))]
}

#' @param shown,all Numbers.
#' @param noun String.
#' @noRd
thinned_caption <- function(shown, all, noun) {
  if (shown < all) paste0("Showing ", format_count(shown), " of ", count_of(all, noun), ".")
}
