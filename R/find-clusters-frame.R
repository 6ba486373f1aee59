# The columns of a data frame: which of them count, and as what numbers.

#' Reads a data frame. The arguments and the value are those of `read_matrix()`.
#' @noRd
read_frame <- function(x, distance, standardize, call) {
  # A data.table could be changed in place later, so the fit keeps a plain copy.
  data <- as.data.frame(x)
  x <- spread_matrix_columns(data)
  if (any(dim(x) == 0)) {
    stop_clustrust("`x` has no ", if (nrow(x) == 0) "rows." else "columns.", call = call)
  }
  columns <- lapply(seq_along(x), function(j) read_column(x, j, call))
  reasons <- vapply(columns, function(column) column$left_out %||% NA_character_, "")
  is_number_id <- column_kinds(columns) == "number" & !is.na(reasons)
  # Numbers that are all there is to cluster are no IDs.
  if (!anyNA(reasons)) {
    reasons[is_number_id] <- NA
  }
  note_left_out(x, reasons, call)

  used <- which(is.na(reasons))
  standardized <- standardize %||% needs_standardizing(x, columns, used)
  # A constant adds nothing to a difference, but it is part of a row's direction.
  varies <- vapply(columns[used], function(column) column$spread > 0, TRUE)
  if (any(varies) && (standardized || distance %in% c("euclidean", "manhattan"))) {
    used <- used[varies]
  }
  for (j in used[vapply(columns[used], function(column) isTRUE(column$pooled), TRUE)]) {
    inform_clustrust("The rare categories of column ", column_label(x, j), " count as one.")
  }
  encoding <- c(
    list(
      kind = "frame", distance = distance, names = names(x), width = ncol(x), used = used,
      columns = columns[used], standardized = standardized
    ),
    frame_units(columns[used], standardized, distance)
  )
  list(data = data, X = frame_numbers(x, encoding$columns, "x", call, used), encoding = encoding)
}

#' @param columns List of lists from `read_column()`.
#' @noRd
column_kinds <- function(columns) {
  vapply(columns, `[[`, "", "kind")
}

measured_kinds <- c("number", "date", "time", "span")

#' What a column holds, or `NA` if it cannot be used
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

#' Describes one column
#' @param x Data frame.
#' @param j Number: the column's place.
#' @param call Environment: the frame to blame.
#' @return List of its `kind`; the reason if it is `left_out`; its `centre` and `spread`; and by
#'   kind, its `levels`, whether rare ones are `pooled`, its `units` or its time `zone`.
#' @noRd
read_column <- function(x, j, call) {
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
    return(read_categories(as.character(values)))
  }
  more <- switch(kind,
    ordered = list(levels = levels(values)),
    span = list(units = units(values)),
    time = list(zone = attr(values, "tzone")[1])
  )
  read_numbers(values, c(list(kind = kind), more), names(x)[j], call)
}

#' `read_column()` for values that are measured or ranked
#' @param values Vector.
#' @param column List: what is known of it so far.
#' @param name String or `NULL`: its name.
#' @param call Environment: the frame to blame.
#' @noRd
read_numbers <- function(values, column, name, call) {
  is_plain <- column$kind == "number"
  is_id <- is_plain && is_named_like_id(name) && are_distinct_counts(values)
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
  c(column, list(centre = mean(numbers, na.rm = TRUE), spread = spread_of(numbers)))
}

#' `read_column()` for categories
#' @param text Character.
#' @noRd
read_categories <- function(text) {
  levels <- unique(text)
  levels <- levels[!is.na(levels)]
  counts <- tabulate(match(text, levels), length(levels))
  # This bounds the encoded columns at about a hundred.
  rare <- length(levels) > 20 & counts < max(3, sum(counts) / 100)
  left_out <- if (length(levels) == 0) {
    "it has no values"
  } else if (length(levels) > 1 && all(counts == 1)) {
    "it holds unique IDs"
  } else if (sum(counts[rare]) > sum(counts) / 2) {
    paste("it has too many categories,", format_count(length(levels)))
  }
  if (length(levels) > 20 && !is.null(left_out) && are_numbers_as_text(levels)) {
    left_out <- "it is text, though it reads like numbers. `as.numeric()` would convert it"
  }
  list(
    kind = "category", left_out = left_out, levels = levels[!rare], pooled = any(rare),
    centre = 0, spread = as.double(length(levels) > 1)
  )
}

#' Whether text is mostly measurements, as it is when one cell of a file could not be read
#' @param text Character.
#' @noRd
are_numbers_as_text <- function(text) {
  mean(grepl("^ *-?[0-9]*[.][0-9]+ *$", utils::head(text, 100), useBytes = TRUE)) > 0.5
}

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
are_distinct_counts <- function(values) {
  if (inherits(values, "integer64")) {
    halves <- integer64_halves(values)
    values <- complex(real = halves$high, imaginary = halves$low)
  }
  values <- plain_numbers(values)
  values <- values[!is.na(values)]
  length(values) > 1 && all(values == round(values)) && !anyDuplicated(values)
}

#' Whether numbers count the rows, in any order, and perhaps with a few rows dropped since
#' @param numbers Double.
#' @noRd
is_running_number <- function(numbers) {
  first <- min(numbers)
  # A few measurements can be consecutive by chance.
  enough <- length(numbers) >= if (first %in% 0:1) 5 else 20
  enough && isTRUE(0.9 * (max(numbers) - first + 1) <= length(numbers)) &&
    are_distinct_counts(utils::head(numbers, 1000)) && are_distinct_counts(numbers)
}

#' Whether the numeric columns differ more than tenfold in spread. If so, it says so.
#' @param x Data frame.
#' @param columns List of lists from `read_column()`.
#' @param used Integer: the columns that count.
#' @noRd
needs_standardizing <- function(x, columns, used) {
  spreads <- vapply(columns[used], `[[`, 0, "spread")
  spreads[spreads == 0 | !column_kinds(columns[used]) %in% measured_kinds] <- NA
  ends <- c(which.max(spreads), which.min(spreads))
  ratio <- spreads[ends[1]] / spreads[ends[2]]
  if (isTRUE(ratio > 10)) {
    inform_clustrust(
      "Standardising the columns, because ", column_label(x, used[ends[1]]), " has ",
      format(signif(ratio, 3), big.mark = ",", decimal.mark = "."), " times the spread of ",
      column_label(x, used[ends[2]]), ". `standardize = FALSE` keeps their units."
    )
  }
  isTRUE(ratio > 10)
}

#' The number of encoded columns that each column becomes
#' @inheritParams column_kinds
#' @noRd
encoded_widths <- function(columns) {
  width <- function(column) if (column$kind == "category") length(column$levels) + column$pooled
  vapply(columns, function(column) width(column) %||% 1, 0)
}

#' The `centre` and `scale` of each encoded column, or nothing if none changes
#' @inheritParams column_kinds
#' @param standardized Flag.
#' @param distance String.
#' @noRd
frame_units <- function(columns, standardized, distance) {
  kinds <- column_kinds(columns)
  measured <- kinds %in% measured_kinds
  if (all(measured) && !standardized) {
    return(list())
  }
  spreads <- vapply(columns, `[[`, 0, "spread")
  varies <- measured & spreads > 0
  typical <- if (standardized || !any(varies)) 1 else stats::median(spreads[varies])
  # Two rows typically differ by the root of 2 times the spread, and a mismatch changes two codes.
  if (distance == "manhattan") {
    spreads[kinds == "category"] <- sqrt(2)
  }
  kept <- measured & !standardized
  centres <- replace(vapply(columns, `[[`, 0, "centre"), kept, 0)
  scales <- replace(spreads / typical, kept | spreads == 0, 1)
  widths <- encoded_widths(columns)
  list(centre = rep(centres, widths), scale = rep(scales, widths))
}

#' The values of a column that is not one of categories, as doubles
#' @param values Vector.
#' @param column List from `read_column()`.
#' @noRd
column_numbers <- function(values, column) {
  switch(column$kind,
    ordered = as.double(match(as.character(values), column$levels, incomparables = NA)),
    span = as.double(values, units = column$units),
    as.double(plain_numbers(values))
  )
}

#' The columns of a table as a matrix in their own units, with a 0 or 1 for each category
#' @param x Data frame.
#' @param columns List of lists from `read_column()`.
#' @param arg String: what to call `x`.
#' @param call Environment: the frame to blame.
#' @param places Integer: where those columns are in `x`.
#' @noRd
frame_numbers <- function(x, columns, arg, call, places = seq_along(columns)) {
  n <- nrow(x)
  widths <- encoded_widths(columns)
  check_memory(8 * n * sum(widths), paste0("Encoding `", arg, "`"), "Use fewer columns.", call)
  before <- cumsum(widths) - widths
  X <- matrix(0, n, sum(widths), dimnames = list(NULL, rep(names(x)[places], widths)))
  for (j in seq_along(columns)) {
    values <- x[[places[j]]]
    column <- columns[[j]]
    if (column$kind == "category") {
      # A category that the fit never saw has no code, so it is equally far from all.
      text <- as.character(values)
      codes <- match(text, column$levels, nomatch = if (column$pooled) widths[j] else NA)
      X[cbind(seq_len(n), before[j] + codes)[!is.na(codes), , drop = FALSE]] <- 1
      X[is.na(text), before[j] + seq_len(widths[j])] <- NA
    } else if (!is.logical(values) || !all(is.na(values))) {
      X[, before[j] + 1] <- column_numbers(values, column)
    } else {
      X[, before[j] + 1] <- NA
    }
  }
  as_data_matrix(X, arg, call, allow_missing = TRUE)
}
