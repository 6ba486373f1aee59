# Tells the user what was decided about each column: in a message, and in the table of `summary()`.

#' Names some columns in a sentence
#' @param x Matrix or data frame.
#' @param places Integer.
#' @noRd
columns_phrase <- function(x, places) {
  label <- function(j) paste(column_label(x, j))
  count <- length(places)
  if (count > 6 && all(diff(places) == 1)) {
    paste0(count_of(count, "column"), ", ", label(places[1]), " to ", label(places[count]))
  } else {
    labels <- vapply(utils::head(places, 9), label, "")
    paste0("column", if (count > 1) "s", " ", format_some(labels, 8))
  }
}

#' A line for each different remark, with the columns that it is about
#' @param x Matrix or data frame.
#' @param remarks Character, by column: `NA` for none.
#' @noRd
remark_lines <- function(x, remarks) {
  places <- split(seq_along(remarks), factor(remarks, unique(remarks)))
  remarks <- names(places)
  several <- lengths(places) > 1
  remarks[several] <- sub("^it ", "each ", remarks[several])
  paste0(vapply(places, columns_phrase, "", x = x), ": ", remarks, ".", recycle0 = TRUE)
}

#' Stops if every column is left out, and says why each is
#' @param reasons Character, by column: `NA` for one that stays.
#' @inheritParams remark_lines
#' @inheritParams shared_arguments
#' @noRd
check_some_column <- function(x, reasons, call) {
  if (!anyNA(reasons)) {
    hint <- paste("Leaving out", remark_lines(x, reasons))
    stop_clustrust("`x` has no column to cluster by.", hint = hint, call = call)
  }
}

#' All that was decided about a column in words, or `NA`
#' @param column List.
#' @noRd
column_remark <- function(column) {
  if (length(column$notes) > 0) paste(column$notes, collapse = "; ") else NA_character_
}

#' Says in one message what was decided, if anything was
#' @param x Data frame.
#' @param columns List with an element for each of its columns.
#' @param last String or `NULL`: a last line.
#' @noRd
note_decisions <- function(x, columns, last) {
  reason <- function(column) if (!isTRUE(column$is_quiet)) column$left_out
  reasons <- vapply(columns, function(column) reason(column) %||% NA_character_, "")
  remarks <- remark_lines(x, replace(vapply(columns, column_remark, ""), !are_kept(columns), NA))
  lines <- c(
    paste("Leaving out", remark_lines(x, reasons), recycle0 = TRUE),
    sub("^c", "C", utils::head(remarks, 12)),
    if (length(remarks) > 12) "`summary(fit)$decisions` has the other columns.", last
  )
  if (length(lines) > 0) {
    inform_clustrust(paste(lines, collapse = "\n"))
  }
}

#' Tabulates how each column of a data frame counts, as `decisions` in `?found_clusters`
#' @param fit A `found_clusters` object.
#' @return Data frame, or `NULL` for a fit of other data, or one whose encoding is damaged.
#' @noRd
decision_table <- function(fit) {
  encoding <- if (!is_dist_fit(fit)) {
    tryCatch(fit_encoding(fit, NULL), clustrust_error = function(error) NULL)
  }
  if (is.null(encoding) || (encoding$kind != "frame" && is.null(encoding$scale))) {
    return(NULL)
  }
  used <- encoding$used
  columns <- rep(list(list(kind = "number")), encoding$width)
  if (encoding$kind == "frame") {
    columns[used] <- encoding$columns
    columns[-used] <- encoding$unused %||% list(list(kind = "unread"))
  }
  firsts <- match(seq_along(used), encoded_features(encoding)$place)
  by_column <- function(values, other) replace(rep(other, encoding$width), used, values)
  weight <- encoding$weight %||% 1
  is_logged <- by_column((encoding$offset[firsts] %||% 0) > 0, FALSE)
  notes <- vapply(columns, function(column) column$left_out %||% column_remark(column), "")
  # Only a constant column is dropped without a word.
  notes[is.na(notes) & by_column(FALSE, !is.null(encoding$unused))] <- "it is constant"
  bend <- vapply(columns, column_bend, "")
  data.frame(
    column = column_titles(list(names = encoding$names, used = seq_len(encoding$width))),
    type = unname(c(kind_words, empty = NA, unread = NA)[column_kinds(columns)]),
    transform = by_column(replace(bend, is_logged, "log")[used], NA),
    scale = by_column((encoding$scale[firsts] %||% 1) * weight, NA), weight = by_column(weight, 0),
    note = notes
  )
}

#' Names the transform of a column, other than a logarithm
#' @param column List.
#' @noRd
column_bend <- function(column) {
  is_bent <- c(sphere = !is.null(column$axis), circle = !is.null(column$period))
  c(names(which(is_bent)), column$grain, "none")[1]
}

#' Whether `x` can be shown as a table of decisions
#' @param x Any object.
#' @noRd
is_decision_table <- function(x) {
  is_plain_frame(x) && nrow(x) > 0 && all(c("type", "transform", "note") %in% names(x)) &&
    all(is.character(x[["column"]]), is.numeric(x[["scale"]]), is.numeric(x[["weight"]]))
}

#' Formats the table of decisions, with one line for a long run of columns that are treated alike
#' @param table Data frame from `decision_table()`.
#' @noRd
format_decisions <- function(table) {
  runs <- rle(paste(table$type, table$transform, table$weight, table$note))$lengths
  runs <- unlist(lapply(runs, function(run) if (run > 8) run else rep(1, run)))
  shown <- utils::head(seq_along(runs), 30)
  lasts <- cumsum(runs)[shown]
  firsts <- lasts - runs[shown] + 1
  spans <- function(show) {
    unlist(Map(function(a, b) paste(unique(show(a:b)), collapse = " to "), firsts, lasts))
  }
  number <- function(x) vapply(signif(x, 3), format, "", big.mark = ",", decimal.mark = ".")
  cells <- list(
    column = spans(function(rows) encodeString(table$column[range(rows)])),
    type = table$type[firsts], transform = table$transform[firsts],
    scale = spans(function(rows) number(range(table$scale[rows]))),
    weight = number(table$weight[firsts]), note = table$note[firsts]
  )
  pad <- function(name) format(c(name, replace(cells[[name]], cells[[name]] %in% c(NA, "NA"), "")))
  lines <- trimws(do.call(paste, c("", lapply(names(cells), pad), sep = "  ")), "right")
  rest <- nrow(table) - max(lasts)
  c(lines, if (rest > 0) paste0("  and ", count_of(rest, "more column"), ", in `$decisions`"))
}
