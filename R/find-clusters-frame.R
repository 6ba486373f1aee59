#' Chooses the columns of a data frame and encodes them, with the same value as `read_matrix()`
#' @inheritParams read_input
#' @noRd
read_frame <- function(x, distance, standardize, call) {
  # A data.table could be changed in place later, so the fit keeps a plain copy.
  data <- as.data.frame(x)
  x <- spread_matrix_columns(data)
  if (any(dim(x) == 0)) {
    stop_clustrust("`x` has no ", if (nrow(x) == 0) "rows." else "columns.", call = call)
  }
  columns <- lapply(seq_along(x), function(j) inspect_column(x, j, call))
  used <- usable_columns(x, columns, call)
  standardized <- standardize %||% needs_standardizing(x, columns, used)
  # A constant column changes no Euclidean or Manhattan distance, but it does change a cosine.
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
    frame_scaling(columns[used], standardized, distance)
  )
  list(data = data, X = encode_frame(x, encoding$columns, "x", call, used), encoding = encoding)
}

#' Finds the columns that are neither empty nor IDs, and says why each other is left out
#' @inheritParams encode_frame
#' @noRd
usable_columns <- function(x, columns, call) {
  reasons <- vapply(columns, function(column) column$left_out %||% NA_character_, "")
  # If nothing else is left to cluster, numbers that look like IDs are kept as data.
  if (!anyNA(reasons)) {
    reasons[column_kinds(columns) == "number"] <- NA
  }
  note_left_out(x, reasons, call)
  which(is.na(reasons))
}

#' The kind of each column
#' @param columns List of lists from `inspect_column()`.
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

#' Converts columns to a matrix in their own units, with a one-hot code for categories
#' @param x Data frame.
#' @param columns List of lists from `inspect_column()`.
#' @inheritParams shared_arguments
#' @param places Integer: where those columns are in `x`.
#' @noRd
encode_frame <- function(x, columns, arg, call, places = seq_along(columns)) {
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
