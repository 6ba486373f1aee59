# The pictures of a CARP path, of one side of a CBASS path, and of their exact grids.

#' The picture of the dendrogram of a path, whose heights are values of `percent`
#' @param path List from `fit_path()` or `side_path()`, with the `names` from `default_names()`.
#' @param slice List from `asked_slice()`, or `NULL` for no clusters. A `height` in it is where to
#'   draw the cut.
#' @param limits List: an element of `picture_limits`.
#' @noRd
path_dendrogram <- function(path, slice, limits) {
  tree <- percent_tree(path)
  title <- "Share of path (percent)"
  picture <- dendrogram_picture(tree, path$names$rows, title, limits, path$noun %||% "row", top = 1)
  picture$caption <- c(picture$caption, cut_short_caption(path))
  # If gamma stays tiny, log(1 + gamma) is almost gamma, so the axis is left even.
  longest <- max(path_slices(path)$gamma)
  picture$log_unit <- if (path$scale == "log" && longest > 0.01) 1 / longest
  if (!is.null(slice)) {
    picture <- with_cut(picture, tree, slice$clusters, path_labels(path, slice$clusters))
    picture$cut <- slice[["height"]] %||% picture$cut
  }
  picture
}

#' The tree of a path, with each merge at the lowest `percent` that includes it
#'
#' `percent` is rounded up to the next slice, so a merge counts from just above the slice before it.
#' If merges stood at their gammas, a line would cross more branches than `percent` gives clusters.
#'
#' @param path List from `fit_path()`.
#' @noRd
percent_tree <- function(path) {
  slices <- path_slices(path)
  before <- findInterval(seq_along(path$merge_step) - 1, cummax(path$n - slices$clusters))
  shares <- c(0, slices$percent, 1)
  replace(path$tree, "height", list(pmin(shares[before + 1] * (1 + 1e-9), shares[before + 2])))
}

#' A sentence that says where a path ended, or `NULL` if it reached one cluster
#' @param path List from `fit_path()`.
#' @noRd
cut_short_caption <- function(path) {
  if (fewest_clusters(path) > 1) {
    paste0("The path ended at ", count_of(fewest_clusters(path), "cluster"), ".")
  }
}

#' The picture of the centroids' paths up to a slice
#' @param plane List from `centroid_plane()`.
#' @inheritParams path_dendrogram
#' @noRd
path_scatter <- function(path, slice, plane, limits) {
  end <- slice %||% utils::tail(path_slices(path), 1)
  labels <- path_labels(path, end$clusters)
  passed <- path$saved_steps[path$saved_steps < end$step]
  gammas <- c(c(0, path$gamma)[passed + 1], end$gamma)
  at_stage <- function(stage, rows) {
    centroids <- if (stage <= length(passed)) {
      saved_centroids(path, stage, rows)
    } else {
      slice_centroids(path, end$step, labels)[labels[rows], , drop = FALSE]
    }
    plane$project(centroids, gammas[stage])
  }
  picture <- centroid_picture(
    at_stage, length(gammas), if (!is.null(slice)) labels, path$names$rows, path$tree$order,
    plane$titles, limits, path$noun %||% "row"
  )
  picture$caption <- c(picture$caption, cut_short_caption(path))
  picture
}

#' The picture of the centroids' paths along a grid of lambdas
#' @param fit A checked `ConvexClustering` object.
#' @param place Number: the place in the grid at which to stop, or `NULL` for no clusters.
#' @inheritParams centroid_plane
#' @noRd
grid_scatter <- function(fit, place, axis, call = caller_env()) {
  centroids <- function(stage, rows) {
    to_solver_units(grid_centroids(fit, stage)[rows, , drop = FALSE], fit)
  }
  rows <- seq_len(fit$n)
  names <- data_names(fit)
  rotation <- principal_axes(centroids(1, rows), min(4, fit$n, fit$p))
  columns <- default_names(names, fit$n, fit$p)$columns
  plane <- centroid_plane(fit, rotation, columns, axis, "Lambda", call)
  at_stage <- function(stage, rows) plane$project(centroids(stage, rows), fit$lambda_grid[stage])
  centroid_picture(
    at_stage, place %||% length(fit$lambda_grid), if (!is.null(place)) grid_labels(fit, place),
    names[[1]], rows, plane$titles, picture_limits$static
  )
}

#' The picture of the rows, the paths of their centroids, and where those end if there are `groups`
#' @param at_stage Function of a stage and row numbers, which gives the positions of their
#'   centroids. The first stage is the data.
#' @param stages Number of stages.
#' @inheritParams scatter_picture
#' @inheritParams shown_rows
#' @inheritParams path_dendrogram
#' @noRd
centroid_picture <- function(at_stage, stages, groups, labels, order, titles, limits,
                             noun = "row") {
  rows <- shown_rows(order, groups, limits$points)
  picture <- scatter_picture(at_stage(1, rows), rows, length(order), groups, labels, titles, noun)
  picture <- with_paths(picture, stages - 1, function(step, rows) at_stage(step + 1, rows))
  if (is.null(groups)) {
    return(picture)
  }
  firsts <- rows[!duplicated(groups[rows])]
  with_centres(picture, at_stage(stages, firsts), "centroids", limits, groups[firsts])
}

#' Chooses the plane in which centroids are drawn, from the user's `axis`
#'
#' @param fit A `CARP` or `ConvexClustering` object, or a list from `side_view()`.
#' @param rotation Matrix of principal axes.
#' @param columns Character: the names of the columns.
#' @param axis Any object: the user's choice of axes.
#' @param penalty String: the title of the second axis for data with one column.
#' @inheritParams shared_arguments
#' @return List of `titles`, and `project`, a function of centroids in the solver's units and their
#'   penalty. Columns come out in the data's units.
#' @noRd
centroid_plane <- function(fit, rotation, columns, axis, penalty, call) {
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

#' The picture of a heat map in the order of the trees, which are in its margins
#' @param fit A `CARP` object, or a list from `side_view()`.
#' @param refit Flag: show the means of the clusters, and not their centroids?
#' @inheritParams path_dendrogram
#' @return A picture, which also has the `shown` cells and the `tree_captions`.
#' @noRd
path_heatmap <- function(fit, path, slice, refit, limits) {
  margin_tree <- function(side, clusters, labels) {
    tree <- dendrogram_picture(side$tree, labels, NULL, limits, side$noun %||% "row")
    if (is.null(slice)) tree else with_cut(tree, side$tree, clusters, path_labels(side, clusters))
  }
  rows <- margin_tree(path, slice$clusters, path$names$rows)
  columns <- if (!is.null(path$across)) margin_tree(path$across, slice$across, path$names$columns)
  shown <- shown_cells(path$tree$order, path$across$tree$order %||% seq_len(fit$p), limits)
  values <- cell_values(fit, path, slice %||% path_slices(path)[1, ], refit, shown)
  fill <- path_fill(fit, values, !is.null(slice), refit)
  picture <- heatmap_picture(values, fill, c(shown$caption, cut_short_caption(path)))
  picture <- with_margin_trees(picture, rows, columns)
  c(picture, list(shown = shown, tree_captions = c(rows$caption, columns$caption)))
}

#' The scale of colours for the heat map of a path
#' @param clustered Flag: are the rows replaced by their centres?
#' @inheritParams path_heatmap
#' @inheritParams fill_scale
#' @noRd
path_fill <- function(fit, values, clustered, refit) {
  what <- if (!clustered) "Value" else if (refit) "Cluster mean" else "Centroid"
  fill_scale(values, paste0(what, if (fit$X.scale) "\n(scaled)"), fit$X.scale && fit$X.center)
}

#' The centre of each shown cell's cluster at a slice, as a matrix with names
#' @param shown List from `shown_cells()`.
#' @inheritParams path_heatmap
#' @noRd
cell_values <- function(fit, path, slice, refit, shown) {
  found <- cluster_centres(fit, path, slice, refit)
  values <- found$centres[found$labels[shown$rows], found$columns, drop = FALSE]
  # Columns that needed scaling cannot share one range of colours in their own units.
  if (fit$X.scale) {
    values <- to_solver_units(values, fit)
  }
  dimnames(values) <- list(path$names$rows[shown$rows], path$names$columns)
  values[, shown$columns, drop = FALSE]
}

#' The names of the `rows` and `columns`, with numbers for those that a fit lacks
#' @param names List of two vectors, each of which may be `NULL`.
#' @param n,p Numbers of rows and of columns.
#' @noRd
default_names <- function(names, n, p) {
  list(
    rows = as.character(names[[1]] %||% seq_len(n)),
    columns = as.character(names[[2]] %||% paste0("V", seq_len(p)))
  )
}
