# These steps of `read_number_table()` find the lines at the top of its `table` that are not data.
# A heading is any such line, and the header is the one that names the columns. Its corner is the
# cell above the row names.

# These words often stand in the corner, and are seldom the name of a row.
corner_pattern <- paste0(
  "^(unnamed: 0|(.+[ _.])?(id|name|code)|index|key|label|row|sample|state|country|region|city|",
  "county|gene|species|group|class|item|subject|site|station|year|date|time)s?$"
)

#' Sets aside the title and the header, of words or of numbers
#' @param table List.
#' @noRd
drop_heading <- function(table) {
  top <- lapply(utils::head(table$lines, 200), function(line) {
    suppressWarnings(scan(
      text = line, what = "", sep = table$sep, quote = "\"", na.strings = character(),
      strip.white = TRUE, quiet = TRUE
    ))
  })
  count <- count_headings(top)
  if (count > 0 && count < length(top) && isFALSE(table$has_header)) {
    count <- count - names_each_column(top[[count]], top[[count + 1]])
  }
  verdict <- header_verdict(table, top, count)
  table <- skip_lines(table, top, count + (verdict %in% c("header", "declared")))
  line <- paste("line", table$at[1])
  switch(verdict,
    header = add_note(
      table, "line ", table$header_at, " taken as a header of numbers (`--no-header` keeps it)"
    ),
    doubtful = add_note(table, line, " used as data (add `--header` if it is a header)"),
    table
  )
}

#' Drops the first lines, and keeps the last of them as the `header`
#' @param table List.
#' @param top List of the cells of its first lines.
#' @param count Number of lines to drop.
#' @noRd
skip_lines <- function(table, top, count) {
  if (count == length(table$lines)) {
    stop_at_line(
      table, count, " is its last, and no row of numbers was found: ",
      describe(strtrim(table$lines[count], 60)), "."
    )
  }
  if (count == 0) {
    return(table)
  }
  skipped <- seq_len(count)
  table <- add_note(table, "skipped a title or header (line ", format_some(table$at[skipped]), ")")
  table[c("header", "header_at")] <- list(top[[count]], table$at[count])
  table[c("lines", "at")] <- list(table$lines[-skipped], table$at[-skipped])
  table
}

#' Whether a line is a title, a comment or a header of words
#' @param cells Character: those of one line.
#' @noRd
is_heading <- function(cells) {
  # pandas numbers the columns of an unnamed table, after an empty corner.
  numbered <- length(cells) > 2 && identical(cells, c("", seq_along(cells[-1]) - 1))
  # Numbers in another notation, and a spreadsheet's errors, are bad data.
  words <- is_word(cells) & !grepl("^([-+(]?[0-9][0-9., %)-]*|#[A-Z/0]+[!?])$", cells)
  numbered || grepl("^#( |$)", cells[1]) || (any(words) && !any(is_number_text(cells)))
}

#' How many lines are headings. A line with a number is data, unless a heading follows it.
#' @param top List of the cells of the first lines.
#' @noRd
count_headings <- function(top) {
  headings <- vapply(top, is_heading, TRUE)
  has_numbers <- !headings & vapply(top, function(cells) any(is_number_text(cells)), TRUE)
  full <- lengths(top) == which.max(tabulate(lengths(top)[has_numbers]))
  is_data <- has_numbers & (full | is_number_text(vapply(top, `[`, "", 1)))
  first_data <- match(TRUE, is_data, length(top) + 1)
  above <- which(headings[seq_len(first_data - 1)])
  if (first_data <= length(top)) {
    above <- above[!are_empty_rows(top[above], top[[first_data]])]
  }
  max(0, above)
}

#' Which headings are rather rows with a name and no values, as in `Alabama,NA,NA`
#' @param lines List of the cells of the headings.
#' @param row Character: the cells of the first row of numbers.
#' @noRd
are_empty_rows <- function(lines, row) {
  fits <- lengths(lines) == length(row) & any(is_word(row))
  all_are <- function(marks) {
    fits & vapply(lines, function(cells) all(cells[is_number_text(row)] %in% marks), TRUE)
  }
  # Above the header, a line with nothing but a name is a title.
  is_blank <- all_are("")
  all_are(c("", "NA", "N/A", "#N/A", "NaN", "nan")) & (!is_blank | cumsum(fits & !is_blank) > 0)
}

#' Whether a heading gives each column a name of its own
#' @param cells,row Character: the cells of the heading, and of the line under it.
#' @noRd
names_each_column <- function(cells, row) {
  length(cells) == length(row) && all(nzchar(cells[-1])) && !anyDuplicated(cells) &&
    !startsWith(cells[1], "#")
}

#' Decides whether the first line under the headings is a header of numbers
#' @param table List.
#' @param top List of the cells of its first lines.
#' @param count Number of those that are headings.
#' @return `"data"`, `"doubtful"`, `"header"`, or `"declared"` if only the user says so.
#' @noRd
header_verdict <- function(table, top, count) {
  rest <- top[seq_along(top) > count]
  above <- if (count > 0) top[[count]]
  if (length(rest) == 0 || isFALSE(table$has_header) || names_each_column(above, rest[[1]])) {
    return("data")
  }
  lines <- table$lines[count + seq_along(rest)]
  verdict <- judge_first_line(rest, lines)
  if (verdict != "header" && could_be_header(above, rest)) {
    return("data")
  }
  if (isTRUE(table$has_header)) "declared" else verdict
}

#' Whether a heading is wide enough for a header, which may lack the corner over the row names
#' @param cells Character or `NULL`.
#' @param rows List of the cells of the lines under it.
#' @noRd
could_be_header <- function(cells, rows) {
  width <- length(rows[[1]])
  firsts <- vapply(rows, `[`, "", 1)
  has_names <- all(is_word(firsts)) || all(firsts == seq_along(firsts))
  if (length(cells) == width - 1) {
    return(length(cells) > 0 && has_names)
  }
  length(cells) >= width && sum(nzchar(cells)) >= min(2, width)
}

#' Whether a line with numbers is `"data"`, a `"header"` or `"doubtful"`, by how unlike a row it is
#' @param rows List of the cells of that line, and of some under it.
#' @param lines Character: the same lines, with their quotation marks.
#' @noRd
judge_first_line <- function(rows, lines) {
  if (length(rows) == 1) {
    has_corner <- grepl(corner_pattern, rows[[1]][1], ignore.case = TRUE)
    return(if (has_corner && are_years(rows[[1]][-1])) "header" else "data")
  }
  width <- which.max(tabulate(lengths(rows[-1])))
  body <- do.call(rbind, rows[-1][lengths(rows[-1]) == width])
  # `write.table()` leaves the corner out.
  cells <- c(if (length(rows[[1]]) == width - 1) "", rows[[1]])
  has_values <- colMeans(matrix(is_number_text(body), nrow(body))) > 0.5
  numbers <- if (length(cells) == width) has_values & is_number_text(cells)
  if (!any(numbers)) {
    return("data")
  }
  clues <- c(
    number_clues(cells[numbers], body[, numbers, drop = FALSE]),
    word_clues(cells, body, has_values),
    # Programs quote the names of columns, and not the numbers under them.
    quoted = !grepl("[0-9]", mask_quoted(lines[1])) && all(grepl("[0-9]", mask_quoted(lines[-1])))
  )
  if (is_surely_header(clues)) "header" else if (is_perhaps_header(clues)) "doubtful" else "data"
}

#' Collects the evidence that the numbers of a line are names of columns
#' @param cells Character: the numbers.
#' @param body Character matrix: the cells under them.
#' @return List of flags, and the `count` of the numbers.
#' @noRd
number_clues <- function(cells, body) {
  as_numbers <- function(text) read_numbers(text, find_decimal_mark(text, ",")$decimal)
  values <- as_numbers(cells)
  below <- matrix(as_numbers(body), nrow(body))
  # A pattern says nothing if rows have it too.
  only_here <- function(test) isTRUE(test(values)) && !any(apply(below, 1, test), na.rm = TRUE)
  ends <- apply(below, 2, range, na.rm = TRUE)
  gaps <- pmax(ends[1, ] - values, values - ends[2, ])
  list(
    count = length(values), many_rows = nrow(body) >= 8, ordered = is_ordered(values),
    years = only_here(are_years) && is_ordered(values),
    even = only_here(is_evenly_spaced),
    counting = counts_up(values) && values[1] %in% 0:1 &&
      mean(apply(below, 1, is_evenly_spaced)) < 0.5,
    whole = !any(grepl("[.,]", cells)) && only_here(function(x) all(x == round(x))) &&
      mean(below != round(below), na.rm = TRUE) > 2 / 3,
    far = isTRUE(all(gaps > ends[2, ] - ends[1, ], nrow(body) > 2)),
    outside = isTRUE(all(gaps > 0, nrow(body) >= 8))
  )
}

#' Collects the evidence that the other cells of a line are names of columns
#' @param cells Character: the whole line.
#' @param body Character matrix: the cells under it.
#' @param has_values Logical: which columns hold numbers.
#' @noRd
word_clues <- function(cells, body, has_values) {
  others <- !is_number_text(cells) & colSums(body != "") > 0
  is_corner <- grepl(corner_pattern, cells, ignore.case = TRUE) & !cells %in% body
  list(
    named = any(others), corner = any(is_corner), blank_corner = others[1] && !nzchar(cells[1]),
    mostly_words = sum(is_word(cells[has_values])) > max(1, sum(has_values) / 2)
  )
}

#' Whether the evidence is enough to skip a line as a header
#' @param clues List from `number_clues()` and `word_clues()`, with `quoted`.
#' @noRd
is_surely_header <- function(clues) {
  unlike <- clues$whole | clues$far
  by_numbers <- if (clues$named) {
    c(
      clues$years & (unlike | clues$count > 2),
      clues$whole & clues$ordered & clues$count > 2 & clues$many_rows,
      clues$counting & (unlike | clues$outside | clues$even & clues$count > 5),
      clues$blank_corner & clues$ordered & (unlike | clues$even)
    )
  } else {
    # A file of nothing but numbers is the command's own format, so it takes more to drop a line.
    series <- clues$counting | (clues$even & clues$count > 4)
    c(
      clues$years & (clues$even | unlike & clues$count > 1),
      series & clues$many_rows & (clues$whole | clues$outside)
    )
  }
  any(by_numbers, clues$quoted, clues$mostly_words, clues$corner & (clues$ordered | unlike))
}

#' Whether the evidence is enough to say that a line may be a header
#' @inheritParams is_surely_header
#' @noRd
is_perhaps_header <- function(clues) {
  unlike <- clues$many_rows & (clues$far | clues$whole & clues$ordered)
  any(unlike, clues$years, clues$counting, clues$even & clues$many_rows, clues$corner)
}

#' Whether numbers only rise, or only fall
#' @param x Numeric.
#' @noRd
is_ordered <- function(x) {
  isTRUE(all(diff(x) > 0) || all(diff(x) < 0))
}

#' Whether numbers could be years, months as in 202401, or days as in 20240131
#' @param x Numeric or character.
#' @noRd
are_years <- function(x) {
  all(grepl("^(1[89]|20)[0-9]{2}((0[1-9]|1[0-2])([0-3][0-9])?)?$", x))
}

#' Whether three or more numbers rise or fall in equal steps
#' @param x Numeric.
#' @noRd
is_evenly_spaced <- function(x) {
  steps <- diff(x)
  length(x) > 2 && is_ordered(x) && isTRUE(all(abs(steps / steps[1] - 1) < 1e-6))
}

#' Whether three or more numbers rise by 1
#' @param x Numeric.
#' @noRd
counts_up <- function(x) {
  length(x) > 2 && isTRUE(all(diff(x) == 1))
}

#' The hint for a fault in the first row, if a flag would skip that row
#' @param table List.
#' @noRd
header_hint <- function(table) {
  if (isFALSE(table$has_header)) {
    "If that line is a header, leave out `--no-header`."
  } else if (is.null(table[["header"]])) {
    "If that line is a header, add `--header`."
  }
}
