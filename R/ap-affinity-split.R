# Parts that follow the data's geometry keep most clusters whole, so few are found twice.

#' Splits rows into compact parts of equal size, by halving them along their main axis
#'
#' It draws random numbers.
#' @param features Matrix, base or sparse.
#' @param rows Row numbers, ascending.
#' @param count Number of parts, at most that of `rows`.
#' @return List of ascending row numbers.
#' @noRd
compact_parts <- function(features, rows, count) {
  if (count == 1) {
    return(list(rows))
  }
  own <- features[rows, , drop = FALSE]
  ranked <- order(as.vector(own %*% main_axis(own)))
  rm(own)
  fewer <- count %/% 2
  is_low <- logical(length(rows))
  is_low[ranked[seq_len(round(length(rows) * (fewer / count)))]] <- TRUE
  c(
    compact_parts(features, rows[is_low], fewer),
    compact_parts(features, rows[!is_low], count - fewer)
  )
}

#' Roughly the first principal axis, by power iteration on a sample of the rows
#' @param x Matrix, base or sparse, which stays sparse.
#' @noRd
main_axis <- function(x) {
  x <- x[sample.int(nrow(x), min(nrow(x), 500)), , drop = FALSE]
  scores <- stats::rnorm(nrow(x))
  # Scaling each product keeps the next from overflowing, and leaves zeros as they are.
  scaled <- function(values) as.vector(values) / max(abs(values), .Machine$double.xmin)
  for (step in 1:10) {
    axis <- scaled((scores - mean(scores)) %*% x)
    scores <- scaled(x %*% axis)
  }
  axis
}
