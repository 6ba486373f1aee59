# Data with `over` this many distinct rows is thinned to about `most`, with `least` of each cluster.
stability_rows <- c(over = 20000, most = 10000, least = 100)

#' How well each cluster comes back when the rows are resampled, from 0 to 1
#' @param fit A checked `found_clusters` object, at the level that is wanted.
#' @param labels Integer, by row: its clusters, or those that a larger `min_size` leaves of them.
#' @param min_size Whole number or `NULL`: that size.
#' @param resamples Whole number.
#' @inheritParams shared_arguments
#' @return Double, for each of `numbers_in(labels)`.
#' @noRd
cluster_stability <- function(fit, labels, min_size, resamples, call) {
  numbers <- numbers_in(labels)
  stability <- rep(NA_real_, length(numbers))
  if (!holds_training_rows(fit)) {
    note_without_rows(fit, "`stability` is NA")
    return(stability)
  }
  training <- training_rows(fit, call, grain = TRUE)
  labels <- labels[training$rows]
  settings <- c(fit_settings(fit, call), resamples = resamples)
  splits <- fit_splits(fit, call)
  if (!is.null(min_size)) {
    settings$min_size <- min_size
    settings[intersect(c("n_clusters", "level"), names(settings))] <- length(numbers)
    splits <- NULL
  }
  # The pieces of a split are sought in their parent, as they were found. The first has its number.
  record <- function(found) {
    is_open <- is.na(stability) & numbers %in% names(found)
    replace(stability, is_open, found[as.character(numbers[is_open])])
  }
  for (split in rev(splits)) {
    own <- replace(labels, !labels %in% split$pieces, NA)
    within <- settings[setdiff(names(settings), c("n_clusters", "level"))]
    within$n_clusters <- if (split$count_given) length(split$pieces)
    stability <- record(resampled_overlaps(training, own, within, NULL, call))
    labels[!is.na(own)] <- split$pieces[1]
  }
  graph <- fit_graph(fit, call)
  record(resampled_overlaps(training, labels, settings, if (isTRUE(graph$given)) graph, call))
}

#' Clusters resamples of some rows, and gives each cluster's mean Jaccard overlap, by its number
#' @param training List from `training_rows()`.
#' @param labels Integer, for each of those rows: `NA` leaves one out.
#' @param settings List from `fit_settings()`, with the number of `resamples`.
#' @param graph List from `fit_graph()` to use in place of a search, or `NULL`.
#' @inheritParams shared_arguments
#' @noRd
resampled_overlaps <- function(training, labels, settings, graph, call) {
  own <- which(!is.na(labels))
  some <- lapply(training[c("node", "weights")], `[`, own)
  is_large <- is.null(graph) && length(unique(some$node)) > stability_rows[["over"]]
  most <- if (is_large) stability_rows[["most"]] else Inf
  chosen <- thinned_rows(some, labels[own], most, stability_rows[["least"]])
  at <- own[chosen$at]
  numbers <- numbers_in(labels)
  if (any(chosen$share < 1)) {
    # Fewer rows show fewer valleys, so they cannot be left to find the count.
    settings[c("n_clusters", "level")] <- list(length(numbers), NULL)
    least <- settings$min_size
    settings$min_size <- if (!is.null(least)) as.integer(ceiling(min(chosen$share) * least))
  }
  if (!is.null(graph)) {
    nearest <- match(graph$nearest[, training$node[at]], training$node[at])
    is_kept <- matrix(!is.na(nearest), nrow(graph$nearest))
    counts <- colSums(is_kept)
    settings$graph <- list(starts = as.integer(cumsum(c(0, counts))), rows = nearest[is_kept])
  }
  settings[c("labels", "weights")] <- list(match(labels[at], numbers), chosen$weights)
  found <- run_find_clusters(
    rust_stability, native_subset(training, at), settings, call, "Resampling"
  )
  stats::setNames(replace(found, is.nan(found), NA), numbers)
}
