# A column of text may hold numbers, dates or times. These functions find out which, and read it.

# Text is read as numbers or dates if this share of its cells are such.
readable_share <- 0.9
# With no more values than this, digits may as well be the names of categories.
most_codes <- 10

#' Text without stray spaces and invisible marks, with `NA` for each way to write a missing cell
#' @param text Character.
#' @noRd
tidy_cells <- function(text) {
  is_native <- Encoding(text) == "unknown" & validUTF8(text)
  Encoding(text[is_native]) <- "UTF-8"
  text <- iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
  text <- trimws(plain_characters(text))
  replace(text, text %in% c("", "-", "--") | is_missing_text(text), NA)
}

#' Reads a column of text in a notation, with `NA` for the cells that do not fit
#' @param values Character or factor.
#' @param column List with a `kind` and a `notation`, from `text_notation()`.
#' @noRd
read_notation <- function(values, column) {
  text <- as.character(values)
  distinct <- unique(text)
  cells <- tidy_cells(distinct)
  notation <- column$notation
  numbers <- if (column$kind == "number") {
    amounts <- split_amounts(cells)
    numbers <- read_numbers(amounts$number, notation$decimal)
    replace(numbers, !amounts$unit %in% c("", notation$unit), NA)
  } else {
    read_times(cells, column$kind, notation$order)
  }
  numbers[match(text, distinct)]
}

#' Finds out whether a column of text holds numbers, dates or times
#' @param values Character or factor.
#' @param name String or `NULL`: the name of the column.
#' @param refuse Function of some doubtful cells, their fault and a hint. It raises an error.
#' @return List of the `kind` and `notation`, or `NULL` for categories.
#' @noRd
text_notation <- function(values, name, refuse) {
  text <- as.character(values)
  distinct <- unique(text[!is.na(text)])
  # Most text is plainly neither, which a few cells show.
  some <- tidy_cells(evenly_spaced(distinct, 1000))
  is_hopeful <- is_number_text(split_amounts(some)$number) | could_be_time(some)
  if (!any(is_hopeful) || inherits(values, "AsIs")) {
    return(NULL)
  }
  cells <- tidy_cells(distinct)
  given <- which(!is.na(cells))
  counts <- tabulate(match(text, distinct), length(distinct))[given]
  refuse_cells <- function(doubtful, ...) refuse(text %in% distinct[given][doubtful], ...)
  if (are_compact_dates(cells[given])) {
    list(kind = "date", notation = list(order = "ymd"))
  } else if (!are_codes(cells, is.factor(values), name, length(distinct) == length(text))) {
    number_notation(cells[given], counts, refuse_cells) %||%
      time_notation(cells[given], counts, refuse_cells)
  }
}

#' Whether values are dates such as 20210331. As numbers, they would have a gap after each month.
#' @param values Character or numeric.
#' @noRd
are_compact_dates <- function(values) {
  fit <- function(values) all(grepl(compact_date, values, perl = TRUE))
  values <- values[!is.na(values)]
  length(values) > 0 && fit(values[1]) && fit(unique(values)) && length(unique(values)) > most_codes
}

#' Whether digits are names, as postcodes and the levels of `factor(cylinders)` are
#' @param cells Character: the distinct cells, from `tidy_cells()`.
#' @param is_factor,are_unique Flags: whether the column is a factor, and differs in every row.
#' @inheritParams text_notation
#' @noRd
are_codes <- function(cells, is_factor, name, are_unique) {
  is_whole <- grepl("^[0-9]+$", cells)
  if (mean(is_whole & startsWith(cells, "0") & nchar(cells) > 2) > 0.02) {
    return(TRUE)
  }
  # One cell that is no number explains why numbers came as text.
  if (anyNA(text_as_numbers(cells))) {
    return(FALSE)
  }
  is_named <- grepl("code|zip|postal|phone|account", name, ignore.case = TRUE, useBytes = TRUE)
  signs <- c(is_factor, are_unique, is_named_like_id(name), is_named)
  length(cells) <= most_codes || (all(is_whole) && any(signs))
}

#' The notation of cells that are mostly numbers, or `NULL`
#' @param cells Character: the distinct cells that are not missing.
#' @param counts Integer: how often each occurs.
#' @inheritParams text_notation
#' @noRd
number_notation <- function(cells, counts, refuse) {
  amounts <- split_amounts(cells)
  is_amount <- is_number_text(amounts$number)
  unit <- common_unit(amounts$unit[is_amount], counts[is_amount])
  is_number <- is_amount & amounts$unit %in% c("", unit)
  share <- sum(counts[is_number]) / sum(counts)
  are_many <- sum(is_number) > most_codes
  # However often it occurs, a word such as "unknown" among many numbers is a missing one.
  if (share < readable_share && !(are_many && sum(!is_number) <= if (share > 0.5) 3 else 1)) {
    return(check_no_numbers(amounts$unit, is_amount, counts, refuse))
  }
  usual <- if (grepl("[$\u00a3\u00a5\u20b9]", unit, perl = TRUE)) "."
  mark <- find_decimal_mark(amounts$number[is_number], usual, is.null(usual))
  if (!is.null(mark$doubtful)) {
    refuse(which(is_number)[mark$doubtful], mark$fault, c(
      "For decimals, use `as.numeric(gsub(\"[^-0-9.]\", \"\", chartr(\",\", \".\", column)))`.",
      "For thousands, use `as.numeric(gsub(\"[^-0-9.]\", \"\", column))`."
    ))
  }
  list(kind = "number", notation = list(decimal = mark$decimal, unit = unit))
}

#' Refuses text that is neither numbers nor categories: it has mixed units, or many stray cells
#' @param units Character: that of each distinct cell.
#' @param is_amount Logical: whether each is a number, perhaps with a unit.
#' @inheritParams number_notation
#' @noRd
check_no_numbers <- function(units, is_amount, counts, refuse) {
  share <- sum(counts[is_amount]) / sum(counts)
  keep <- "To keep the column as categories, wrap it in `I()`."
  kinds <- unique(units[is_amount])
  if (sum(is_amount) <= most_codes || length(kinds) > 3) {
    NULL
  } else if (share >= readable_share && length(kinds) > 1) {
    hint <- c("Convert the amounts to one unit.", keep)
    refuse(is_amount & units != kinds[1], "is in another unit than the cells above it", hint)
  } else if (share > 0.5 && mean(counts[is_amount]) >= 3) {
    hint <- c("Set such cells to `NA`, and the rest is read as numbers.", keep)
    refuse(!is_amount, "is not a number, though most of the column is", hint)
  }
}

#' The unit that amounts are written with, or `""`
#' @param units Character: that of each distinct amount.
#' @inheritParams number_notation
#' @noRd
common_unit <- function(units, counts) {
  totals <- tapply(counts[nzchar(units)], units[nzchar(units)], sum)
  unit <- c(names(which.max(totals)), "")[1]
  # Letters could be a factor, as in 1.2K beside 950, or part of a name, as in 4wd.
  is_sure <- length(units) > most_codes && max(totals, 0) >= readable_share * sum(counts)
  if (is_sure || grepl("[\\p{Sc}%]", unit, perl = TRUE)) unit else ""
}

#' The notation of cells that are mostly dates or times, or `NULL`
#' @inheritParams number_notation
#' @noRd
time_notation <- function(cells, counts, refuse) {
  is_most <- function(found) sum(counts[found]) >= readable_share * sum(counts)
  if (!is_most(could_be_time(cells))) {
    return(NULL)
  }
  parts <- split_times(cells)
  if (is_most(!nzchar(parts$date))) {
    return(list(kind = "span", units = "secs", notation = list()))
  }
  dates <- unique(parts$date)
  days <- lapply(date_orders, function(way) read_dates(dates, way)[match(parts$date, dates)])
  is_date <- !is.na(do.call(cbind, days))
  if (!is_most(rowSums(is_date) > 0)) {
    return(NULL)
  }
  read <- colSums(is_date)
  best <- which.max(read)
  is_rival <- read == read[best]
  # A short year is seldom first, so that reading is a rival only if its dates are far closer.
  span <- function(days) max(days, -Inf, na.rm = TRUE) - min(days, Inf, na.rm = TRUE)
  is_rival <- is_rival & (date_orders != "ymd" | 3 * vapply(days, span, 0) < span(days[[best]]))
  rivals <- lapply(days[is_rival], function(other) which(other != days[[best]]))
  doubtful <- c(unlist(rivals), which(rowSums(is_date) > 0 & !is_date[, best]))
  if (length(doubtful) > 0) {
    hints <- date_hints(cells)[read > 0]
    refuse(doubtful, "is a date, but the order of its parts is not clear", hints)
  }
  kind <- if (all(is.na(parts$seconds))) "date" else "time"
  list(kind = kind, notation = list(order = date_orders[best]))
}

#' Says how to read dates in each of `date_orders`, with the marks that they use
#' @inheritParams number_notation
#' @noRd
date_hints <- function(cells) {
  cell <- c(grep("^[0-9]+[-/. ][0-9]+[-/. ][0-9]+", cells, value = TRUE), "1/2/2000")[1]
  mark <- substr(sub("^[0-9]+", "", cell), 1, 1)
  year <- if (grepl("[0-9]{4}", cell)) "%Y" else "%y"
  fields <- list(day = c("%d", "%m", year), month = c("%m", "%d", year))
  fields$year <- c(year, "%m", "%d")
  formats <- vapply(fields, paste, "", collapse = mark)
  time <- sub("^[0-9]+.[0-9]+.[0-9]+", "", cell)
  time <- sub("[0-9]+:[0-9]+", if (grepl("[AP]M", toupper(time))) "%I:%M" else "%H:%M", time)
  time <- sub("[AP]M", "%p", sub(":[0-9.]+", ":%OS", time), ignore.case = TRUE)
  convert <- if (nzchar(time)) "as.POSIXct(column, \"UTC\", format = " else "as.Date(column, "
  paste0("If the ", names(fields), " is first, use `", convert, "\"", formats, time, "\")`.")
}
