# Decides which new rows are new in kind: those that are far from every training row.

# This share of the training rows are nearer to another than the `spacing`.
spacing_share <- 0.975

#' Each new row's outlier score, and whether it `is_new` in kind
#' @param fit A checked `found_clusters` object.
#' @param new List from `nearest_by_columns()` or `nearest_by_distances()`.
#' @param cutoff Number, or `NULL` if only the scores are wanted.
#' @inheritParams shared_arguments
#' @noRd
judge_new_rows <- function(fit, new, cutoff, call) {
  check_found_outliers(fit, call)
  row <- new$nearest[1, ]
  radius <- fit_radius(fit, call)[cluster_places(fit)[row]]
  scores <- sqrt(fit$outlier_score[row]^2 + ifelse(new$distance > 0, new$distance / radius, 0)^2)
  if (is.null(cutoff)) {
    return(list(scores = scores))
  }
  # In few columns, distances vary widely: a new row must score above every training row that is no
  # outlier. A small data set says little about the tail, so the limit is at least 4.
  limit <- max(fit$outlier_score[which(!fit$outlier)], 4)
  # In many columns all distances are alike, and a stranger is only a little further than usual.
  # The radius spares the chance holes in a cloud, and the rows of a sparse cluster.
  reach <- pmax(training_spacing(fit, new$training, call), radius)
  is_new <- scores > cutoff * limit | new$distance > cutoff * reach | (fit$outlier[row] & cutoff <= 1)
  list(scores = scores, is_new = is_new)
}

#' The distance within which nearly all training rows have another
#' @inheritParams judge_new_rows
#' @param training List from `training_rows()`, with the places of the `distinct` ones. It is `NULL`
#'   for a `dist` object.
#' @noRd
training_spacing <- function(fit, training, call) {
  if (is.null(training)) {
    return(usable_field(fit, "spacing", is_number) %||% Inf)
  }
  if (length(training$distinct) < 2) {
    return(Inf)
  }
  distinct <- training$distinct[order(training$node[training$distinct])]
  take <- function(at) training$X[at, , drop = FALSE]
  probes <- take(evenly_spaced(distinct, 1000))
  found <- nearest_rows(probes, take(distinct), training$distance, TRUE, call, 2L)
  spacing_of(found$distance[c(FALSE, TRUE)])
}

#' The spacing, from some rows' distances to their nearest others
#'
#' A new row of the same kind is equally likely to take any rank among them. Few rows have no rank
#' that is high enough, so no distance is too far.
#'
#' @param distances Double.
#' @noRd
spacing_of <- function(distances) {
  c(sort(distances), Inf)[ceiling(spacing_share * (length(distances) + 1))]
}

#' The spacing of a `dist` object, which the fit does not keep
#' @inheritParams neighbourhood_radius
#' @noRd
dist_spacing <- function(rows, solved) {
  nearest <- solved$nearest[1 + kept_neighbours * (seq_along(solved$sample) - 1)]
  places <- dist_place(solved$sample[nearest > 0], solved$sample[nearest], rows$n)
  spacing_of(.subset(rows$x, places))
}
