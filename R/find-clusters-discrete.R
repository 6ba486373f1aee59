# Beside continuous columns, a discrete one cuts the rows into slices, and each slice would be a
# cluster. So it counts by how much it has to do with the other columns, and its step is no gap.

# A step is at most this share of the radius of a neighbourhood, so that many edges cross it.
step_by_reach <- 0.5
# The rows in a neighbourhood.
reach_rows <- 20

#' Gives columns their scales and weights, and marks those that add nothing as `left_out`
#' @param own Matrix from `encode_frame()`.
#' @inheritParams with_scales
#' @inheritParams shared_arguments
#' @return The value of `with_scales()`, and perhaps each row's `places` among the distinct rows.
#' @noRd
weigh_columns <- function(own, columns, names, choices, call) {
  rows <- intersect(unique(choices$repeats) %||% seq_len(nrow(own)), rows_with_values(own))
  count <- if (is.null(choices$repeats)) length(rows) else sum(choices$repeats %in% rows)
  plain <- with_scales(columns, names, choices)
  is_mixed <- any(level_steps(plain$columns, count) > 0) && !all(are_discrete(columns))
  if (!is_mixed || choices$distance == "haversine") {
    return(plain)
  }
  # An unrelated column hides how the others are related, so those are tested again without it.
  repeat {
    kept <- are_kept(columns)
    scaled <- with_scales(columns[kept], names[kept], choices)
    X <- own[rows, rep(kept, encoded_widths(columns)), drop = FALSE]
    X <- rescale_columns(X, frame_encoding(scaled$columns), "x", call)
    distinct <- rows_by_value(X)
    X <- X[distinct$rows, , drop = FALSE]
    # So few rows show neither relations nor slices.
    if (nrow(X) < 2 * reach_rows) break
    scaled$columns <- with_relatedness(scaled$columns, X, call)
    stays <- are_kept(scaled$columns)
    if (all(stays)) {
      # Where rows recur on a grid, their counts are the density, which blurring would lose.
      is_fine <- 2 * nrow(X) > count || 2 * max(column_field(columns[kept], c("shape", "levels"), Inf)[!are_discrete(columns[kept])]) > nrow(X)
      grains <- if (!identical(choices$transform, "none")) c("round", if (is_fine) "blur")
      scaled$columns <- with_gapless_steps(scaled$columns, X, grains, call)
      break
    }
    columns[kept][!stays] <- scaled$columns[!stays]
  }
  scaled$columns <- replace(columns, kept, scaled$columns)
  c(scaled, list(places = replace(rep(1L, nrow(own)), rows, distinct$place)))
}

#' Orders the distinct rows by their values, so that the order of the data decides nothing
#' @param X Matrix.
#' @return List of those `rows`, and for each row of `X` its `place` among them.
#' @noRd
rows_by_value <- function(X) {
  remoteness <- fingerprint <- numeric(nrow(X))
  for (j in seq_len(ncol(X))) {
    values <- X[, j] - stats::median(X[, j], na.rm = TRUE)
    values[is.na(values)] <- pi
    # Unlike a square, this tells the two sides of a column apart, and does not overflow.
    remoteness <- remoteness + asinh(values) + asinh(values)^2
    fingerprint <- fingerprint + sqrt(j + pi) * asinh(values)
  }
  rows <- which(!duplicated(fingerprint))
  rows <- rows[order(signif(remoteness[rows], 10), fingerprint[rows])]
  list(rows = rows, place = match(fingerprint, fingerprint[rows]))
}

#' Which columns are discrete
#' @param columns List of lists from `measure_column()`.
#' @noRd
are_discrete <- function(columns) {
  column_kinds(columns) == "category" | column_field(columns, c("shape", "is_discrete"), FALSE)
}

#' The usual radius of a neighbourhood. The nearest of every k-th row is about as far as the k-th.
#' @inheritParams with_relatedness
#' @noRd
usual_reach <- function(X, call) {
  n <- nrow(X)
  # Small data has few such rows, so several sets of them are tried.
  distances <- lapply(seq_len(min(reach_rows, ceiling(5000 / n))), function(first) {
    targets <- seq(first, n, reach_rows)
    queries <- evenly_spaced(seq_len(n)[-targets], 300)
    take <- function(rows) X[rows, , drop = FALSE]
    nearest_rows(take(queries), take(targets), "euclidean", TRUE, call)$distance
  })
  stats::median(unlist(distances))
}

#' The distance between neighbouring levels of each column, or 0 if it has none to speak of
#' @inheritParams are_discrete
#' @param n Number of distinct rows.
#' @noRd
level_steps <- function(columns, n) {
  vapply(columns, function(column) {
    shape <- column$shape
    has_levels <- any(shape$is_discrete, shape$has_zeros, n >= reach_rows * shape$levels)
    step <- if (column$kind == "category") sqrt(2) else if (has_levels) shape$step else 0
    max(step / column$scale, 0, na.rm = TRUE)
  }, 0)
}

#' Gives columns the `weight` or the `grain` with which no step between levels is a gap
#' @inheritParams with_relatedness
#' @param grains Character or `NULL`: which of `"blur"` and `"round"` may be used.
#' @noRd
with_gapless_steps <- function(columns, X, grains, call) {
  is_free <- is.na(column_field(columns, "given_weight", NA_real_))
  shares <- column_field(columns, "relatedness", NA_real_)
  steps <- level_steps(columns, nrow(X)) * is_free * !have_telling_zeros(columns, X)
  if (!any(steps > 0)) {
    return(columns)
  }
  if ("round" %in% grains && any(column_field(columns, "has_pattern", FALSE))) {
    note <- "rounded, so that the joint pattern of the discrete columns decides"
    for (j in which(!are_discrete(columns) & is_free)) {
      columns[[j]] <- with_note(c(columns[[j]], grain = "round"), note)
    }
    return(columns)
  }
  is_scale <- column_field(columns, c("shape", "is_scale"), FALSE)
  is_own <- is.na(shares) | column_field(columns, c("shape", "has_valley"), FALSE)
  weights <- ifelse(is_own, 1, pmin(1, sqrt(shares / decided_relatedness)))
  weighted <- function(X) X * rep(rep(weights, encoded_widths(columns)), each = nrow(X))
  may_blur <- is_scale & "blur" %in% grains
  for (j in which(may_blur & weights * steps > step_by_reach * usual_reach(weighted(X), call))) {
    columns[[j]] <- with_note(c(columns[[j]], grain = "blur"), "a step between its values is no gap")
  }
  X <- even_grain(X, columns, seq_len(nrow(X)))
  may_shrink <- steps > 0 & !may_blur & !column_field(columns, "is_decisive", FALSE)
  # Each lighter column narrows the neighbourhoods.
  for (round in seq_len(3 * any(may_shrink))) {
    limits <- ifelse(is_scale, 1, step_by_reach) * usual_reach(weighted(X), call) / steps
    weights <- ifelse(may_shrink & limits > 0, pmin(weights, limits), weights)
  }
  for (j in which(signif(weights, 2) < 1)) {
    columns[[j]]$weight <- signif(weights[j], 2)
    columns[[j]] <- with_note(columns[[j]], "weighted down, so as not to slice the groups")
  }
  columns
}

#' Spreads each level of the blurred columns over its step, and rounds the rounded columns
#'
#' This serves only the search for valleys, so `predict()` measures new rows without it.
#'
#' @param X Matrix, encoded and scaled.
#' @param columns List of lists from `with_gapless_steps()`, or `NULL`.
#' @param places Integer, by row: its place among the distinct rows. Copies stay copies.
#' @noRd
even_grain <- function(X, columns, places) {
  grains <- column_field(columns, "grain", "")
  encoded <- cumsum(encoded_widths(columns))
  in_scaled <- function(name) {
    column_field(columns, name, 0) * column_field(columns, "weight", 1) /
      column_field(columns, "scale", 1)
  }
  for (j in which(grains == "round")) {
    step <- in_scaled("spread")[j]
    X[, encoded[j]] <- step * round((X[, encoded[j]] - stats::median(X[, encoded[j]], TRUE)) / step)
  }
  steps <- in_scaled(c("shape", "step"))
  with_optional_seed(1L, for (j in intersect(order(steps), which(grains == "blur"))) {
    values <- X[, encoded[j]]
    shares <- stats::runif(max(places))[places]
    has_zeros <- isTRUE(columns[[j]]$shape$has_zeros)
    shares <- if (has_zeros) shares * (abs(values + in_scaled("shift")[j]) < 1e-9 * steps[j]) else shares - 0.5
    X[, encoded[j]] <- values + steps[j] * shares
  })
  X
}
