# Decides which new rows are new in kind: those that are more remote than the training rows are from
# each other. A row's remoteness is its mean distance to its nearest few, times its stretch.

# This share of the training rows are within the limit of remoteness.
usual_share <- 0.97
# The limit is read off about this many training rows, with this many of each cluster.
probe_rows <- c(most = 3000, least = 30)
# Rows have a stretch if their columns are within this range. In fewer it would depend on where a
# row's cluster lies, and in more it would take too long.
stretched_columns <- c(65, 4096)

#' Each new row's outlier score, and whether it `is_new` in kind
#' @param fit A checked `found_clusters` object.
#' @param new List from `nearest_by_columns()` or `nearest_by_distances()`.
#' @param cutoff Number, or `NULL` if only the scores are wanted.
#' @inheritParams shared_arguments
#' @noRd
judge_new_rows <- function(fit, new, cutoff, call) {
  check_found_outliers(fit, call)
  row <- new$nearest[1, ]
  distance <- new$distances[1, ]
  cluster <- cluster_places(fit)[row]
  beyond <- ifelse(distance > 0, distance / fit_radius(fit, call)[cluster], 0)
  scores <- sqrt(fit$outlier_score[row]^2 + beyond^2)
  if (is.null(cutoff)) {
    return(list(scores = scores))
  }
  # A new row is an outlier if it scores above every training row that is not one. A small data
  # set says little about the tail, so the limit is at least 4.
  is_new <- scores > cutoff * max(fit$outlier_score[which(!fit$outlier)], 4)
  is_new <- is_new | (fit$outlier[row] & cutoff <= 1)
  # In few columns the scores suffice, so there a fit of format version 1 flags what it always did.
  is_settled <- is_first_format(fit) && ncol(new$X) < wide_block
  probes <- if (!is_settled && any(distance > 0, na.rm = TRUE)) probe_remoteness(fit, new, call)
  if (!is.null(probes)) {
    remoteness <- colMeans(new$distances, na.rm = TRUE)
    remoteness[new$rows] <- remoteness[new$rows] * probes$stretches
    # In few columns chance leaves holes in a cloud, but none nearly as wide as a neighbourhood.
    limits <- pmax(remoteness_limits(probes, fit$n_clusters), 0.7 * fit$radius)
    is_new <- is_new | (distance > 0 & remoteness > cutoff * limits[cluster])
  }
  list(scores = scores, is_new = is_new)
}

#' Measures some training rows as if they were new
#' @inheritParams judge_new_rows
#' @return List of their `remoteness`, `cluster` and `weights`, and the new rows' `stretches`; or
#'   `NULL` if the rows are too few.
#' @noRd
probe_remoteness <- function(fit, new, call) {
  training <- new$training
  if (is.null(training)) {
    spacing <- usable_field(fit, "spacing", is.numeric, size = length(fit$sample))
    probes <- list(cluster = cluster_places(fit)[fit$sample], weights = 1, stretches = 1)
    return(if (!is.null(spacing)) c(probes, list(remoteness = spacing)))
  }
  if (length(training$distinct) <= witness_rows) {
    return(NULL)
  }
  distinct <- lapply(training[c("rows", "node", "weights")], `[`, training$distinct)
  cluster <- cluster_places(fit)[distinct$rows]
  chosen <- thinned_rows(distinct, cluster, probe_rows[["most"]], probe_rows[["least"]])
  probes <- native_subset(training, training$distinct[chosen$at])
  # The nearest is the row itself.
  found <- nearest_training_rows(fit, training, probes$x, witness_rows + 1L, call)
  stretches <- list(queries = 1, targets = 1)
  if (is.matrix(new$X) && findInterval(ncol(new$X), stretched_columns, TRUE) == 1) {
    stretches <- run_native(
      rust_stretches, native_rows(new$X, training$distance), probes,
      task = "Labelling rows", cells = length(probes$x), call = call
    )
    stretches <- lapply(stretches, `/`, stats::median(stretches$targets))
  }
  list(
    remoteness = colMeans(found$distances[-1, , drop = FALSE]) * stretches$targets,
    cluster = cluster[chosen$at], weights = 1 / chosen$share, stretches = stretches$queries
  )
}

#' The remoteness beyond which a row near each cluster is new in kind
#' @param probes List from `probe_remoteness()`.
#' @param count Number of clusters.
#' @noRd
remoteness_limits <- function(probes, count) {
  sorted <- order(probes$remoteness, na.last = NA)
  ranks <- cumsum(rep_len(probes$weights, length(probes$remoteness))[sorted])
  # A new row of the same kind takes any rank by chance. Among few rows, none is high enough.
  is_beyond <- ranks >= usual_share * max(ranks, 0) * (1 + 1 / length(ranks))
  usual <- c(probes$remoteness[sorted][is_beyond], Inf)[1]
  # A cluster so sparse that a quarter of it would be flagged gets Tukey's fence instead.
  fence <- function(values) {
    quartiles <- stats::quantile(values, c(0.25, 0.75), names = FALSE, na.rm = TRUE)
    if (isTRUE(quartiles[2] > usual)) quartiles[2] + 1.5 * diff(quartiles) else usual
  }
  unname(vapply(split(probes$remoteness, factor(probes$cluster, seq_len(count))), fence, 0))
}

#' Each distinct row's mean distance to its nearest few in a `dist` object, which a fit cannot keep
#' @inheritParams neighbourhood_radius
#' @return Double, in the order of the rows' numbers. It is `NaN` for a row without links.
#' @noRd
dist_spacing <- function(rows, solved) {
  nearest <- matrix(solved$nearest, ncol = length(solved$sample))
  nearest <- nearest[seq_len(witness_rows), , drop = FALSE]
  others <- solved$sample[replace(nearest, nearest == 0, NA)]
  distances <- .subset(rows$x, dist_place(solved$sample[col(nearest)], others, rows$n))
  colMeans(matrix(distances, witness_rows), na.rm = TRUE)[order(solved$sample)]
}
