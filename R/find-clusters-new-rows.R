# Converts new rows as the `encoding` of a fit says.

#' Converts rows to the space in which a fit measures them
#' @param x Any object.
#' @param encoding List.
#' @inheritParams shared_arguments
#' @return Matrix, which is sparse if the fit's data was.
#' @noRd
encode_new_rows <- function(x, encoding, call, arg = "newdata") {
  X <- in_own_units(x, encoding, call, arg)
  bend_columns(rescale_columns(X, encoding, arg, call), encoding)
}

#' Converts rows to the encoded columns of a fit, before any transform or scale
#' @inheritParams encode_new_rows
#' @noRd
in_own_units <- function(x, encoding, call, arg) {
  x <- with_coordinates(x, encoding$distance == "haversine", arg, call)
  x <- used_columns(in_fit_units(x, encoding[["units"]], arg, call), encoding, arg, call)
  if (encoding$kind != "frame") {
    sparse <- encoding$kind == "sparse"
    X <- as_data_matrix(x, arg, call, allow_missing = !sparse, keep_sparse = sparse)
    return(if (sparse && is.matrix(X)) as_general_sparse(Matrix::Matrix(X, sparse = TRUE)) else X)
  }
  frame <- as_matching_frame(x, encoding$columns, arg, call)
  if (encoding$distance == "haversine") {
    plain <- lapply(encoding$columns, function(column) column[names(column) != "period"])
    axes <- vapply(encoding$columns, `[[`, "", "axis")
    check_degrees(encode_frame(frame, plain, arg, call), axes, arg, call)
  }
  if (arg %in% c("newdata", "x")) {
    warn_of_unknown_cells(frame, encoding$columns, arg)
  }
  encode_frame(frame, encoding$columns, arg, call)
}

#' Warns of the categories that a fit never saw, and of text that it cannot read
#' @inheritParams encode_frame
#' @noRd
warn_of_unknown_cells <- function(x, columns, arg) {
  for (j in seq_along(columns)) {
    column <- columns[[j]]
    unknown <- unknown_cells(x[[j]], column)
    if (length(unknown) > 0) {
      fate <- if (isTRUE(column$pooled)) "rare" else "unlike every other"
      warn_clustrust(
        "Column ", column_label(x, j), " of `", arg, "` has values that the fit does not know: ",
        format_some(encodeString(unknown, quote = "\"")), ". Each counts as ",
        if (column$kind == "category") fate else "missing", "."
      )
    }
  }
}

#' The distinct values of a new column that a fit does not know
#' @inheritParams column_numbers
#' @noRd
unknown_cells <- function(values, column) {
  # A fit of format version 1 does not know which categories it pooled.
  knows_levels <- !isTRUE(column$pooled) || !is.null(column$rare)
  if (column$kind %in% c("category", "ordered") && knows_levels) {
    setdiff(category_text(values), c(column$levels, column$rare, NA))
  } else if (!is.null(column$notation) && kind_of_column(values) != column$kind) {
    unique(as.character(values)[unreadable_cells(values, read_notation(values, column))])
  }
}

#' Picks the columns that a fit uses from new rows, by name if both have names
#' @inheritParams encode_new_rows
#' @noRd
used_columns <- function(x, encoding, arg, call) {
  x <- as_new_table(x, encoding$width, arg, call)
  has_names <- rlang::is_dictionaryish(stats::setNames(nm = encoding$names %||% ""))
  if (has_names && !is.null(colnames(x))) {
    return(select_columns(x, encoding$names[encoding$used], call, arg))
  }
  if (ncol(x) == length(encoding$used)) {
    return(x)
  }
  check_width(x, encoding$width, arg, call)
  take_columns(x, encoding$used)
}

#' Makes new rows a matrix or data frame. A vector is one row, unless the fit has one column.
#' @param width Number of columns of the fit.
#' @inheritParams encode_new_rows
#' @noRd
as_new_table <- function(x, width, arg, call) {
  is_vector <- is.atomic(x) && length(dim(x)) < 2 && !inherits(x, "dist")
  if (!is_vector && length(dim(x)) != 2) {
    stop_wanted(x, "a matrix, data frame or vector", arg, call)
  }
  if (is_vector) {
    x <- plain_numbers(x)
    # A matrix would drop the class of dates and factors.
    return(if (width > 1) t(x) else if (is.object(x)) unname(list2DF(list(x))) else matrix(x))
  }
  if (is.data.frame(x)) spread_matrix_columns(x) else x
}

#' Makes new rows a data frame, and refuses a column of another kind than the fit's
#' @inheritParams encode_frame
#' @noRd
as_matching_frame <- function(x, columns, arg, call) {
  frame <- list2DF(column_list(if (is_matrix_object(x)) as_numeric_matrix(x, arg, call) else x))
  for (j in seq_along(columns)) {
    wanted <- columns[[j]]$kind
    given <- kind_of_column(frame[[j]])
    is_numeric <- wanted %in% numeric_kinds
    is_read <- !is.null(columns[[j]]$notation) && !is.logical(frame[[j]])
    spelt <- if (is_read) c("category", if (wanted == "date") "number")
    # Categories may come as text or as their codes.
    fits <- !is.na(given) && (!is_numeric || given %in% c(wanted, spelt))
    if (!fits && !is_blank_column(frame[[j]])) {
      stop_clustrust(
        "Column ", column_label(x, j), " of `", arg, "` must hold ",
        if (is_numeric) kind_words[[wanted]] else "categories",
        ", as it did in the fit, not ", class(frame[[j]])[1], " values.",
        call = call
      )
    }
  }
  frame
}
