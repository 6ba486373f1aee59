# Each column of a data frame is inspected for what it holds, and for whether it is an ID.

numeric_kinds <- c("number", "date", "time", "span")

#' Names the kind of values in a column, or gives `NA` if they cannot be used
#' @param values Any object.
#' @noRd
kind_of_column <- function(values) {
  tests <- c(
    ordered = is.ordered(values), date = inherits(values, "Date"),
    time = inherits(values, "POSIXt"), span = inherits(values, "difftime"),
    category = is.factor(values) || is.character(values) || is.logical(values),
    number = is.numeric(values)
  )
  if (length(dim(values)) > 1) NA_character_ else names(tests)[match(TRUE, tests)]
}

#' Whether a column holds only `NA`. R makes such a column logical, whatever it was meant to hold.
#' @param values Vector.
#' @noRd
is_blank_column <- function(values) {
  is.logical(values) && all(is.na(values))
}

#' Finds out how to encode one column of a data frame
#' @param x Data frame.
#' @param j Number of the column.
#' @inheritParams shared_arguments
#' @return List of its `kind`; the reason if it is `left_out`; its `centre` and `spread`; and by
#'   kind, its `levels`, whether rare ones are `pooled`, its `units` or its time `zone`.
#' @noRd
inspect_column <- function(x, j, call) {
  values <- x[[j]]
  kind <- kind_of_column(values)
  if (is.na(kind)) {
    oldClass(values) <- setdiff(oldClass(values), "AsIs")
    stop_clustrust(
      "Column ", column_label(x, j), " of `x` must hold numbers, times or categories, not ",
      describe(values), ".",
      hint = "Drop the column.", call = call
    )
  }
  if (kind == "category") {
    return(inspect_categories(as.character(values)))
  }
  more <- switch(kind,
    ordered = list(levels = levels(values)),
    span = list(units = units(values)),
    time = list(zone = attr(values, "tzone")[1])
  )
  inspect_numbers(values, c(list(kind = kind), more), names(x)[j], call)
}

#' Inspects a column of numbers, times or ranks, for `inspect_column()`
#' @param values Vector.
#' @param column List: what is known of it so far.
#' @param name String or `NULL`: its name.
#' @inheritParams shared_arguments
#' @noRd
inspect_numbers <- function(values, column, name, call) {
  is_plain <- column$kind == "number"
  is_id <- is_plain && is_named_like_id(name) && are_unique_integers(values)
  # Long IDs lose digits as doubles, which is no cause for a warning.
  numbers <- (if (is_id) suppressWarnings else identity)(column_numbers(values, column))
  if (anyNA(numbers) && all(is.na(numbers))) {
    return(list(kind = "empty", left_out = "it has no values"))
  }
  column$left_out <- if (is_id) {
    "it holds unique IDs"
  } else if (is_plain && is_running_number(numbers)) {
    "it is a running number, like an ID"
  }
  if (!is.finite(sum(numbers, na.rm = TRUE))) {
    check_finite_cells(matrix(numbers, dimnames = list(NULL, name)), "x", call, TRUE)
  }
  c(column, list(centre = mean(numbers, na.rm = TRUE), spread = column_sd(numbers)))
}

#' Inspects a column of categories, for `inspect_column()`
#' @param text Character.
#' @noRd
inspect_categories <- function(text) {
  levels <- unique(text)
  levels <- levels[!is.na(levels)]
  counts <- tabulate(match(text, levels), length(levels))
  # Pooling the rare categories keeps the one-hot code to about a hundred columns.
  rare <- length(levels) > 20 & counts < max(3, sum(counts) / 100)
  left_out <- if (length(levels) == 0) {
    "it has no values"
  } else if (length(levels) > 1 && all(counts == 1)) {
    "it holds unique IDs"
  } else if (sum(counts[rare]) > sum(counts) / 2) {
    paste("it has too many categories,", format_count(length(levels)))
  }
  # One bad cell in a file turns a whole column of decimal numbers into text.
  is_decimal <- grepl("^ *-?[0-9]*[.][0-9]+ *$", utils::head(levels, 100), useBytes = TRUE)
  if (length(levels) > 20 && !is.null(left_out) && mean(is_decimal) > 0.5) {
    left_out <- "it is text, though it reads like numbers. `as.numeric()` would convert it"
  }
  list(
    kind = "category", left_out = left_out, levels = levels[!rare], pooled = any(rare),
    centre = 0, spread = as.double(length(levels) > 1)
  )
}

#' Converts a column of numbers, times or ranks to doubles
#' @param values Vector.
#' @param column List from `inspect_column()`.
#' @noRd
column_numbers <- function(values, column) {
  switch(column$kind,
    ordered = as.double(match(as.character(values), column$levels, incomparables = NA)),
    span = as.double(values, units = column$units),
    as.double(plain_numbers(values))
  )
}

#' Whether a column's name is one that people give to IDs
#' @param name String or `NULL`: the name of a column.
#' @noRd
is_named_like_id <- function(name) {
  words <- gsub("([a-z])([A-Z])", "\\1_\\2", name, useBytes = TRUE)
  joined <- "u|uu|gu|row|user|customer|patient|subject|sample|record"
  pattern <- paste0("(^|[^a-z])((", joined, ")?id|key|index|idx|rowname)$|^id[^a-z]")
  isTRUE(grepl(pattern, words, ignore.case = TRUE, useBytes = TRUE))
}

#' Whether a column holds several whole numbers, none of them twice
#' @param values Numeric, perhaps with a class.
#' @noRd
are_unique_integers <- function(values) {
  if (inherits(values, "integer64")) {
    halves <- integer64_halves(values)
    values <- complex(real = halves$high, imaginary = halves$low)
  }
  values <- plain_numbers(values)
  values <- values[!is.na(values)]
  length(values) > 1 && all(values == round(values)) && !anyDuplicated(values)
}

#' Whether a column numbers the rows, in any order and with at most a tenth of the numbers skipped
#' @param numbers Double.
#' @noRd
is_running_number <- function(numbers) {
  first <- min(numbers)
  # A few measurements can be consecutive by chance.
  enough <- length(numbers) >= if (first %in% 0:1) 5 else 20
  enough && isTRUE(0.9 * (max(numbers) - first + 1) <= length(numbers)) &&
    are_unique_integers(utils::head(numbers, 1000)) && are_unique_integers(numbers)
}
