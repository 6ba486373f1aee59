#' Checks the user's `dist` object, and reads its values
#' @param x An object of that class.
#' @inheritParams shared_arguments
#' @param for_similarities Flag: whether it is to become similarities. It may then hold some, or
#'   have missing and infinite values, which forbid their pairs.
#' @return List of the number of rows `n`, their `names`, the `values`, and whether those are
#'   `similarities`. No distance is negative.
#' @noRd
as_pair_values <- function(x, arg, call, for_similarities = FALSE) {
  # The similarities of the proxy package are a kind of `dist`, with the opposite meaning.
  similarities <- inherits(x, "simil")
  if (similarities && !for_similarities) {
    stop_clustrust(
      "`", arg, "` holds similarities, but distances are needed.",
      hint = paste0("Use `as.dist(max(", arg, ") - as.matrix(", arg, "))`."), call = call
    )
  }
  n <- check_dist_size(x, arg, call)
  if (!for_similarities && !(is.finite(min(x, 0)) && is.finite(max(x, 0)))) {
    at <- which.min(is.finite(x))
    stop_clustrust(
      "The distance between ", pair_label(at, n), " of `", arg, "` is ", x[at], ".",
      hint = "Each must be finite. Data with missing cells can be given as it is.", call = call
    )
  }
  names <- attr(x, "Labels", exact = TRUE)
  values <- if (similarities) x else without_rounding_errors(x)
  if (is.null(values)) {
    stop_negative_dist(x, n, arg, call, for_similarities)
  }
  list(
    n = n, names = if (length(names) == n) as.character(names), values = values,
    similarities = similarities
  )
}

#' The number of rows of a `dist` object, which must have a value for each pair of them
#' @inheritParams as_pair_values
#' @noRd
check_dist_size <- function(x, arg, call) {
  n <- attr(x, "Size", exact = TRUE)
  if (!is.numeric(x) || !is_count(n, min = 1) || length(x) != choose(n, 2)) {
    stop_clustrust(
      "`", arg, "` must hold a distance for each pair of rows, with their count as its `Size`.",
      hint = "Make it with `dist()` or `as.dist()`.", call = call
    )
  }
  as.integer(n)
}

#' Raises to 0 the distances that rounding has left just under it, as it does in `1 - cor(x)`
#' @param distances Numeric, perhaps with missing values. It is copied only if one is negative.
#' @return The distances, or `NULL` if one is too far under 0 for that.
#' @noRd
without_rounding_errors <- function(distances) {
  lowest <- min(distances, 0, na.rm = TRUE)
  if (lowest == 0) {
    distances
  } else if (lowest >= -1e-12 * max(distances[is.finite(distances)], 0)) {
    replace(distances, which(distances < 0), 0)
  }
}

#' Refuses a `dist` object with negative values
#' @inheritParams as_pair_values
#' @param n Number of rows.
#' @noRd
stop_negative_dist <- function(x, n, arg, call, for_similarities) {
  at <- which.min(x)
  # Only `affinity_propagation()` takes similarities as `x`.
  with_affinity <- if (arg == "x") ", with `affinity = \"precomputed\"`"
  hint <- if (for_similarities) {
    c(
      "A `dist` is negated for you, so give the distances themselves.",
      paste0("If these are similarities, give their `as.matrix()`", with_affinity, ".")
    )
  } else {
    paste0("If these are similarities, give `max(", arg, ") - ", arg, "`.")
  }
  stop_clustrust(
    "`", arg, "` is a `dist` object with negative values, down to ", signif(x[at], 4), " between ",
    pair_label(at, n), ".",
    hint = hint, call = call
  )
}

#' Where a `dist` object keeps the distance between two different rows
#' @param a,b Row numbers.
#' @param n Number of rows.
#' @noRd
dist_place <- function(a, b, n) {
  first <- as.double(pmin(a, b))
  (first - 1) * (n - first / 2) + abs(a - b)
}

#' Names the two rows whose distance a `dist` object keeps in one place
#' @param at Number: that place.
#' @param n Number of rows.
#' @noRd
pair_label <- function(at, n) {
  starts <- dist_place(seq_len(n - 1), 2:n, n)
  first <- findInterval(at, starts)
  paste("rows", format_count(first), "and", format_count(first + 1 + at - starts[first]))
}
