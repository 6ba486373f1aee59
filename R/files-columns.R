# These steps of `read_number_table()` find the columns of its `table` that are not features.

#' Drops empty columns, row names and text, and records the `columns` that are left
#' @param table List.
#' @noRd
drop_names <- function(table) {
  used <- colSums(table$cells != "") > 0
  columns <- which(used)
  if (length(columns) < length(used)) {
    table <- add_note(table, "skipped empty columns (", format_some(which(!used)), ")")
  }
  labels <- Filter(function(column) holds_names(table, column, column == columns[1]), columns)
  # With nothing else to read, the first cell that is not a number is the thing to report.
  if (length(labels) < length(columns)) {
    for (column in labels) {
      check_no_total_row(table, column)
    }
    table <- note_skipped_columns(table, labels, columns[1])
    columns <- setdiff(columns, labels)
  }
  table$columns <- columns
  table$cells <- table$cells[, columns, drop = FALSE]
  table
}

#' Says which columns were skipped
#' @param table List.
#' @param labels Their numbers.
#' @param first Number of the first column that is not empty.
#' @noRd
note_skipped_columns <- function(table, labels, first) {
  if (first %in% labels) {
    table <- add_note(table, "column ", first, " taken as row names")
  }
  others <- setdiff(labels, first)
  if (length(others) == 0) {
    return(table)
  }
  example <- function(column) describe(strtrim(Find(nzchar, table$cells[, column]), 20))
  places <- paste0(others, " (", vapply(others, example, ""), ")")
  add_note(table, "skipped text or IDs in column ", format_some(places))
}

#' Refuses a last row that is named like a sum of the others
#' @param table List.
#' @param column Number of a column of labels.
#' @noRd
check_no_total_row <- function(table, column) {
  cells <- table$cells[, column]
  last <- cells[length(cells)]
  is_summary <- grepl("^((grand )?totals?|sum|mean|average):?$", last, ignore.case = TRUE)
  if (is_summary && sum(cells == last) == 1) {
    stop_at_line(
      table, length(cells), " is named ", describe(last), ", so it may not be a sample.",
      hint = "Delete it, or give it another name."
    )
  }
}

#' Whether a column holds text or IDs
#' @param table List.
#' @param column Number.
#' @param is_first Flag: whether it is the first that is not empty, where row names usually are.
#' @noRd
holds_names <- function(table, column, is_first) {
  cells <- table$cells[, column]
  numbers <- is_number_text(cells)
  # Rows are often numbered (1), (2), and so on.
  if (is_first && all(grepl("^[(][0-9]+[)]$", cells)) && !anyDuplicated(cells)) {
    return(TRUE)
  }
  if (all(numbers)) {
    return(holds_ids(table, column, is_first))
  }
  # Names such as "7" can occur among words, but words among numbers are mistakes.
  if (is_first) {
    # Rows can be named `25%` or `5 days`.
    is_bad_number <- grepl("^[-+]?[0-9][0-9., ]*$", cells) & !is_dotted_date(cells)
    return(mean(is_word(cells) & !is_bad_number) > 0.5)
  }
  words <- cells[is_word(cells) & !is_amount(cells)]
  # One word that stands for every missing number is a mistake too, however often it occurs.
  length(words) > sum(nzchar(cells) & !is_missing_text(cells)) / 2 &&
    length(unique(words)) > sum(numbers)
}

#' Whether cells are numbers in a notation that is not read, which must not pass for text
#' @param cells Character.
#' @noRd
is_amount <- function(cells) {
  marks <- "[-+<>~(\\p{Sc} ]*"
  number <- paste0("^", marks, "[.,]?[0-9][0-9.,'\u2019 ]*([dD][-+][0-9]+)?")
  ending <- sub(number, "", cells, perl = TRUE)
  is_unit <- grepl("^[\\p{L}\u00b0][\\p{L}/\u00b2\u00b3]{0,5}$", ending, perl = TRUE)
  # IDs such as `12a` and `7b` end in many ways, and a column of measurements in one.
  is_unit <- is_unit & length(unique(ending[is_unit & ending != cells])) == 1
  is_error <- grepl("^#[A-Z/0]+[!?]$", cells)
  is_marked <- grepl("^[-%)\u00b0\\p{Sc} ]*$", ending, perl = TRUE)
  is_error | (ending != cells & !is_dotted_date(cells) & (is_unit | is_marked))
}

#' Whether cells are dates such as `31.01.2024`
#' @param cells Character.
#' @noRd
is_dotted_date <- function(cells) {
  grepl("^[0-9]{1,2}[.][0-9]{1,2}[.][0-9]{2}([0-9]{2})?$", cells)
}

#' Whether a column of numbers holds IDs, to judge by its heading
#' @inheritParams holds_names
#' @noRd
holds_ids <- function(table, column, is_first) {
  cells <- table$cells[, column]
  header <- table[["header"]]
  width <- ncol(table$cells)
  if (length(header) == width) {
    headings <- c("id", "index", "key", "row", "unnamed: 0", "")
    is_headed <- tolower(header[column]) %in% if (is_first) headings else "id"
  } else {
    # `write.table()` writes no heading over the row names. With only two columns, a header of one
    # cell could also be a title.
    is_headed <- is_first && length(header) == max(1, width - 1) &&
      (width > 2 || all(cells == seq_along(cells)))
  }
  is_headed && !anyDuplicated(cells) && all(grepl("^[0-9]+$", cells))
}
