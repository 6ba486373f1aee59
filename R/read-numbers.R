# The one reader of numbers that people have written, for files and for columns of text. Libraries
# such as readr must be told the marks, and read "1,5" as 15 when they are told the wrong ones.

#' The pattern of a number with one decimal mark, whose digits may be grouped by any other mark
#' @param decimal String: `"."` or `","`.
#' @noRd
number_pattern <- function(decimal) {
  group <- paste0("([", chartr(".,", ",.", decimal), " '\u2019])")
  # In India, all groups but the last have two digits.
  whole <- paste0(
    "(?:[0-9]+|[1-9][0-9]{0,2}", group, "(?:[0-9]{3}\\1)*[0-9]{3}",
    if (decimal == ".") "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}", ")"
  )
  paste0("^[-+]?(?:", whole, "(?:[", decimal, "][0-9]*)?|[", decimal, "][0-9]+)([eE][-+]?[0-9]+)?$")
}

#' Respells the negative numbers of accountants, `(3.2)` and `3.2-`
#' @param cells Character.
#' @noRd
with_leading_sign <- function(cells) {
  marked <- which(endsWith(cells, ")") | endsWith(cells, "-"))
  replace(cells, marked, sub("^(?:[(](.*)[)]|(.*)-)$", "-\\1\\2", cells[marked], perl = TRUE))
}

#' Whether cells are numbers
#' @param cells Character.
#' @param decimal Character: the decimal marks that are allowed.
#' @noRd
is_number_text <- function(cells, decimal = c(".", ",")) {
  cells <- with_leading_sign(as.character(cells))
  fits <- logical(length(cells))
  for (mark in decimal) {
    fits[!fits] <- grepl(number_pattern(mark), cells[!fits], perl = TRUE)
  }
  fits
}

#' Whether cells are ways to write a missing number
#' @param cells Character.
#' @noRd
is_missing_text <- function(cells) {
  grepl("^(#?N/?A|[-+]?(NaN|Inf|Infinity)|NULL|None|[?.])$", cells, ignore.case = TRUE)
}

#' Reads numbers, with `NA` for the cells that are none
#' @param cells Character.
#' @param decimal String: the decimal mark.
#' @noRd
read_numbers <- function(cells, decimal) {
  fits <- is_number_text(cells, decimal)
  digits <- with_leading_sign(cells[fits])
  digits <- gsub(paste0("[^-+0-9eE", decimal, "]"), "", digits, perl = TRUE)
  replace(rep(NA_real_, length(cells)), fits, as.double(chartr(",", ".", digits)))
}

#' Finds the decimal mark of some numbers
#' @param cells Character vector, or matrix with a column for each variable.
#' @param usual String or `NULL`: the mark to take if a comma could be either.
#' @param points_may_group Flag: whether `1.500` can be thousands with no other such number.
#' @return List of the `decimal` mark; and if it is in doubt, which cells are `doubtful`, and the
#'   `fault` of such a cell in words.
#' @noRd
find_decimal_mark <- function(cells, usual = NULL, points_may_group = FALSE) {
  has_comma <- grepl(",", cells, fixed = TRUE)
  # Most files have plain numbers, which this finds at little cost.
  if (!any(has_comma, points_may_group, grepl("[.].*[.]", cells, perl = TRUE))) {
    return(list(decimal = "."))
  }
  fits_point <- is_number_text(cells, ".")
  fits_comma <- is_number_text(cells, ",")
  has_points <- any(fits_point & !fits_comma)
  needs_comma <- fits_comma & !fits_point
  if (any(needs_comma)) {
    fault <- "has a decimal comma, but other cells have decimal points"
    return(list(decimal = ",", doubtful = if (has_points) needs_comma, fault = fault))
  }
  either <- has_comma & fits_point
  if (has_points || marks_thousands(cells, either)) {
    return(list(decimal = "."))
  }
  if (!any(either)) {
    has_point <- points_may_group & fits_comma & grepl(".", cells, fixed = TRUE)
    return(list(decimal = c(".", ",")[1 + marks_thousands(cells, has_point)]))
  }
  list(
    decimal = usual %||% ".", doubtful = if (is.null(usual)) either,
    fault = "is ambiguous: its comma could mark decimals or thousands"
  )
}

#' Whether a column has both 950 and 1,200. With decimals, it would be 950,000 or else 1,2.
#' @inheritParams find_decimal_mark
#' @param is_marked Logical, by cell: whether it has the mark in question.
#' @noRd
marks_thousands <- function(cells, is_marked) {
  columns_with <- function(found) colSums(matrix(found, NROW(cells))) > 0
  has <- function(pattern) columns_with(grepl(pattern, cells, perl = TRUE))
  any(columns_with(is_marked & endsWith(cells, "0")) & has("^-?[0-9]{2,3}$") & !has("[0-9]{4}"))
}

#' Splits amounts such as `-$1,200` and `5 kg` into their `number`, as text, and their `unit`
#' @param cells Character.
#' @noRd
split_amounts <- function(cells) {
  pattern <- paste0(
    "^([-+(]?) ?([A-Z]{0,2}\\p{Sc}|(?:USD|EUR|GBP|CHF|JPY|CNY|INR)(?= ))? ?",
    "([-+(]?[.,]?[0-9](?:[0-9.,'\u2019 ]*[0-9])?(?:[eE][-+]?[0-9]+)?)",
    " ?(\\p{Sc}|%|[\\p{L}\u00b0][\\p{L}/\u00b2\u00b3]{0,7})?([-)]?)$"
  )
  fits <- grepl(pattern, cells, perl = TRUE)
  part <- function(groups) sub(pattern, groups, cells[fits], perl = TRUE)
  list(
    number = replace(cells, fits, part("\\1\\3\\5")),
    unit = replace(character(length(cells)), fits, part("\\2\\4"))
  )
}
