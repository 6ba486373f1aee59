#' Describes a value for an error message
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

#' Formats whole numbers with commas between the thousands
#' @param x Numeric.
#' @noRd
format_count <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE, decimal.mark = ".")
}

#' Formats a count with its noun, as in "1 row" or "2 rows"
#' @param n Number.
#' @param noun String: the singular, whose plural adds an s.
#' @noRd
count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1) "s")
}

#' Formats a size in kB, MB or GB
#' @param bytes Number.
#' @noRd
format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "SI")
}

#' Lists the first few values, for a message
#' @param x Vector.
#' @param most Number of values to show.
#' @noRd
format_some <- function(x, most = 6) {
  paste0(paste(utils::head(x, most), collapse = ", "), if (length(x) > most) ", ...")
}

#' Lists the sizes of the largest clusters
#' @param sizes Numeric: the rows in each cluster.
#' @noRd
format_sizes <- function(sizes) {
  format_some(sort(sizes, decreasing = TRUE), 8)
}

#' Formats names and values as indented lines, with the values aligned
#' @param fields Named character.
#' @noRd
format_fields <- function(fields) {
  paste0("  ", format(paste0(names(fields), ":")), " ", fields)
}

#' The time that has passed, as a `difftime` in seconds
#' @param started Time.
#' @noRd
seconds_since <- function(started) {
  difftime(Sys.time(), started, units = "secs")
}
