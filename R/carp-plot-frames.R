# The frames of a dynamic plot of a path: pictures that differ only in what moves.

#' The frames that show a path at some shares of its largest gamma, named by their titles
#' @param percents Numeric: those shares.
#' @inheritParams plot_path
#' @inheritParams path_scatter
#' @noRd
path_frames <- function(fit, path, type, percents, plane, refit) {
  slices <- path_slices(path)
  reached <- findInterval(percents, slices$percent, left.open = TRUE) + 1
  slices <- slices[unique(pmin(reached, nrow(slices))), ]
  each_slice <- split(slices, seq_len(nrow(slices)))
  frames <- switch(type,
    dendrogram = dendrogram_frames(path, each_slice),
    path = scatter_frames(path, each_slice, plane),
    heatmap = heatmap_frames(fit, path, each_slice, refit)
  )
  counts <- vapply(slices$clusters, count_of, "", noun = "cluster")
  if (type == "heatmap" && !is.null(path$across)) {
    counts <- paste(format_count(slices$clusters), "x", format_count(slices$across), "clusters")
  }
  titles <- paste0(signif(100 * slices$percent, 3), "% of the path: ", counts)
  stats::setNames(frames, make.unique(titles, sep = ", frame "))
}

# Frames reuse this many colours, which are too many for a legend.
frame_colours <- 18L

#' Makes a picture the start of all frames
#' @param picture List from `new_picture()`.
#' @noRd
as_moving <- function(picture) {
  replace(with_palette(picture, frame_colours), "moving", TRUE)
}

#' Colours that do not flicker: when two clusters fuse, the larger keeps its colour
#' @param path List from `fit_path()` or `side_path()`.
#' @return Function of a slice's labels, which gives a colour's number for each row.
#' @noRd
lasting_colours <- function(path) {
  nodes <- tree_nodes(path$tree)
  # The longer a row stands for its cluster, the earlier its colour is in the palette.
  ends <- is.na(nodes$parent) | nodes$row != nodes$row[nodes$parent]
  ranked <- nodes$row[ends][order(-nodes$parent[ends], na.last = FALSE)]
  function(labels) (match(labels, labels[ranked]) - 1L) %% frame_colours + 1L
}

#' Frames in which the cut rises through the dendrogram
#' @param slices List of rows of `path_slices()`.
#' @inheritParams plot_path
#' @noRd
dendrogram_frames <- function(path, slices) {
  whole <- as_moving(path_dendrogram(path, NULL, picture_limits$animation))
  tree <- percent_tree(path)
  colours <- lasting_colours(path)
  lapply(slices, function(slice) {
    with_cut(whole, tree, slice$clusters, colours(path_labels(path, slice$clusters)))
  })
}

#' Frames in which the centroids move along their paths
#' @inheritParams dendrogram_frames
#' @inheritParams path_scatter
#' @noRd
scatter_frames <- function(path, slices, plane) {
  limits <- picture_limits$animation
  whole <- as_moving(path_scatter(path, NULL, plane, limits))
  colours <- lasting_colours(path)
  rows <- whole$points$row
  lapply(slices, function(slice) {
    labels <- path_labels(path, slice$clusters)
    centroids <- slice_centroids(path, slice$step, labels)[unique(labels[rows]), , drop = FALSE]
    groups <- colours(labels)[rows]
    xy <- plane$project(centroids, slice$gamma)
    picture <- with_centres(whole, xy, "centroids", limits, groups[!duplicated(labels[rows])])
    picture$points$group <- groups
    picture
  })
}

#' Frames in which the cells of the heat map fuse
#' @inheritParams dendrogram_frames
#' @inheritParams plot_path
#' @noRd
heatmap_frames <- function(fit, path, slices, refit) {
  whole <- as_moving(path_heatmap(fit, path, NULL, refit, picture_limits$animation))
  values <- lapply(slices, function(slice) cell_values(fit, path, slice, refit, whole$shown))
  # All frames share one range of colours, so that shrinking shows.
  whole$fill <- path_fill(fit, range(values), TRUE, refit)
  ended <- cut_short_caption(path$across %||% path)
  whole$caption <- unique(c(whole$caption, whole$tree_captions, ended))
  lapply(values, function(cells) replace(whole, "values", list(cells)))
}
