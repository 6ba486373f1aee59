# Judges a column of numbers by its values alone: its codes, its tail, its spread and its steps.

# A column of numbers is discrete up to this many values.
most_levels <- 12

#' Decides how a column of numbers, times or ranks is transformed, and measures it after that
#' @param column List from `inspect_column()`, with its `sorted` values.
#' @param choices List from `check_table_choices()`.
#' @return `column`, with a `centre`, a `spread` and a `shape`; and where they apply, its missing
#'   `codes`, the `offset` of its logarithm, and the `period` and `start` of its circle.
#' @noRd
measure_column <- function(column, choices) {
  if (is.null(column$sorted)) {
    return(column)
  }
  is_automatic <- is.null(choices$transform) && is.null(column$block)
  is_amount <- column$kind %in% c("number", "span") && is.null(column$axis)
  if (is_automatic && column$kind == "number") {
    column <- without_missing_codes(column)
  }
  if (!identical(choices$transform, "none") && is_time_of_day(column)) {
    column <- with_note(on_circle(column, 86400), "times of day, on a circle")
  } else if (is_amount) {
    column <- with_logarithm(column, choices, is_automatic)
  }
  column <- with_spread(column)
  column$sorted <- NULL
  column
}

#' Adds to what the user is told about a column
#' @param column List.
#' @param ... Values pasted into the note.
#' @noRd
with_note <- function(column, ...) {
  column$notes <- c(column$notes, paste0(...))
  column
}

#' Quantiles of sorted values, which stay the same when every value is given twice
#' @param sorted,shares Double.
#' @noRd
sorted_quantiles <- function(sorted, shares) {
  sorted[pmax(1, ceiling(shares * length(sorted) - 1e-9))]
}

#' Whether values differ only by the rounding errors of arithmetic, in double or single precision
#' @param sorted Double.
#' @param widest Number: the largest range of any column.
#' @noRd
is_rounding_noise <- function(sorted, widest) {
  ends <- sorted[c(1, length(sorted))]
  size <- max(abs(ends))
  width <- ends[2] - ends[1]
  is_single <- width <= 2^-21 * size && size < 2^20 && length(unique(sorted)) <= 5
  is_zero <- size < 1e-12 * min(1, widest) && ends[1] <= 0 && ends[2] >= 0
  width > 0 && any(width <= 2^-48 * size, is_single, is_zero)
}

#' Takes a run of nines for a missing cell, if it recurs and lies far from all other values
#'
#' One or two such cells stay, and their rows are outliers. More would form clusters of their own.
#'
#' @inheritParams measure_column
#' @noRd
without_missing_codes <- function(column) {
  for (end in column$sorted[c(1, length(column$sorted))]) {
    if (is_missing_code(end, column$sorted)) {
      column$sorted <- column$sorted[column$sorted != end]
      column$codes <- c(column$codes, end)
      column <- with_note(column, sprintf("%.15g", end), " taken as a code for a missing cell")
      return(without_missing_codes(column))
    }
  }
  column
}

#' Whether the least or greatest value of a column is a code for a missing cell
#' @param end Number: that value.
#' @param sorted Double.
#' @noRd
is_missing_code <- function(end, sorted) {
  if (!grepl("^-?99+([.]9+)?$", sprintf("%.15g", end))) {
    return(FALSE)
  }
  rest <- sorted[sorted != end]
  count <- length(sorted) - length(rest)
  # A price can be 99 or 999 too, but is then one of a few, or common.
  is_rare <- end < 0 || (length(unique(rest)) > 3 && count < length(sorted) / 4)
  if (count < 3 || !is_rare || length(unique(rest)) < 2) {
    return(FALSE)
  }
  ends <- range(rest)
  min(abs(ends - end)) > 3 * diff(ends) || (end < 0 && ends[1] >= 0)
}

#' Puts a column on a log scale, if the user asks for that or its tail calls for it
#' @inheritParams measure_column
#' @param is_automatic Flag: whether its tail may decide.
#' @noRd
with_logarithm <- function(column, choices, is_automatic) {
  if (identical(choices$transform, "log")) {
    column$offset <- column$block$offset %||% log_offset(column$sorted)
  } else if (is_automatic && choices$may_adapt && has_long_tail(column$sorted)) {
    column <- with_note(c(column, is_rescaled = TRUE), "on a log scale, for a long right tail")
    # This tames the tail, and magnifies neither the least amounts nor the steps between counts.
    column$offset <- max(log_offset(column$sorted, 0.25), 20 * min(diff(unique(column$sorted))))
  } else {
    return(column)
  }
  column$sorted <- signed_log(column$sorted, column$offset)
  column
}

#' Whether amounts trail off to the right. A second group far to the right would end more sharply.
#' @param sorted Double.
#' @noRd
has_long_tail <- function(sorted) {
  amounts <- sorted[sorted > 0]
  steps <- diff(unique(amounts))
  if (sorted_quantiles(sorted, 0.05) < 0 || length(steps) < 2 * most_levels) {
    return(FALSE)
  }
  at <- sorted_quantiles(amounts, c(0.05, 0.5, 0.875, 0.95, 0.975))
  # Small counts have no room for a long tail, and a logarithm would break up their grid.
  if (at[4] < 50 * min(steps)) {
    return(FALSE)
  }
  skew <- (at[4] - at[2]) / (at[2] - at[1])
  # Amounts over several orders of magnitude may have their largest group at the top.
  is_skewed <- (skew > 3 && at[4] > 3 * at[2]) || (skew > 1.5 && at[4] > 25 * at[1])
  isTRUE(is_skewed) && at[5] > 1.25 * at[3]
}

#' What is added to values before their logarithm: a small one of them, so that zeros lie near it
#' @param values Double.
#' @param share Number: which quantile of those that are not 0.
#' @noRd
log_offset <- function(values, share = 0.05) {
  sizes <- sort(abs(values[which(values != 0)]))
  if (length(sizes) > 0) sorted_quantiles(sizes, share) else 1
}

#' The logarithm of values plus an offset, which keeps zeros, and mirrors negative values
#' @param values,offset Double.
#' @noRd
signed_log <- function(values, offset) {
  sign(values) * (log(abs(values) + offset) - log(offset))
}

#' Drops the few values that lie so far out that they would be most of a variance
#' @param sorted Double.
#' @noRd
without_wild_cells <- function(sorted) {
  n <- length(sorted)
  bulk <- sorted_quantiles(sorted, if (n < 40) c(0.1, 0.9) + 1e-6 * c(1, -1) else c(0.05, 0.95))
  # In a Gaussian, these fences are 15 standard deviations out.
  fences <- bulk + c(-4, 4) * diff(bulk)
  if (n >= 10 && diff(bulk) > 0) sorted[sorted >= fences[1] & sorted <= fences[2]] else sorted
}

#' Measures the centre and spread of a column without its wild cells, and its shape
#' @inheritParams measure_column
#' @noRd
with_spread <- function(column) {
  sorted <- without_wild_cells(column$sorted)
  wild <- length(column$sorted) - length(sorted)
  if (wild > 0 && is.null(column$block)) {
    column <- with_note(column, count_of(wild, "wild cell"), " left out of the spread")
  }
  is_constant <- !is.null(column$constant)
  c(column, list(
    centre = mean(sorted), spread = if (is_constant) 0 else column_sd(sorted),
    shape = if (is.null(column$block)) column_shape(sorted, column)
  ))
}

#' How a column's values are spaced
#' @param sorted Double.
#' @param column List: what is known of it.
#' @return List of the number of `levels` and the usual `step` between them; whether the column
#'   `is_discrete`, `is_scale` or `has_valley`; and whether it is mostly one `usual` value, or else
#'   `has_zeros` beside a long tail.
#' @noRd
column_shape <- function(sorted, column) {
  runs <- rle(sorted)
  levels <- length(runs$values)
  shape <- list(levels = levels, step = stats::median(diff(runs$values)), is_scale = levels > 2)
  if (column$kind == "ordered" || levels <= min(most_levels, length(sorted) / 4)) {
    return(c(shape, is_discrete = TRUE, has_valley = levels > 3 && has_valley(runs, shape$step)))
  }
  # Zeros beside a long tail have a gentler rule, so it takes more of them.
  if (max(runs$lengths) > length(sorted) * if (is.null(column$offset)) 1 / 2 else 2 / 3) {
    usual <- runs$values[which.max(runs$lengths)]
    step <- stats::median(abs(sorted[sorted != usual] - usual))
    return(list(levels = levels, step = step, usual = usual, is_discrete = TRUE))
  }
  if (all(!is.null(column$offset), runs$values[1] == 0, runs$lengths[1] >= reach_rows)) {
    # The logarithm opens a gap between the zeros and the least amounts.
    shape[c("step", "has_zeros")] <- list(sorted_quantiles(sorted[sorted > 0], 0.25), TRUE)
  }
  shape
}

#' Whether a scale shows groups by itself: by a gap of several steps, or by levels that are rare
#' @param runs An `rle` object of the sorted values.
#' @param step Number.
#' @noRd
has_valley <- function(runs, step) {
  counts <- runs$lengths
  peaks <- pmin(cummax(counts), rev(cummax(rev(counts))))
  gaps <- diff(runs$values)
  # A side of one level is a value apart, as a dose or a year can be, and no spread.
  is_gap <- gaps > 2.5 * pmax(step, c(Inf, utils::head(gaps, -1)), c(gaps[-1], Inf))
  any(is_gap) || any(counts < peaks / 2 & sqrt(peaks) - sqrt(counts) > 2.5)
}
