# Each checker returns its value in the type that the native code takes.

#' Refuses a value, and says what was wanted in its place
#' @param x The value that was refused; it may be missing.
#' @param wanted String: what it must be.
#' @param hint Character: what would work.
#' @inheritParams shared_arguments
#' @noRd
stop_wanted <- function(x, wanted, arg, call, hint = NULL) {
  got <- if (missing(x)) "missing" else describe(x)
  stop_clustrust("`", arg, "` must be ", wanted, ", not ", got, ".", hint = hint, call = call)
}

#' Whether `x` is one finite number
#' @param x Any object.
#' @noRd
is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && is.finite(x)
}

#' Whether `x` is one finite number above 0
#' @param x Any object.
#' @noRd
is_positive <- function(x) {
  is_number(x) && x > 0
}

#' Checks that an argument is `TRUE` or `FALSE`
#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (missing(x) || !rlang::is_bool(x)) {
    stop_wanted(x, "TRUE or FALSE", arg, call)
  }
  isTRUE(x)
}

#' Checks that an argument is a finite number within bounds
#' @param x Any object.
#' @param min,max Numbers: the bounds, included.
#' @param above,below Numbers: the bounds, excluded.
#' @inheritParams shared_arguments
#' @noRd
check_number <- function(x, min = -Inf, max = Inf, above = -Inf, below = Inf,
                         arg = caller_arg(x), call = caller_env()) {
  value <- if (!missing(x)) plain_numbers(x)
  if (!is_number(value) || !all(value >= min, value <= max, value > above, value < below)) {
    bounds <- c("at least" = min, "above" = above, "at most" = max, "below" = below)
    bounds <- bounds[is.finite(bounds)]
    limits <- paste(names(bounds), bounds, collapse = " and ")
    stop_wanted(x, paste0("a finite number", if (length(bounds)) " that is ", limits), arg, call)
  }
  as.double(value)
}

#' Checks that an argument is a whole number within bounds
#' @param x Any object.
#' @param min,max Whole numbers: the bounds, included. Without `max`, a number too large for an
#'   integer counts as the largest integer.
#' @param hint Character: why the bounds are what they are.
#' @inheritParams shared_arguments
#' @noRd
check_count <- function(x, min = 0, max = Inf, hint = NULL,
                        arg = caller_arg(x), call = caller_env()) {
  value <- if (!missing(x)) plain_numbers(x)
  if (!is_number(value) || !all(value == round(value), value >= min, value <= max)) {
    limits <- if (is.finite(max)) c("from", min, "to", format_count(max)) else c("of at least", min)
    stop_wanted(x, paste(c("a whole number", limits), collapse = " "), arg, call, hint)
  }
  as.integer(pmin(value, .Machine$integer.max))
}

#' Checks that an argument is one of some strings
#' @param x Any object. All of `choices`, as a default has them, means the first.
#' @param choices Character.
#' @param partial Flag: whether the start of a choice is enough.
#' @inheritParams shared_arguments
#' @noRd
check_choice <- function(x, choices, partial = FALSE, arg = caller_arg(x), call = caller_env()) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  place <- if (rlang::is_string(x)) (if (partial) pmatch else match)(x, choices) else NA
  if (is.na(place)) {
    stop_wanted(x, paste("one of", toString(dQuote(choices, FALSE))), arg, call)
  }
  choices[place]
}

#' Like `check_choice()`, but in any case, and with dots for underscores as SAP's R client has them
#' @param x Any object.
#' @param choices Character, in lower case.
#' @inheritParams shared_arguments
#' @noRd
check_option <- function(x, choices, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  plain <- if (rlang::is_string(x) && validEnc(x)) chartr(".", "_", tolower(x))
  check_choice(if (isTRUE(plain %in% choices)) plain else x, choices, arg = arg, call = call)
}

#' Says that a setting was changed to no effect
#' @param unused Flag.
#' @param name String: the setting.
#' @param unless String: when it has an effect.
#' @noRd
note_unused <- function(unused, name, unless) {
  if (unused) {
    inform_clustrust("`", name, "` has no effect unless ", unless, ".")
  }
}

#' Whether an optional argument was left as `NULL` or `NA`
#' @param x Any object.
#' @noRd
is_unset <- function(x) {
  is.null(x) || (is.atomic(x) && length(x) == 1 && is.na(plain_numbers(x)))
}

#' Checks that an argument holds row numbers
#' @param x Any object.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @noRd
check_row_numbers <- function(x, n, arg = caller_arg(x), call = caller_env()) {
  rows <- if (!missing(x) && is.numeric(x)) plain_numbers(x)
  if (length(rows) == 0 || !isTRUE(all(rows >= 1, rows <= n, rows == round(rows)))) {
    stop_wanted(x, paste("row numbers from 1 to", format_count(n)), arg, call)
  }
  as.integer(rows)
}

#' Checks that an argument holds finite numbers, none negative
#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
check_non_negative <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.numeric(x)) {
    stop_wanted(x, "numeric", arg, call)
  }
  force(arg)
  x <- plain_numbers(x)
  if (length(x) > 0 && !isTRUE(min(x) >= 0 && max(x) < Inf)) {
    bad <- which(!is.finite(x) | x < 0)[1]
    stop_clustrust(
      "`", arg, "` must be finite and not negative, but element ", bad, " is ", x[bad], ".",
      call = call
    )
  }
  as.double(x)
}

#' Refuses arguments that a method would otherwise ignore
#'
#' The error of `rlang::check_dots_empty()` is not a `clustrust_error`.
#' @param ... The method's dots.
#' @param .hint Character: what would work.
#' @inheritParams shared_arguments
#' @noRd
check_no_dots <- function(..., .call = caller_env(), .hint = NULL) {
  if (...length() > 0) {
    name <- ...names()[1] %||% ""
    label <- if (is.na(name) || !nzchar(name)) "without a name" else paste0("`", name, "`")
    stop_clustrust("Unknown argument ", label, ".", hint = .hint, call = .call)
  }
}

#' Whether an argument is neither missing nor `NULL`
#' @param x Any object, or a missing argument.
#' @noRd
is_given <- function(x) {
  !missing(x) && !is.null(x)
}

dist_methods <- c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski")

#' The number of clusters, which users may give as `n_clusters` or as `k`
#' @param n_clusters,k Any objects: `NULL` or missing if not given.
#' @inheritParams shared_arguments
#' @return The one that was given, unchecked, or `NULL`.
#' @noRd
either_count <- function(n_clusters, k, call = caller_env()) {
  if (!is_given(k)) {
    return(if (is_given(n_clusters)) n_clusters)
  }
  if (is_given(n_clusters) && !isTRUE(all.equal(n_clusters, k))) {
    stop_clustrust("`n_clusters` and `k` both set the count: give only one.", call = call)
  }
  k
}

#' The name under which the user gave the count, for messages
#' @param k Any object: `NULL` or missing if not given.
#' @noRd
count_name <- function(k) {
  if (is_given(k)) "k" else "n_clusters"
}

#' Refuses a count other than that of a result which holds one clustering
#' @param n_clusters,k Any objects: `NULL` if not given.
#' @param count Number of clusters in the result.
#' @param hint Character: how to get another count.
#' @inheritParams shared_arguments
#' @noRd
check_only_count <- function(n_clusters, k, count, hint, call = caller_env()) {
  given <- plain_numbers(either_count(n_clusters, k, call))
  if (!is.null(given) && !(is_number(given) && given == count)) {
    wanted <- paste0(format_count(count), ", the number of clusters in this result")
    stop_wanted(given, wanted, count_name(k), call, hint)
  }
}
