# The mixture is fitted to about this many distinct rows, with this many of each cluster.
mixture_rows <- c(most = 10000, least = 500)

#' The probability that each row belongs to each cluster, or only to its own
#' @param fit A checked `found_clusters` object.
#' @param labels Integer, by training row.
#' @param new List from `label_rows()`, or `NULL` for the training rows.
#' @param only_own Flag: give one column, for the cluster that each row is labelled with?
#' @inheritParams shared_arguments
#' @return Matrix. A row without a label has `NA`.
#' @noRd
cluster_probabilities <- function(fit, labels, new, only_own, call) {
  training <- new$training %||% training_rows(fit, call)
  numbers <- numbers_in(labels)
  places <- match(labels, numbers)
  if (!identical(numbers_in(labels[training$rows]), numbers)) {
    stop_without_rows(fit, call)
  }
  if (is.null(new)) {
    own <- places[training$rows]
    new <- list(X = training$X, rows = training$rows, n = fit$n, own = own, sure = own)
  } else {
    near <- matrix(places[new$nearest[, new$rows]], ncol = length(new$rows))
    new$own <- near[1, ]
    # One nearest row is a poor witness near a border, unless it is the same row.
    dissent <- colSums(near != rep(new$own, each = nrow(near)))
    is_sure <- new$distances[1, new$rows] == 0 | dissent == 0
    new$sure <- replace(new$own, which(!is_sure), NA)
    new$X <- if (is_dist_fit(fit)) placed_by_distances(new$X, training) else new$X
  }
  width <- if (only_own) 1 else length(numbers)
  check_memory(24 * width * as.double(new$n), "The probabilities", "Give fewer rows.", call)
  found <- matrix(NA_real_, new$n, width, dimnames = list(NULL, if (!only_own) numbers))
  if (length(new$rows) > 0) {
    chosen <- thinned_rows(
      training, places[training$rows], mixture_rows[["most"]], mixture_rows[["least"]]
    )
    targets <- native_subset(training, chosen$at)
    queries <- native_rows(new$X, training$distance)
    settings <- list(
      labels = places[training$rows[chosen$at]], masses = chosen$weights / chosen$share,
      sure = new$sure, own = if (only_own) new$own
    )
    bytes <- cell_bytes(queries) + 512 * queries$n
    check_memory(bytes, "The probabilities", "Give fewer rows.", call)
    found[new$rows, ] <- run_native(
      rust_probabilities, queries, targets, settings,
      task = "Weighing the clusters", cells = stored_cells(queries) + stored_cells(targets),
      call = call
    )
  }
  # The shares of a cluster's several Gaussians can add up to just over 1.
  pmin(found, 1)
}

#' Places new rows among the principal coordinates of a `dist` object (Gower, 1968)
#' @param distances Matrix: new rows x all training rows, with `NA` for a pair that is not linked.
#' @param training List from `training_rows()`.
#' @noRd
placed_by_distances <- function(distances, training) {
  at <- evenly_spaced(order(training$node), 2000)
  unit <- max(abs(training$X), .Machine$double.xmin)
  known <- training$X[at, , drop = FALSE] / unit
  distances <- pmin(distances[, training$rows[at], drop = FALSE] / unit, 1e100)
  # An unlinked row is at least as far as any linked one.
  furthest <- apply(distances, 1, max, 0, na.rm = TRUE)
  distances[is.na(distances)] <- furthest[row(distances)[is.na(distances)]]
  slopes <- qr.coef(qr(cbind(1, 2 * known)), rowSums(known^2) - t(distances^2))
  unit * t(unname(replace(slopes, is.na(slopes), 0))[-1, , drop = FALSE])
}

#' Each row's probability for its own cluster, for `augment()`
#' @inheritParams cluster_probabilities
#' @noRd
row_confidence <- function(fit, labels, new, call) {
  if (!holds_training_rows(fit)) {
    note_without_rows(fit, "`.confidence` is NA")
    return(rep(NA_real_, new$n %||% fit$n))
  }
  cluster_probabilities(fit, labels, new, TRUE, call)[, 1]
}
