# Gives the training rows of a fit back as they were measured, for all that is computed on request.

#' Whether `training_rows()` can be had
#' @param fit A checked `found_clusters` object.
#' @noRd
holds_training_rows <- function(fit) {
  if (is_dist_fit(fit)) {
    !is.null(fit[["coordinates"]])
  } else {
    !is.null(whole_data(fit) %||% sampled_data(fit))
  }
}

#' Says how to get a fit its rows back
#' @inheritParams holds_training_rows
#' @noRd
missing_rows_hint <- function(fit) {
  if (is_dist_fit(fit)) {
    "Fit again with `find_clusters()`."
  } else {
    "Put it back as `$data`, with its rows in the same order, or fit again."
  }
}

#' Refuses a fit that does not hold its rows
#' @inheritParams holds_training_rows
#' @inheritParams shared_arguments
#' @noRd
stop_without_rows <- function(fit, call) {
  hint <- missing_rows_hint(fit)
  stop_clustrust("This fit does not hold its training data.", hint = hint, call = call)
}

#' Says that something is left out, because a fit does not hold its rows
#' @inheritParams holds_training_rows
#' @param what String: the subject and verb of the sentence.
#' @noRd
note_without_rows <- function(fit, what) {
  inform_clustrust(what, ", as this fit does not hold its training data. ", missing_rows_hint(fit))
}

#' The labelled rows that a fit holds. Principal coordinates stand in for a `dist` object.
#' @inheritParams stop_without_rows
#' @param grain Flag: blur and round the columns, as the search for valleys did?
#' @return List of the measured matrix `X`, its `distance`, the same `scaled` but not yet bent, and
#'   by row its number among all `rows`, its `weights` and its `node`, which copies share.
#' @noRd
training_rows <- function(fit, call, grain = FALSE) {
  check_found_sample(fit, call)
  if (!holds_training_rows(fit)) {
    stop_without_rows(fit, call)
  }
  node <- fit_graph(fit, call)$node %||% seq_len(fit$n)
  rows <- which(!is.na(fit$cluster))
  if (is_dist_fit(fit)) {
    size <- c(max(node, na.rm = TRUE), NA)
    X <- check_field(fit, "coordinates", are_numbers, size = size, call = call)
    found <- list(X = X[node[rows], , drop = FALSE], distance = "euclidean")
  } else {
    encoding <- fit_encoding(fit, call)
    # Taking rows first could drop the class of a column whose package is not loaded.
    own <- in_own_units(whole_data(fit) %||% sampled_data(fit), encoding, call, "object$data")
    held <- if (is.null(whole_data(fit))) fit$sample else seq_len(fit$n)
    rows <- held[!is.na(fit$cluster[held])]
    own <- if (length(rows) < length(held)) own[match(rows, held), , drop = FALSE] else own
    scaled <- rescale_columns(own, encoding, "object$data", call)
    X <- bend_columns(if (grain) with_stored_grain(scaled, encoding) else scaled, encoding)
    found <- list(X = X, distance = encoding$distance, scaled = scaled)
  }
  c(found, list(rows = rows, weights = fit_weights(fit, call)[rows], node = node[rows]))
}

#' Some of the training rows, for the native code
#' @param training List from `training_rows()`.
#' @param at Integer: places in it.
#' @noRd
native_subset <- function(training, at) {
  is_all <- identical(at, seq_along(training$rows))
  native_rows(if (is_all) training$X else training$X[at, , drop = FALSE], training$distance)
}

#' How often each row of a fit counts
#' @inheritParams stop_without_rows
#' @noRd
fit_weights <- function(fit, call) {
  are_weights <- function(x) are_numbers(x, 0) && all(x[!is.na(fit$cluster)] >= 1)
  weights <- check_field(fit, "weights", are_weights, size = fit$n, optional = TRUE, call = call)
  as.double(weights %||% rep(1, fit$n))
}

#' Checks and returns the `graph` of a fit, which format version 1 lacks
#' @inheritParams stop_without_rows
#' @noRd
fit_graph <- function(fit, call) {
  if (is.null(fit[["graph"]])) {
    return(NULL)
  }
  nodes <- length(fit$sample)
  are_nodes <- function(x) {
    is.integer(x) && are_indices(x, nodes, TRUE) && !anyNA(x[!is.na(fit$cluster)]) &&
      all(tabulate(x[fit$sample], nodes) == 1)
  }
  are_lists <- function(x) is.integer(x) && are_counts(x, 0, nodes)
  check_field(fit, c("graph", "node"), are_nodes, size = fit$n, call = call)
  check_field(fit, c("graph", "nearest"), are_lists, size = c(kept_neighbours, nodes), call = call)
  fit[["graph"]]
}

# Format version 2 stores this many neighbours of each node, so it cannot change with the core's.
kept_neighbours <- 15L

#' Checks and returns what the user set, as far as the fit knows it
#' @inheritParams stop_without_rows
#' @return List of any of `n_clusters`, `min_size`, `neighbours`, `seed`, and the `level` of the
#'   tree that was taken for the clusters.
#' @noRd
fit_settings <- function(fit, call) {
  if (is.null(fit[["settings"]])) {
    return(if (isTRUE(fit[["count_given"]])) list(n_clusters = as.integer(fit$n_clusters)))
  }
  least <- c(n_clusters = 1, min_size = 1, neighbours = 2, seed = -.Machine$integer.max, level = 1)
  read <- function(name) {
    check_field(fit, c("settings", name), is_count, least[[name]], optional = TRUE, call = call)
  }
  lapply(Filter(Negate(is.null), sapply(names(least), read, simplify = FALSE)), as.integer)
}

#' An even share of each cluster's distinct rows, which the order of the rows does not change
#' @param training List from `training_rows()`.
#' @param labels Integer: the clusters of those rows.
#' @param most Number: about how many to take in all.
#' @param least Number: how many to take of each cluster, if it has them.
#' @return List of the places (`at`) of the chosen rows, the `weights` of each with its copies, and
#'   the `share` of its cluster that was taken.
#' @noRd
thinned_rows <- function(training, labels, most, least) {
  sorted <- order(labels, training$node)
  is_first <- c(TRUE, diff(labels[sorted]) != 0 | diff(training$node[sorted]) != 0)
  at <- sorted[is_first]
  weights <- diff(c(0, cumsum(training$weights[sorted])[c(is_first[-1], TRUE)]))
  sizes <- rle(labels[at])$lengths
  share <- rep(pmin(1, pmax(most / length(at), least / sizes)), sizes)
  taken <- sequence(sizes) * share
  kept <- floor(taken + 0.5) > floor(taken - share + 0.5) | share == 1
  list(at = at[kept], weights = weights[kept], share = share[kept])
}
