# A class can change what stored numbers mean. `as.matrix()`, `unlist()` and `[` drop the class and
# keep the bits, so classed numbers are converted before anything else is done with them.

#' Replaces numbers that have a class by their plain values
#'
#' Dates, time differences, factors and text are not `is.numeric()`, and stay as they are.
#' @param x Any object. Each column of a data frame is converted.
#' @return `x`, with its shape and names.
#' @noRd
plain_numbers <- function(x) {
  if (is.data.frame(x)) {
    classed <- which(vapply(x, is_classed_number, logical(1)))
    if (length(classed) > 0) {
      # A subclass's own `[<-` could put the old class back, or change the user's object in place.
      x <- unclass(as.data.frame(x))
      x[classed] <- lapply(x[classed], plain_numbers)
      class(x) <- "data.frame"
    }
    return(x)
  }
  if (!is_classed_number(x) || inherits(x, "dist")) {
    return(x)
  }
  values <- if (inherits(x, "integer64")) integer64_values(x) else class_values(x)
  if (is.null(dim(x))) {
    names(values) <- names(x)
  } else {
    attributes(values) <- attributes(x)[intersect(c("dim", "dimnames"), names(attributes(x)))]
  }
  values
}

#' Whether `x` holds numbers under a class
#' @param x Any object.
#' @noRd
is_classed_number <- function(x) {
  is.object(x) && is.atomic(x) && is.numeric(x)
}

#' The values of classed numbers, as the class's own `as.double()` and `is.na()` give them
#' @param x Numeric, with a class.
#' @noRd
class_values <- function(x) {
  stored <- x
  attributes(stored) <- NULL
  # vctrs refuses to convert a class whose package is not loaded, such as haven's labelled numbers.
  values <- tryCatch(as.vector(unclass(as.double(x))), error = function(error) stored)
  if (length(values) != length(x) && length(stored) == length(x)) {
    values <- stored
  }
  # A survey's codes for "no answer" are stored as numbers.
  if (anyNA(x) && length(absent <- is.na(x)) == length(values)) {
    values[absent & !is.na(values)] <- NA
  }
  if (length(values) == length(stored)) {
    values[declared_missing(x)] <- NA
  }
  if (is.integer(stored) && identical(values, as.double(stored))) stored else values
}

#' Which cells hold one of SPSS's codes for no answer, read without haven, which may not be loaded
#' @param x Vector.
#' @return Integer.
#' @noRd
declared_missing <- function(x) {
  if (!inherits(x, "haven_labelled_spss")) {
    return(integer())
  }
  cells <- as.vector(unclass(x))
  ends <- attr(x, "na_range") %||% c(NA, NA)
  which(cells %in% attr(x, "na_values") | (cells >= ends[1] & cells <= ends[2]))
}

#' The two halves of 64-bit integers, read without bit64, which a saved table does not load
#' @param x An `integer64`: doubles whose bits are those of the integers.
#' @return List of the doubles `high` and `low`. A value is `high * 2^32 + low`, or `NA`.
#' @noRd
integer64_halves <- function(x) {
  attributes(x) <- NULL
  bytes <- writeBin(as.double(x), raw(), endian = "little")
  halves <- as.double(readBin(bytes, "integer", 2 * length(x), endian = "little"))
  # R reads the lowest 32-bit integer as NA, and bit64 uses the lowest 64-bit one for its own.
  halves <- matrix(replace(halves, is.na(halves), -2^31), 2)
  high <- halves[2, ]
  low <- halves[1, ] %% 2^32
  list(high = replace(high, high == -2^31 & low == 0, NA), low = low)
}

#' The nearest doubles to 64-bit integers, with a warning if different integers become equal
#' @param x An `integer64`.
#' @noRd
integer64_values <- function(x) {
  halves <- integer64_halves(x)
  values <- halves$high * 2^32 + halves$low
  large <- which(abs(values) >= 2^53)
  low <- halves$low[large]
  if (any(low != low[match(values[large], values[large])])) {
    warn_clustrust(
      "Some `integer64` values differ only after their 15th digit, and count as equal.",
      hint = "Subtract the smallest value first. If they are IDs, leave their column out."
    )
  }
  values
}

#' Every digit of 64-bit integers
#' @param x An `integer64`.
#' @noRd
integer64_text <- function(x) {
  halves <- integer64_halves(x)
  sign <- ifelse(halves$high < 0, -1, 1)
  high <- sign * halves$high
  # Long division by a million keeps each step under 2^53, where doubles are exact.
  rest <- high %% 1e6 * 2^32 + sign * halves$low
  millions <- high %/% 1e6 * 2^32 + rest %/% 1e6
  digits <- sub("^0+(?=.)", "", sprintf("%.0f%06.0f", abs(millions), rest %% 1e6), perl = TRUE)
  replace(paste0(ifelse(sign < 0, "-", ""), digits), is.na(high), NA)
}

#' Warns of a column of 64-bit integers that lost its class before it came here
#'
#' Read as doubles, the integers up to 2^52 are all smaller than the smallest ordinary number.
#' @param x Double matrix.
#' @param arg String: what to call it.
#' @noRd
warn_of_lost_class <- function(x, arg) {
  is_tiny <- function(values) abs(values) < .Machine$double.xmin
  some <- x[unique(round(seq(1, nrow(x), length.out = 8))), , drop = FALSE]
  suspects <- which(colSums(some != 0 & is_tiny(some), na.rm = TRUE) > 0)
  column <- Find(function(j) all(is_tiny(x[, j]), na.rm = TRUE), suspects)
  if (!is.null(column)) {
    warn_clustrust(
      "Column ", column_label(x, column), " of `", arg, "` has only values under 1e-307, as an ",
      "`integer64` column has after `as.matrix()`.",
      hint = "Pass the data frame itself, or first convert the column with bit64's `as.double()`."
    )
  }
}
