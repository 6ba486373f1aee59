# apcluster hands most arguments to base R as they are, so scripts give them loosely. Its functions
# take the same here; `affinity_propagation()` stays strict.

#' Checks a flag, which may also be a number or a word that `if` reads as one
#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
check_loose_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  is_plain <- !missing(x) && length(x) == 1 && (is_numeric_like(x) || is.character(x))
  check_flag(if (is_plain && !is.na(as.logical(x))) as.logical(x) else x, arg, call)
}

#' Reads one flag as a number
#' @param x Any object, or a missing argument. Anything else stays as it is.
#' @param text Flag: whether to read a number that is written as text, as a command line gives it.
#' @noRd
loose_number <- function(x, text = FALSE) {
  if (missing(x)) {
    return(rlang::missing_arg())
  }
  is_plain <- length(x) == 1 && (is.logical(x) || (text && is.character(x) && validEnc(x)))
  value <- if (is_plain) suppressWarnings(as.double(x)) else NA
  if (is.na(value)) plain_numbers(x) else value
}

#' Like `check_number()`, for a value that `loose_number()` can read
#' @param ... The bounds.
#' @inheritParams check_loose_flag
#' @noRd
check_loose_number <- function(x, ..., arg = caller_arg(x), call = caller_env()) {
  force(arg)
  x <- loose_number(x)
  check_number(x, ..., arg = arg, call = call)
}

#' Like `check_count()`, but a fraction is rounded, and `Inf` is the largest count
#' @param min,max Whole numbers: the bounds, included.
#' @param round Function that rounds.
#' @inheritParams check_loose_flag
#' @noRd
check_loose_count <- function(x, min = 0, max = Inf, round = floor, arg = caller_arg(x),
                              call = caller_env()) {
  force(arg)
  x <- loose_number(x)
  if (!missing(x) && is.numeric(x) && length(x) == 1 && isTRUE(x >= min)) {
    x <- round(base::min(x, .Machine$integer.max))
  }
  check_count(x, min, max, arg = arg, call = call)
}

#' Like `check_choice()`, but the start of a choice is enough, and it may be a factor
#' @param choices Character.
#' @inheritParams check_loose_flag
#' @noRd
check_loose_choice <- function(x, choices, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  check_choice(if (is.factor(x)) as.character(x) else x, choices, TRUE, arg, call)
}
