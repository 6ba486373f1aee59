# People edit results and drop fields to save room, so a method checks only the fields that it
# reads. No check takes more than a few passes over its field.

#' Refuses a result that a later release saved in a format that this one does not know
#' @param fit Any object.
#' @inheritParams shared_arguments
#' @noRd
check_format_version <- function(fit, call = caller_env()) {
  version <- if (is.list(fit)) .subset2(fit, "format_version") else attr(fit, "format_version")
  latest <- if (inherits(fit, "found_clusters")) 2 else 1
  if (is_number(version) && version > latest) {
    stop_clustrust(
      "This result has format version ", version, ", from a later clustrust.",
      hint = "Update clustrust to open it.", call = call
    )
  }
}

#' Refuses a result because of one field
#' @param fit Any object: a list or an S4 object, unless it is damaged.
#' @param field Character: the name of a field or slot, after those of the lists that hold it.
#' @inheritParams shared_arguments
#' @noRd
stop_damaged <- function(fit, field, call = caller_env()) {
  stop_clustrust(
    "This `", class(fit)[1], "` object is damaged: `", if (isS4(fit)) "@" else "$",
    paste(field, collapse = "$"), "` is missing, or has the wrong type, size or values.",
    hint = "Undo any change to it, or make the object again.", call = call
  )
}

#' Reads a field, and refuses the result unless the field passes a test
#' @inheritParams stop_damaged
#' @param is_valid Function: the test of the value.
#' @param ... More arguments of `is_valid`.
#' @param size As for `has_size()`, or `NULL` for any.
#' @param optional Flag: whether the field may be absent.
#' @return The value of the field, invisibly.
#' @noRd
check_field <- function(fit, field, is_valid, ..., size = NULL, optional = FALSE,
                        call = caller_env()) {
  # `.subset2()` passes by the methods of `[[` that compute the fields which a fit does not store.
  name <- field[1]
  value <- if (is.list(fit)) .subset2(fit, name) else if (isS4(fit)) methods::slot(fit, name)
  for (depth in seq_len(length(field) - 1)) {
    if (!is.list(value)) {
      stop_damaged(fit, field[seq_len(depth)], call)
    }
    value <- .subset2(value, field[depth + 1])
  }
  if (!(optional && is.null(value)) && !(has_size(value, size) && isTRUE(is_valid(value, ...)))) {
    stop_damaged(fit, field, call)
  }
  invisible(value)
}

#' Reads a field that a method can do without
#' @param name String: the field.
#' @inheritParams check_field
#' @return The field, or `NULL` if it is absent or fails the test.
#' @noRd
usable_field <- function(fit, name, is_valid, size = NULL) {
  value <- if (is.list(fit)) .subset2(fit, name)
  if (!is.null(value) && has_size(value, size) && isTRUE(is_valid(value))) value
}

#' Reads a field with one value that is only shown, or gives `NA` if the fit does not have it
#' @inheritParams usable_field
#' @noRd
shown_field <- function(fit, name) {
  usable_field(fit, name, is.atomic, size = 1) %||% NA
}

#' Whether `x` is a vector of this length, or an array of these dimensions
#' @param x Any object.
#' @param size Numeric, in which `NA` allows any extent. `NULL` allows any shape.
#' @noRd
has_size <- function(x, size) {
  found <- dim(x) %||% length(x)
  is.null(size) || (length(found) == length(size) && all(found == size, na.rm = TRUE))
}

#' Whether `x` holds finite numbers within bounds
#' @param x Any object.
#' @param min,max Numbers: the bounds, included.
#' @param missing Flag: whether some may be `NA`.
#' @noRd
are_numbers <- function(x, min = -Inf, max = Inf, missing = FALSE) {
  limit <- .Machine$double.xmax
  is.numeric(x) && isTRUE(
    base::min(x, Inf, na.rm = missing) >= base::max(min, -limit) &&
      base::max(x, -Inf, na.rm = missing) <= base::min(max, limit)
  )
}

#' Whether `x` holds whole numbers within bounds
#' @inheritParams are_numbers
#' @noRd
are_counts <- function(x, min = 0, max = .Machine$integer.max, missing = FALSE) {
  are_numbers(x, min, max, missing) && (is.integer(x) || all(x == trunc(x), na.rm = TRUE))
}

#' Whether `x` is one whole number within bounds
#' @inheritParams are_numbers
#' @noRd
is_count <- function(x, min = 0, max = .Machine$integer.max) {
  has_size(x, 1) && are_counts(x, min, max)
}

#' Whether `x` is a vector of whole numbers from 1 to `max`
#' @inheritParams are_numbers
#' @noRd
are_indices <- function(x, max, missing = FALSE) {
  has_size(x, NA) && are_counts(x, 1, max, missing)
}

#' Whether `x` is a data frame whose columns are plain vectors
#' @param x Any object.
#' @noRd
is_plain_frame <- function(x) {
  is.data.frame(x) && length(x) > 0 && !is.null(names(x)) &&
    all(vapply(x, is.atomic, TRUE), lengths(x) == nrow(x))
}

time_units <- c("secs", "mins", "hours", "days", "weeks")

#' Whether `x` is a span of time, with a unit or as a plain number of seconds
#' @param x Any object.
#' @noRd
is_seconds <- function(x) {
  is_span <- inherits(x, "difftime") && rlang::is_string(attr(x, "units"), time_units)
  is_number(if (is_span) unclass(x) else x)
}
