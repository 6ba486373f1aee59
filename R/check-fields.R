#' Refuses a result whose layout is newer than this release knows
#' @param version Any object: the result's format version, or `NULL` if it has none.
#' @inheritParams shared_arguments
#' @noRd
check_format_version <- function(version, call = caller_env()) {
  if (is_number(version) && version > 1) {
    stop_clustrust(
      "This result has format version ", version, ", from a later clustrust.",
      hint = "Update clustrust to open it.", call = call
    )
  }
}

#' Refuses a list from a later release, or one in which a field that the caller reads is damaged
#' @param fit Any object.
#' @param layout Expression, as for `check_fields()`.
#' @inheritParams shared_arguments
#' @noRd
check_fit <- function(fit, layout, call = caller_env()) {
  check_format_version(if (is.list(fit)) .subset2(fit, "format_version"), call)
  check_fields(fit, layout, call)
}

#' Refuses a result whose fields or slots are not as its layout says
#'
#' People edit results, so a method checks only the fields that it reads.
#'
#' A layout is an `expression()` with a rule for each field that a method reads. The rules are
#' evaluated in order, so each can use the fields before it. A rule is a test of the value, from the
#' functions below or not; the layout of a nested list; a flag, which relates a field that was
#' already checked to others; or `NULL` for no rule. None takes more than a few passes over a field.
#'
#' @param x Any object.
#' @param layout Expression.
#' @inheritParams shared_arguments
#' @param class String: what to call `x`.
#' @noRd
check_fields <- function(x, layout, call = caller_env(), class = base::class(x)[1]) {
  field <- damaged_field(x, layout, topenv())
  if (!is.null(field)) {
    stop_clustrust(
      "This `", class, "` object is damaged: `", field,
      "` is missing, or has the wrong type, size or values.",
      hint = "Undo any change to it, or make the object again.", call = call
    )
  }
}

#' @param x Any object.
#' @param layout Expression.
#' @param outer Environment with the checked fields of the lists that hold `x`.
#' @return String: the way to the first field that breaks its rule. `NULL` if none does.
#' @noRd
damaged_field <- function(x, layout, outer) {
  known <- list2env(as.list(attr(layout, "given")), parent = outer)
  for (i in seq_along(layout)) {
    name <- names(layout)[i]
    value <- if (is.list(x)) .subset2(x, name) else if (isS4(x)) methods::slot(x, name)
    inside <- broken_rule(value, eval(layout[[i]], known), known)
    if (!is.null(inside)) {
      return(paste0(if (isS4(x)) "@" else "$", name, inside))
    }
    assign(name, value, known)
  }
}

#' @param value Any object: a field.
#' @param rule Any rule of `check_fields()`.
#' @param known Environment with the checked fields.
#' @return `NULL` if the rule holds. Otherwise the way to the fault inside `value`, or `""`.
#' @noRd
broken_rule <- function(value, rule, known) {
  if (is.null(rule) || (is.null(value) && isTRUE(attr(rule, "optional")))) {
    NULL
  } else if (is.expression(rule)) {
    if (is.list(value)) damaged_field(value, rule, known) else ""
  } else if (!isTRUE(if (is.function(rule)) rule(value) else rule)) {
    ""
  }
}

#' A rule that an absent field meets too
#' @param rule Function or layout.
#' @noRd
optional <- function(rule) {
  structure(if (is.function(rule)) function(x) rule(x) else rule, optional = TRUE)
}

#' A layout, with values for the names that it does not define
#' @param .layout Expression.
#' @param ... Named values.
#' @noRd
given_that <- function(.layout, ...) {
  structure(.layout, given = list(...))
}

#' @param is_type Function: the test of the type.
#' @param size Numeric: a length, or dimensions. `NA` allows any.
#' @param is_valid Function: a last test, of the values.
#' @noRd
of_type <- function(is_type, size = 1, is_valid = function(x) TRUE) {
  function(x) {
    found <- dim(x) %||% length(x)
    is_type(x) && length(found) == length(size) && all(found == size, na.rm = TRUE) && is_valid(x)
  }
}

#' Finite numbers
#' @param size As for `of_type()`.
#' @param min,max Numbers: the bounds, included.
#' @param missing Flag: whether some may be `NA`.
#' @param whole Flag: whether they must be whole.
#' @noRd
of_numbers <- function(size = 1, min = -Inf, max = Inf, missing = FALSE, whole = FALSE) {
  limit <- .Machine$double.xmax
  of_type(is.numeric, size, function(x) {
    base::min(x, Inf, na.rm = missing) >= base::max(min, -limit) &&
      base::max(x, -Inf, na.rm = missing) <= base::min(max, limit) &&
      (!whole || is.integer(x) || all(x == trunc(x), na.rm = TRUE))
  })
}

#' Whole numbers. The arguments are those of `of_numbers()`.
#' @noRd
of_counts <- function(size = 1, min = 0, max = .Machine$integer.max, missing = FALSE) {
  of_numbers(size, min, max, missing, whole = TRUE)
}

#' @param size As for `of_type()`.
#' @noRd
of_flags <- function(size = 1) {
  of_type(is.logical, size, Negate(anyNA))
}

#' @param choices Character.
#' @noRd
of_choices <- function(choices) {
  function(x) rlang::is_string(x, choices)
}

#' A data frame whose columns are plain vectors
#' @param size As for `of_type()`.
#' @noRd
of_frame <- function(size = c(NA, NA)) {
  of_type(is.data.frame, size, function(x) {
    length(x) > 0 && !is.null(names(x)) && all(vapply(x, is.atomic, TRUE), lengths(x) == nrow(x))
  })
}

#' A field that a method can do without
#' @param fit Any object.
#' @param name String: the field.
#' @param is_usable Function: the test of its value.
#' @return The field, or `NULL` if it is absent or fails the test.
#' @noRd
usable_field <- function(fit, name, is_usable) {
  value <- if (is.list(fit)) .subset2(fit, name)
  if (!is.null(value) && isTRUE(is_usable(value))) value
}

#' A field with one value that is only shown, or `NA` if the fit does not have it
#' @inheritParams usable_field
#' @noRd
shown_field <- function(fit, name) {
  usable_field(fit, name, of_type(is.atomic)) %||% NA
}

time_units <- c("secs", "mins", "hours", "days", "weeks")

#' Whether `x` is a span of time, with a unit or as a plain number of seconds
#' @param x Any object.
#' @noRd
is_seconds <- function(x) {
  is_span <- inherits(x, "difftime") && rlang::is_string(attr(x, "units"), time_units)
  is_number(if (is_span) unclass(x) else x)
}
