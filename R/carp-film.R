# A film is a list of pictures that differ only in what moves. Their names are the frames' titles.

#' @param percents Numeric: shares of the largest gamma. The others are as in `plot_fusions()`.
#' @noRd
path_film <- function(fit, path, type, percents, axis, refit, call) {
  slices <- path_slices(path)
  reached <- findInterval(percents, slices$percent, left.open = TRUE) + 1
  slices <- slices[unique(pmin(reached, nrow(slices))), ]
  picture_at <- switch(type,
    dendrogram = tree_frames(fit, path),
    path = route_frames(fit, path, axis, call),
    heatmap = cell_frames(fit, path, refit)
  )
  film <- lapply(seq_len(nrow(slices)), function(i) picture_at(slices[i, ]))
  if (type == "heatmap") {
    # All frames share one range of colours, so that shrinking shows.
    span <- range(vapply(film, function(picture) range(picture$values), numeric(2)))
    film <- lapply(film, c, list(span = span))
  }
  counts <- vapply(slices$clusters, count_of, "", noun = "cluster")
  if (type == "heatmap" && !is.null(path$across)) {
    counts <- paste(format_count(slices$clusters), "x", format_count(slices$across), "clusters")
  }
  titles <- paste0(signif(100 * slices$percent, 3), "% of the path: ", counts)
  stats::setNames(film, make.unique(titles, sep = ", frame "))
}

# A film has this many colours, and no legend.
film_colours <- 18L

#' Colours that do not flicker: when two clusters fuse, the larger keeps its colour
#' @param path List from `fit_path()`.
#' @return Function of a slice's labels, which gives a colour's number for each row.
#' @noRd
lasting_colours <- function(path) {
  nodes <- tree_nodes(path$tree)
  # The longer a row stands for its cluster, the earlier its colour is in the palette.
  ends <- is.na(nodes$parent) | nodes$row != nodes$row[nodes$parent]
  ranked <- nodes$row[ends][order(-nodes$parent[ends], na.last = FALSE)]
  function(labels) (match(labels, labels[ranked]) - 1L) %% film_colours + 1L
}

#' Each of these gives a function from a slice to its picture
#' @inheritParams plot_fusions
#' @noRd
tree_frames <- function(fit, path) {
  whole <- tree_picture(path, NULL, rownames(fit$X), picture_limits$film)
  tree <- percent_tree(path)
  colours <- lasting_colours(path)
  function(slice) {
    groups <- colours(path_labels(path, slice$clusters))
    replace(cut_branches(whole, tree, slice$clusters, groups), "k", film_colours)
  }
}

#' @inheritParams plot_fusions
#' @noRd
route_frames <- function(fit, path, axis, call) {
  whole <- path_picture(fit, path, NULL, axis, call, picture_limits$film)
  plane <- plot_plane(fit, fit$rotation_matrix, axis, "Gamma", call)
  colours <- lasting_colours(path)
  rows <- whole$rows$row
  function(slice) {
    labels <- path_labels(path, slice$clusters)
    centroids <- slice_centroids(path, slice$step, labels)[unique(labels[rows]), , drop = FALSE]
    xy <- unname(plane$project(centroids, slice$gamma))
    picture <- replace(whole, "k", film_colours)
    picture$rows$group <- colours(labels)[rows]
    picture$centres <- data.frame(x = xy[, 1], y = xy[, 2])
    picture
  }
}

#' @inheritParams plot_fusions
#' @noRd
cell_frames <- function(fit, path, refit) {
  whole <- cell_picture(fit, path, NULL, refit, picture_limits$film)
  whole$title <- cell_title(fit, TRUE, refit)
  trees <- c(whole$tree$caption, whole$column_tree$caption)
  whole$caption <- unique(c(whole$caption, trees, cut_short_caption(path$across %||% path)))
  function(slice) replace(whole, "values", list(cell_values(fit, path, slice, refit, whole)))
}
