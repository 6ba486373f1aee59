# Beside continuous columns, a discrete one cuts the rows into slices, and each slice would be a
# cluster. So it counts by how much it has to do with the other columns, and its step is no gap.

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
  if (!any(level_steps(plain$columns, count) > 0) || choices$distance == "haversine") {
    return(plain)
  }
  if (all(are_discrete(columns))) {
    columns <- without_unassociated(columns, own[choices$repeats %||% rows, , drop = FALSE])
    kept <- are_kept(columns)
    scaled <- with_scales(columns[kept], names[kept], choices)
    return(replace(scaled, "columns", list(replace(columns, kept, scaled$columns))))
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
      grains <- allowed_grains(scaled$columns, nrow(X), count, choices)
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
    values <- X[, j] - stats::median(unique(X[, j]), na.rm = TRUE)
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
