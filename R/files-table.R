# data.table splits the cells. The layout is decided here, since its own guesses can skip lines.

separators <- c(tabs = "\t", semicolons = ";", bars = "|", commas = ",", spaces = " ")

#' Reads a table of numbers as people save it, and says what it assumed
#' @param path String.
#' @inheritParams shared_arguments
#' @param has_header Flag, or `NULL` to judge by the file.
#' @return A double matrix without names.
#' @noRd
read_number_table <- function(path, call = caller_env(), has_header = NULL) {
  check_suggested("data.table", "Reading a table", call)
  text <- read_text(path, call)
  filled <- grepl("[^ \t,;|\"]", text$lines, perl = TRUE)
  # Each step takes this list and returns it, with its assumptions added to the `notes`. `at` holds
  # the number in the file of each of the `lines`.
  table <- list(
    path = path, call = call, lines = text$lines[filled], at = which(filled), notes = text$notes,
    has_header = has_header
  )
  if (!any(filled)) {
    stop_clustrust("The file ", quote_path(path), " is empty.", call = call)
  }
  if (!all(filled)) {
    table <- add_note(table, "skipped empty lines (", format_some(which(!filled)), ")")
  }
  steps <- c(check_quotes, find_separator, drop_heading, split_cells, drop_names, parse_cells)
  for (step in steps) {
    table <- step(table)
  }
  if (length(table$notes) > 0) {
    inform_clustrust(
      "Read ", count_of(nrow(table$values), "row"), " of ", count_of(ncol(table$values), "number"),
      " from ", quote_path(path), ": ", paste(table$notes, collapse = "; "), "."
    )
  }
  table$values
}

#' Records an assumption, for the message that `read_number_table()` ends with
#' @param table List, as in `read_number_table()`.
#' @param ... Values pasted into the note.
#' @noRd
add_note <- function(table, ...) {
  table$notes <- c(table$notes, paste0(...))
  table
}

#' Raises an error that names a line of the file
#' @param table List, as in `read_number_table()`.
#' @param row Number: which of its lines is at fault.
#' @param ...,hint The rest of the message, as for `stop_clustrust()`.
#' @noRd
stop_at_line <- function(table, row, ..., hint = NULL) {
  stop_clustrust(
    "Line ", table$at[row], " of ", quote_path(table$path), ...,
    hint = hint, call = table$call
  )
}

#' Whether cells are words, rather than numbers or ways to write a missing number
#' @param cells Character.
#' @noRd
is_word <- function(cells) {
  nzchar(cells) & !is_number_text(cells) & !is_missing_text(cells)
}

#' Replaces each quoted cell by the letter q, so that the separators inside it are not counted
#' @param lines Character.
#' @noRd
mask_quoted <- function(lines) {
  gsub("\"[^\"]*\"", "q", lines, perl = TRUE)
}

#' Refuses a line with a quotation mark that is not closed
#' @param table List, as in `read_number_table()`.
#' @noRd
check_quotes <- function(table) {
  open <- match(TRUE, grepl("\"", mask_quoted(table$lines), fixed = TRUE))
  if (!is.na(open)) {
    stop_at_line(
      table, open, " has a quotation mark that is not closed.",
      hint = "A cell cannot hold a line break."
    )
  }
  table
}

#' Sets `sep` to the first of the `separators` that at least half of the lines have
#' @param table List, as in `read_number_table()`.
#' @noRd
find_separator <- function(table) {
  # The last lines are used, because the first may be a title.
  lines <- trimws(mask_quoted(utils::tail(table$lines, 200)), whitespace = " ")
  lines <- lines[grepl("[0-9q]", lines) | !any(grepl("[0-9q]", lines))]
  used <- vapply(separators, function(sep) mean(grepl(sep, lines, fixed = TRUE)) >= 0.5, TRUE)
  if (mean(grepl("^[^ ,]+(,[0-9][^ ,]*)?( +[-+0-9][^ ,]*(,[0-9][^ ,]*)?)+$", lines)) >= 0.5) {
    # These commas are inside numbers, as in "1,5 2,5".
    used[["commas"]] <- FALSE
  }
  name <- c(names(which(used)), "tabs")[1]
  if (is_one_grouped_column(table$lines, separators[[name]])) {
    name <- "tabs"
  }
  table$sep <- separators[[name]]
  if (name == "spaces") {
    table$lines <- gsub("[ \t]+", " ", trimws(table$lines), perl = TRUE)
  }
  if (name == "tabs") table else add_note(table, "separated by ", name)
}

#' Whether each line is one number such as `1 500,25`, and cannot be split in two at a separator
#' @param lines Character.
#' @param sep String.
#' @noRd
is_one_grouped_column <- function(lines, sep) {
  body <- trimws(utils::head(lines[-1], 1000))
  is_split <- grepl(sep, c(lines[1], body), fixed = TRUE)
  is_grouped <- grepl("[0-9][., ][0-9]{3}[.,][0-9]", body, perl = TRUE)
  fits <- function(decimal) all(is_number_text(body, decimal))
  any(is_grouped) && !all(is_split) && (fits(".") || fits(","))
}

#' Splits the lines into a character matrix of `cells`, and refuses a line of another width
#' @param table List, as in `read_number_table()`.
#' @noRd
split_cells <- function(table) {
  masked <- mask_quoted(table$lines)
  widths <- 1 + nchar(masked) - nchar(gsub(table$sep, "", masked, fixed = TRUE))
  width <- widths[which.max(tabulate(widths)[widths])]
  ragged <- match(TRUE, widths != width)
  if (!is.na(ragged)) {
    stop_at_line(
      table, ragged, " has ", count_of(widths[ragged], "cell"), ", but line ",
      table$at[match(width, widths)], " has ", width, ": ",
      describe(strtrim(table$lines[ragged], 60)), ".",
      hint = c(
        paste0("Cells were split at ", names(which(separators == table$sep)), "."),
        if (ragged == 1) header_hint(table)
      )
    )
  }
  table$cells <- with_file_errors(paste("Could not read", quote_path(table$path)), table$call, {
    cells <- data.table::fread(
      text = paste0(table$lines, "\n", collapse = ""), sep = table$sep, header = FALSE, skip = 0,
      na.strings = NULL, colClasses = "character", data.table = FALSE, showProgress = FALSE,
      encoding = "UTF-8", nThread = min(thread_count(table$call), data.table::getDTthreads())
    )
    if (any(dim(cells) != c(length(masked), width))) {
      stop("its quotation marks do not enclose whole cells")
    }
    unname(trimws(as.matrix(cells)))
  })
  table
}

#' Converts the `cells` to a matrix of `values`, and refuses a bad or ambiguous cell
#' @param table List, as in `read_number_table()`.
#' @noRd
parse_cells <- function(table) {
  cells <- table$cells
  refuse <- function(bad, fault, hint) {
    if (any(bad)) {
      at <- arrayInd(which.max(t(matrix(bad, nrow(cells)))), rev(dim(cells)))
      cell <- cells[at[2], at[1]]
      stop_at_line(
        table, at[2], ", column ", table$columns[at[1]], ": ",
        if (nzchar(cell)) paste(describe(strtrim(cell, 60)), fault) else "the cell is empty", ".",
        hint = c(hint, if (at[2] == 1) header_hint(table))
      )
    }
  }
  refuse(!is_number_text(cells), "is not a number", "Correct it, or delete its row or column.")
  mark <- find_decimal_mark(cells, if (table$sep == ";") ",", table$sep == ";")
  plainly <- "Save the numbers with decimal points, and without separators of thousands."
  refuse(mark$doubtful, mark$fault, plainly)
  table$values <- matrix(read_numbers(cells, mark$decimal), nrow(cells))
  table <- note_notation(table, mark$decimal)
  refuse(!is.finite(table$values), "is too large", "Rescale the column.")
  check_ambiguous_columns(table)
}

#' Says which marks the numbers were taken to have
#' @param table List, as in `read_number_table()`.
#' @param decimal String: the decimal mark.
#' @noRd
note_notation <- function(table, decimal) {
  cells <- table$cells
  first <- function(pattern) cells[match(TRUE, grepl(pattern, cells, perl = TRUE))]
  if (decimal == "," && !is.na(first(","))) {
    table <- add_note(table, "decimal commas")
  }
  for (pattern in c(paste0("[0-9][", chartr(".,", ",.", decimal), " '\u2019][0-9]"), "[-)]$")) {
    if (!is.na(cell <- first(pattern))) {
      value <- format(read_numbers(cell, decimal), digits = 15, decimal.mark = ".")
      table <- add_note(table, cell, " read as ", value)
    }
  }
  # Where semicolons separate the cells, points often mark thousands.
  pointed <- if (table$sep == ";" && decimal == ".") grep(".", cells, fixed = TRUE, value = TRUE)
  if (length(pointed) > 0 && all(is_number_text(pointed, ","))) {
    table <- add_note(table, "the point in ", pointed[1], " read as a decimal point, not thousands")
  }
  table
}

#' Refuses two columns that could be one with decimal commas, and notes a column that could be IDs
#' @param table List, as in `read_number_table()`.
#' @noRd
check_ambiguous_columns <- function(table) {
  values <- table$values
  pairs <- table$sep == "," && ncol(values) == 2 && all(grepl("^-?[0-9]+,[0-9]+$", table$lines))
  if (pairs && (length(table[["header"]]) == 1 || any(grepl(",0[0-9]", table$lines)))) {
    stop_at_line(
      table, 1, " is ambiguous: ", describe(table$lines[1]), " could be one number or two.",
      hint = "Save the table with decimal points, and with tabs between its columns."
    )
  }
  # A plain file of numbers must run as it is, so this is only a note.
  if (ncol(values) > 1 && counts_up(values[, 1])) {
    table <- add_note(table, "column ", table$columns[1], " used as data (delete it if it has IDs)")
  }
  table
}
