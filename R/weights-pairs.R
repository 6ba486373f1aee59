# Weights made by hand list their pairs in any way. The solvers take each pair once in each order.

#' Whether entries are sorted by column and row, and each has its mirror, as ours have
#' @param keys Two-column integer matrix of row numbers.
#' @param values Double, for each row of `keys`.
#' @noRd
are_mirrored <- function(keys, values) {
  unwrap_reply(rust_are_mirrored(keys, values), caller_env())
}

#' Gives each listed pair one weight, in both orders
#'
#' CCMMR reads the entries whose first row is the larger, and adds up repeats, so those decide here
#' too. It overlooks a pair that is listed only the other way round, which here is an edge.
#'
#' @inheritParams are_mirrored
#' @inheritParams shared_arguments
#' @return List of `keys` and `values`.
#' @noRd
mirror_pairs <- function(keys, values, arg, call) {
  check_memory(160 * length(values), paste0("Sorting the pairs of `", arg, "`"), call = call)
  pairs <- distinct_pairs(keys, values)
  if (pairs$has_repeats) {
    inform_clustrust("`", arg, "` lists some pairs again in the same order. Their weights add up.")
  }
  warn_unequal_pairs(pairs, arg)
  only_upper <- is.na(pairs$lower)
  added <- sum(pairs$upper[only_upper] > 0)
  if (added > 0 && any(pairs$lower > 0, na.rm = TRUE)) {
    inform_clustrust(
      "`", arg, "` lists ", count_of(added, "pair"), " only with the smaller row first. ",
      "CCMMR leaves such pairs out, but here they are edges."
    )
  }
  values <- replace(pairs$lower, only_upper, pairs$upper[only_upper])
  # A sum of repeats can overflow.
  values <- check_non_negative(values, paste0(arg, "$values"), call)
  list(keys = rbind(pairs$keys, pairs$keys[, 2:1, drop = FALSE]), values = c(values, values))
}

#' The distinct pairs of different rows, with the sum of their weights in each order
#' @inheritParams are_mirrored
#' @return List of `keys`, with the larger row first; the weights in that order (`lower`) and in the
#'   other (`upper`), each `NA` where it is not listed; and the flag `has_repeats`.
#' @noRd
distinct_pairs <- function(keys, values) {
  larger <- pmax(keys[, 1], keys[, 2])
  smaller <- pmin(keys[, 1], keys[, 2])
  sorted <- order(smaller, larger, method = "radix")
  sorted <- sorted[larger[sorted] > smaller[sorted]]
  is_new <- diff(c(0L, smaller[sorted])) != 0 | diff(c(0L, larger[sorted])) != 0
  pair <- cumsum(is_new)
  sums <- function(listed) {
    found <- rep(NA_real_, sum(is_new))
    ids <- pair[listed]
    weights <- values[sorted[listed]]
    if (is.unsorted(ids, strictly = TRUE)) {
      weights <- rowsum(weights, ids)
      ids <- unique(ids)
    }
    replace(found, ids, weights)
  }
  is_lower <- keys[sorted, 1] == larger[sorted]
  lower <- sums(is_lower)
  upper <- sums(!is_lower)
  list(
    keys = cbind(larger[sorted[is_new]], smaller[sorted[is_new]]), lower = lower, upper = upper,
    has_repeats = sum(!is.na(lower), !is.na(upper)) < length(sorted)
  )
}

#' Warns if a pair has different weights in its two orders
#' @param pairs List from `distinct_pairs()`.
#' @param arg String: what to call the weights.
#' @noRd
warn_unequal_pairs <- function(pairs, arg) {
  at <- match(TRUE, pairs$upper > 0 & abs(pairs$upper - pairs$lower) > 1e-8 * pairs$lower)
  if (!is.na(at)) {
    warn_clustrust(
      "`", arg, "` is not symmetric: the pair (", toString(pairs$keys[at, ]), ") has ",
      signif(pairs$lower[at], 4), ", but (", toString(pairs$keys[at, 2:1]), ") has ",
      signif(pairs$upper[at], 4), ". The weight with the larger row first is used, as in CCMMR.",
      hint = "Give both orders of each pair one weight, or list each pair once."
    )
  }
}
