#' A map of the rows in two dimensions
#'
#' Lays out the graph of neighbours that [find_clusters()] built, as UMAP and t-SNE lay out theirs.
#' Rows that are alike lie together, so clusters that two principal components would overlay stand
#' apart. A fit gives the same map every time, on any number of threads.
#'
#' @details
#' The labels have no say in the map, so it can show that two clusters run into each other. Only
#' nearness means something: the axes, the areas of clusters and the widths of gaps do not.
#'
#' The graph is part of the fit, so the map needs no data. A saved fit of format version 1 has no
#' graph, and its neighbours are searched again.
#'
#' `plot()` and `autoplot()` draw this map where it is needed. For large data, make it once and
#' give it to them as `coordinates`.
#'
#' @inheritParams exemplars
#' @param n_clusters,k Whole number or `NULL`. The map is the same at any count, as a message says.
#' @return A matrix with the columns `map_1` and `map_2`, and a row for each row of the data. Copies
#'   share a place, and a row without a label has `NA`.
#' @examples
#' fit <- find_clusters(quakes)
#' map <- cluster_map(fit)
#' head(map)
#' plot(fit, coordinates = map)
#' @export
cluster_map <- function(fit, ..., n_clusters = NULL, k = NULL) {
  call <- current_env()
  check_no_dots(...)
  check_found_class(fit, call)
  found_labels(fit, n_clusters, k)
  if (!is.null(either_count(n_clusters, k))) {
    inform_clustrust("The map is the same at every count of clusters.")
  }
  map <- map_of_rows(fit, call)
  if (anyNA(map[!is.na(fit$cluster), 1])) {
    note_without_rows(fit, "Only the rows of its sample have a place")
  }
  map
}

#' The value of `cluster_map()`
#' @param fit A checked `found_clusters` object.
#' @inheritParams shared_arguments
#' @noRd
map_of_rows <- function(fit, call) {
  plane <- fit_plane(fit, call)
  graph <- fit_graph(fit, call) %||% searched_graph(fit, call)
  check_memory(900 * nrow(plane), paste("A map of", count_of(nrow(plane), "row")), call = call)
  start <- plane[order(graph$node[fit$sample]), seq_len(min(2, ncol(plane))), drop = FALSE] + 0
  map <- run_native(
    rust_cluster_map, graph$nearest, start,
    task = "Drawing the map", cells = length(graph$nearest), call = call
  )
  `dimnames<-`(map[graph$node, , drop = FALSE], list(fit_row_names(fit), c("map_1", "map_2")))
}

#' Checks and returns the first principal coordinates of a fit's `sample`
#' @inheritParams map_of_rows
#' @noRd
fit_plane <- function(fit, call) {
  check_found_sample(fit, call)
  is_plane <- function(x) are_numbers(x) && ncol(x) > 0
  check_field(fit, "plane", is_plane, size = c(length(fit$sample), NA), call = call)
}

#' A `graph` for a fit that has none. A row that is not in its `sample` shares the nearest's node.
#' @inheritParams map_of_rows
#' @noRd
searched_graph <- function(fit, call) {
  training <- training_rows(fit, call)
  sampled <- match(fit$sample, training$rows)
  if (anyNA(sampled) || anyDuplicated(sampled)) {
    stop_damaged(fit, "sample", call)
  }
  count <- min(kept_neighbours + 1L, length(sampled))
  targets <- training$X[sampled, , drop = FALSE]
  found <- nearest_rows(training$X, targets, training$distance, TRUE, call, count)
  found <- matrix(found$row, count)
  node <- replace(rep(NA_integer_, fit$n), training$rows, found[1, ])
  nearest <- matrix(0L, kept_neighbours, length(sampled))
  nearest[seq_len(count - 1), ] <- found[-1, sampled]
  list(node = replace(node, fit$sample, seq_along(sampled)), nearest = nearest)
}
