# Keeps the step between two levels of a column from being a gap: by a lower weight, by blurring
# the levels, or by rounding the continuous columns to levels too.

# A step is at most this share of the radius of a neighbourhood, so that many edges cross it.
step_by_reach <- 0.5
# The rows in a neighbourhood.
reach_rows <- 20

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

#' Which of `"blur"` and `"round"` may be used
#' @inheritParams with_scales
#' @param distinct,count Numbers of distinct rows, and of all.
#' @noRd
allowed_grains <- function(columns, distinct, count, choices) {
  levels <- column_field(columns, c("shape", "levels"), Inf)[!are_discrete(columns)]
  # Where rows recur on a grid, their counts are the density, which blurring would lose.
  is_fine <- 2 * distinct > count || 2 * max(levels) > distinct
  if (!identical(choices$transform, "none")) c("round", if (is_fine) "blur")
}

#' Gives columns the `weight` or the `grain` with which no step between levels is a gap
#' @inheritParams with_relatedness
#' @param grains Character or `NULL`, from `allowed_grains()`.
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
    columns[[j]] <- with_note(c(columns[[j]], grain = "blur"), "a step between values is no gap")
  }
  X <- even_grain(X, lapply(columns, stored_column), seq_len(nrow(X)))
  may_shrink <- steps > 0 & !may_blur & !column_field(columns, "is_decisive", FALSE) &
    !column_field(columns, c("shape", "has_zeros"), FALSE)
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

#' Spreads each level of a blurred column over its step, or only its zeros, and rounds a rounded one
#'
#' This serves only the search for valleys, so `predict()` measures new rows without it.
#'
#' @param X Matrix, encoded and scaled.
#' @param columns List of lists from `stored_column()`, or `NULL`.
#' @param places Integer, by row: its place among the distinct rows. Copies stay copies.
#' @noRd
even_grain <- function(X, columns, places) {
  grains <- column_field(columns, "grain", "")
  encoded <- cumsum(encoded_widths(columns))
  steps <- column_field(columns, c("grid", "step"), 0)
  origins <- column_field(columns, c("grid", "origin"), 0)
  for (j in which(grains == "round" & steps > 0)) {
    X[, encoded[j]] <- steps[j] * round((X[, encoded[j]] - origins[j]) / steps[j])
  }
  with_optional_seed(1L, for (j in intersect(order(steps), which(grains == "blur"))) {
    values <- X[, encoded[j]]
    shares <- stats::runif(max(places))[places]
    is_zero <- abs(values - origins[j]) < 1e-9 * steps[j]
    shares <- if (isTRUE(columns[[j]]$grid$only_zeros)) shares * is_zero else shares - 0.5
    X[, encoded[j]] <- values + steps[j] * shares
  })
  X
}

#' The `step` and `origin` of a column's grain once it is scaled, and whether it blurs `only_zeros`
#' @param column List from `with_gapless_steps()`.
#' @return List, or `NULL` if it has no grain.
#' @noRd
grain_grid <- function(column) {
  weight <- column[["weight"]] %||% 1
  scaled <- function(value) (value %||% 0) * weight / (column[["scale"]] %||% 1)
  if (identical(column[["grain"]], "round")) {
    list(step = scaled(column$spread), origin = scaled(column$centre) - scaled(column$shift))
  } else if (identical(column[["grain"]], "blur")) {
    only_zeros <- isTRUE(column$shape$has_zeros)
    list(step = scaled(column$shape$step), origin = -scaled(column$shift), only_zeros = only_zeros)
  }
}

#' Gives rows the grain that a fit gave its own
#' @inheritParams even_grain
#' @param encoding List.
#' @noRd
with_stored_grain <- function(X, encoding) {
  has_grain <- any(nzchar(column_field(encoding$columns, "grain", "")))
  if (has_grain) even_grain(X, encoding$columns, rows_by_value(X)$place) else X
}
