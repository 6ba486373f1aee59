#' A value, as an error message names it
#' @param x Any object.
#' @noRd
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.object(x) || !(is.atomic(x) || is.list(x))) {
    paste0("an object of class <", class(x)[1], ">")
  } else if (!is.null(dim(x))) {
    paste("a", paste(dim(x), collapse = " x "), typeof(x), if (is.matrix(x)) "matrix" else "array")
  } else if (is.list(x)) {
    paste("a list of length", length(x))
  } else if (length(x) != 1) {
    paste(if (is.integer(x)) "an" else "a", typeof(x), "vector of length", length(x))
  } else if (is.character(x)) {
    encodeString(x, quote = "\"")
  } else {
    format(x, digits = 15)
  }
}

#' @param x Numeric: whole numbers.
#' @noRd
format_count <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE, decimal.mark = ".")
}

#' A count with its noun
#' @param n Number.
#' @param noun String: the singular, whose plural adds an s.
#' @noRd
count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1) "s")
}

#' @param bytes Number.
#' @noRd
format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "SI")
}

#' The first few values, for a message
#' @param x Vector.
#' @param most Number of values to show.
#' @noRd
format_some <- function(x, most = 6) {
  paste0(paste(utils::head(x, most), collapse = ", "), if (length(x) > most) ", ...")
}

#' @param sizes Numeric: the rows in each cluster.
#' @noRd
format_sizes <- function(sizes) {
  format_some(sort(sizes, decreasing = TRUE), 8)
}

#' Indented lines of names and values, with the values aligned
#' @param fields Named character.
#' @noRd
format_fields <- function(fields) {
  paste0("  ", format(paste0(names(fields), ":")), " ", fields)
}

#' @param started Time.
#' @noRd
seconds_since <- function(started) {
  difftime(Sys.time(), started, units = "secs")
}
