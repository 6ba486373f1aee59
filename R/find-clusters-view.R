# Chooses the plane in which the rows of a fit are drawn. A view is a list of the matrix `xy`, the
# numbers of its `rows`, the axes' `titles`, and perhaps a `caption`.

#' The view that the user asks for, or else the plainest that keeps the clusters apart
#' @param fit A checked `found_clusters` object.
#' @param groups Integer by row: from `found_labels()`.
#' @param coordinates Any object: the user's.
#' @inheritParams shared_arguments
#' @noRd
choose_view <- function(fit, groups, coordinates, call) {
  if (is.null(coordinates)) {
    own <- own_columns_view(fit, call)
    if (!is.null(own)) {
      return(own)
    }
    coordinates <- if (plane_overlays(fit, groups, call)) "map" else "principal"
  }
  if (!rlang::is_string(coordinates, c("map", "principal"))) {
    return(given_view(fit, coordinates, call))
  }
  if (coordinates == "principal") {
    return(principal_view(fit, call))
  }
  list(
    xy = map_of_rows(fit, call)[fit$sample, , drop = FALSE], rows = fit$sample,
    titles = c("Map 1", "Map 2"), caption = "Like rows lie together; long distances mean little."
  )
}

#' The user's own coordinates
#' @inheritParams choose_view
#' @noRd
given_view <- function(fit, coordinates, call) {
  coordinates <- cell_coordinates(coordinates, NULL, "coordinates", call)$x
  if (length(dim(coordinates)) != 2 || ncol(coordinates) < 2) {
    wanted <- "a matrix or data frame with two columns, \"map\" or \"principal\""
    stop_wanted(coordinates, wanted, "coordinates", call)
  }
  xy <- as_data_matrix(take_columns(coordinates, 1:2), "coordinates", call, allow_missing = TRUE)
  xy <- xy[places_of_rows(fit, coordinates, "coordinates", call), , drop = FALSE]
  if (all(is.na(rowSums(xy) + fit$cluster))) {
    stop_clustrust("No row has both a label and two `coordinates`.", call = call)
  }
  check_drawable(xy[!is.na(xy)], call)
  titles <- column_titles(list(names = colnames(xy), used = 1:2))
  list(xy = xy, rows = seq_len(fit$n), titles = titles)
}

#' Whether the first two principal coordinates mix clusters that the fit's graph keeps apart
#' @inheritParams choose_view
#' @noRd
plane_overlays <- function(fit, groups, call) {
  plane <- fit_plane(fit, call)
  graph <- fit_graph(fit, call)
  labels <- groups[fit$sample]
  can_map <- !is.null(graph) || holds_training_rows(fit)
  if (!can_map || ncol(plane) < 2 || anyNA(labels) || length(labels) < 20) {
    return(FALSE)
  }
  node <- graph$node[fit$sample] %||% seq_along(labels)
  at <- thinned_rows(list(node = node, weights = node * 0), labels, 3000, 10)$at
  some <- plane[at, , drop = FALSE] + 0
  strangers <- function(near) {
    shares <- colMeans(matrix(near != rep(labels[at], each = 3), 3), na.rm = TRUE)
    tapply(replace(shares, is.na(shares), 0), labels[at], mean)
  }
  in_plane <- matrix(nearest_rows(some, some, "euclidean", TRUE, call, 4L)$row, 4)[-1, ]
  mixing <- strangers(labels[at][in_plane])
  if (!is.null(graph)) {
    mixing <- mixing - strangers(labels[match(graph$nearest[1:3, node[at]], node)])
  }
  mean(mixing) > 0.05 || max(mixing) > 0.3
}

#' The rows that a fit holds, in their own units, if they have only one or two columns, of numbers
#' @inheritParams choose_view
#' @return A view, or `NULL`.
#' @noRd
own_columns_view <- function(fit, call) {
  data <- whole_data(fit) %||% sampled_data(fit)
  if (is_dist_fit(fit) || is.null(data)) {
    return(NULL)
  }
  encoding <- fit_encoding(fit, call)
  if (length(encoding$used) > 2 || any(column_kinds(encoding$columns) != "number")) {
    return(NULL)
  }
  xy <- as.matrix(in_own_units(data, encoding, call, "x$data"))
  titles <- column_titles(encoding)
  for (j in which(encoding$offset > 0)) {
    xy[, j] <- (signed_log(xy[, j], encoding$offset[j]) + log(encoding$offset[j])) / log(10)
    titles[j] <- paste0("log10(", titles[j], " + ", signif(encoding$offset[j], 2), ")")
  }
  # A map has north at the top.
  across <- order(map_axes(titles) %in% "latitude")
  xy <- xy[, across, drop = FALSE]
  if (mean(is.na(rowSums(xy))) > 0.5) {
    return(NULL)
  }
  check_drawable(xy[!is.na(xy)], call)
  rows <- if (nrow(xy) == fit$n) seq_len(fit$n) else fit$sample
  list(xy = xy, rows = rows, titles = titles[across])
}

#' The first principal coordinates of the rows
#' @inheritParams choose_view
#' @noRd
principal_view <- function(fit, call) {
  check_drawable(fit_plane(fit, call), call)
  list(
    xy = fit$plane, rows = fit$sample,
    titles = paste("Principal coordinate", seq_len(ncol(fit$plane))),
    caption = "Clusters can overlap here and still be apart."
  )
}
