# A data frame as a matrix: which of its columns count, and as what numbers.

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
  used <- columns_that_count(x, columns, call)
  standardized <- standardize %||% needs_standardizing(x, columns, used)
  # A constant adds nothing to a difference, but it is part of a row's direction.
  varies <- vapply(columns[used], `[[`, 0, "spread") > 0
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

#' The places of the columns that are neither empty nor IDs. It says why each other is left out.
#' @param x Data frame.
#' @param columns List of lists from `read_column()`.
#' @inheritParams shared_arguments
#' @noRd
columns_that_count <- function(x, columns, call) {
  reasons <- vapply(columns, function(column) column$left_out %||% NA_character_, "")
  # Numbers that are all there is to cluster are no IDs.
  if (!anyNA(reasons)) {
    reasons[column_kinds(columns) == "number"] <- NA
  }
  note_left_out(x, reasons, call)
  which(is.na(reasons))
}

#' The kind of each column
#' @param columns List of lists from `read_column()`.
#' @noRd
column_kinds <- function(columns) {
  vapply(columns, `[[`, "", "kind")
}

#' The number of encoded columns that each column becomes
#' @inheritParams column_kinds
#' @noRd
encoded_widths <- function(columns) {
  width <- function(column) if (column$kind == "category") length(column$levels) + column$pooled
  vapply(columns, function(column) width(column) %||% 1, 0)
}

#' The columns of a table as a matrix in their own units, with a 0 or 1 for each category
#' @param x Data frame.
#' @param columns List of lists from `read_column()`.
#' @param arg String: what to call `x`.
#' @inheritParams shared_arguments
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
    } else {
      X[, before[j] + 1] <- if (is_blank_column(values)) NA else column_numbers(values, column)
    }
  }
  as_data_matrix(X, arg, call, allow_missing = TRUE)
}
