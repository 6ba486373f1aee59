# Finds the type of each column of a data frame, and reads its values as numbers or categories.

numeric_kinds <- c("number", "date", "time", "span")
kind_words <- c(
  number = "numbers", date = "dates", time = "times", span = "time differences",
  ordered = "ranks", category = "categories"
)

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

#' Finds out what one column of a data frame holds
#' @param x Data frame.
#' @param j Number of the column.
#' @param repeats Integer or `NULL`, from `weighted_rows()`.
#' @inheritParams shared_arguments
#' @return List of its `kind`; the reason if it is `left_out`; `notes` for the user; and by kind,
#'   its `levels`, those that are `rare` and whether they are `pooled`, its `units`, its time
#'   `zone`, the `notation` of its text, and its `shape`.
#' @noRd
inspect_column <- function(x, j, repeats, call, arg = "x") {
  values <- x[[j]]
  kind <- kind_of_column(values)
  if (is.na(kind)) {
    oldClass(values) <- setdiff(oldClass(values), "AsIs")
    stop_clustrust(
      "Column ", column_label(x, j), " of `", arg, "` must hold numbers, times or categories, ",
      "not ", describe(values), ".",
      hint = "Drop the column.", call = call
    )
  }
  refuse <- function(doubtful, fault, hint) {
    row <- which.max(doubtful)
    stop_clustrust(
      "In column ", column_label(x, j), " of `", arg, "`, ",
      describe(as.character(values[[row]])), " in row ", row, " ", fault, ".",
      hint = hint, call = call
    )
  }
  column <- switch(kind,
    category = text_notation(values, names(x)[j], refuse),
    ordered = list(kind = kind, levels = levels(values)),
    span = list(kind = kind, units = units(values)),
    time = list(kind = kind, zone = attr(values, "tzone")[1]),
    number = if (!is.object(values) && are_compact_dates(values)) {
      list(kind = "date", notation = list(order = "ymd"))
    } else {
      list(kind = kind)
    },
    list(kind = kind)
  )
  if (is.null(column)) {
    return(inspect_categories(category_text(values), repeats))
  }
  inspect_numbers(values, column, names(x)[j], repeats, call, arg)
}

#' Inspects a column of numbers, times or ranks, for `inspect_column()`
#' @param values Vector.
#' @param column List: what is known of it so far.
#' @param name String or `NULL`: its name.
#' @inheritParams inspect_column
#' @noRd
inspect_numbers <- function(values, column, name, repeats, call, arg) {
  is_text <- !is.null(column$notation)
  column$left_out <- if (!is_text) id_reason(values, name)
  # Long IDs lose digits as doubles, which is no cause for a warning.
  quieten <- if (is.null(column$left_out)) identity else suppressWarnings
  numbers <- quieten(column_numbers(values, column))
  if (!is.finite(sum(numbers, na.rm = TRUE))) {
    check_finite_cells(matrix(numbers, dimnames = list(NULL, name)), arg, call, TRUE)
  }
  if (is_text) {
    column$left_out <- if (column$kind == "number") id_reason(numbers[!is.na(numbers)], name)
    column$notes <- reading_note(values, numbers, column)
  }
  sorted <- sort(if (is.null(repeats)) numbers else numbers[repeats])
  if (length(sorted) == 0) {
    return(list(kind = "empty", left_out = "it has no values"))
  }
  is_clock <- inherits(values, "hms") || (is_text && column$kind == "span")
  c(column, list(sorted = sorted, is_clock = is_clock))
}

#' Says that text was read as something else, and which cells could not be
#' @inheritParams inspect_numbers
#' @param numbers Double: what was read.
#' @noRd
reading_note <- function(values, numbers, column) {
  strays <- unreadable_cells(values, numbers)
  paste0(
    "read as ", if (column$kind == "span") "times" else kind_words[[column$kind]],
    if (identical(column$notation$decimal, ",")) " with decimal commas",
    c(dmy = ", day first", mdy = ", month first", ymd = "")[column$notation$order],
    if (length(strays) > 0) {
      paste0(
        ", with ", count_of(length(strays), "cell"), " missing (",
        describe(as.character(values[[strays[1]]])), " in row ", strays[1], ")"
      )
    }
  )
}

#' The rows whose text could not be read, and is no way to write a missing cell
#' @inheritParams reading_note
#' @noRd
unreadable_cells <- function(values, numbers) {
  rows <- which(is.na(numbers))
  rows[!is.na(tidy_cells(as.character(values)[rows]))]
}

#' The cells of a column of categories as text, with a survey's codes for no answer missing
#' @param values Vector.
#' @noRd
category_text <- function(values) {
  if (!inherits(values, "haven_labelled")) {
    return(as.character(values))
  }
  replace(as.character(unclass(values)), declared_missing(values), NA)
}

#' Inspects a column of categories, for `inspect_column()`
#' @param text Character.
#' @inheritParams inspect_column
#' @noRd
inspect_categories <- function(text, repeats) {
  are_ids <- !anyDuplicated(text, incomparables = NA)
  text <- if (is.null(repeats)) text else text[repeats]
  levels <- unique(text)
  levels <- levels[!is.na(levels)]
  counts <- tabulate(match(text, levels), length(levels))
  # Pooling the rare categories keeps the one-hot code to about a hundred columns.
  rare <- length(levels) > 20 & counts < max(3, sum(counts) / 100)
  left_out <- if (length(levels) == 0) {
    "it has no values"
  } else if (length(levels) > 1 && are_ids) {
    "it holds unique IDs"
  } else if (sum(counts[rare]) > sum(counts) / 2) {
    paste("it has too many categories,", format_count(length(levels)))
  }
  list(
    kind = "category", left_out = left_out, levels = levels[!rare], rare = levels[rare],
    pooled = any(rare), notes = if (any(rare)) "its rare categories count as one",
    centre = 0, spread = as.double(length(levels) > 1)
  )
}

#' Converts a column of numbers, times or ranks to doubles in its own unit
#' @param values Vector.
#' @param column List from `inspect_column()`, and perhaps `measure_column()`.
#' @noRd
column_numbers <- function(values, column) {
  is_text <- !is.null(column$notation) && !identical(kind_of_column(values), column$kind)
  numbers <- switch(if (is_text) "text" else column$kind,
    text = read_notation(values, column),
    ordered = as.double(match(as.character(values), column$levels, incomparables = NA)),
    span = as.double(.difftime(as.double(unclass(values)), units(values)), units = column$units),
    as.double(plain_numbers(values))
  )
  if (!is.null(column$codes)) {
    numbers[numbers %in% column$codes] <- NA
  }
  if (!is.null(column$constant)) {
    numbers[!is.na(numbers)] <- column$constant
  }
  if (is.null(column$period)) numbers else unwrapped(numbers, column)
}
