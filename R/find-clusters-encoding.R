# An `encoding` records how the user's data became the matrix that was clustered, so that new rows
# can be converted in the same way. It is a list of:
# * `kind`: "matrix", "sparse", "frame" or "dist"; and the `distance`.
# * `names` and `width`: the columns that were given. `used`: the numbers of those clustered.
# * `columns`: for a data frame, what `inspect_column()` made of each used column.
# * `standardized`; and a `centre` and `scale` for each encoded column, unless none changes.

#' Checks and returns the encoding of a fit that was not made from a `dist` object
#' @inheritParams check_found
#' @noRd
fit_encoding <- function(fit, call) {
  check_format_version(fit, call)
  field <- function(name, ...) check_field(fit, c("encoding", name), ..., call = call)
  kind <- field("kind", rlang::is_string, c("matrix", "sparse", "frame"))
  field("distance", rlang::is_string, row_distances)
  width <- field("width", is_count, min = 1)
  field("names", is.character, size = width, optional = TRUE)
  used <- length(field("used", are_indices, width))
  columns <- if (kind == "frame") field("columns", is.list, size = used)
  if (!is.null(fit$encoding[["scale"]])) {
    encoded <- if (kind == "frame") sum(encoded_widths(columns)) else used
    field("scale", are_numbers, size = encoded)
    field("centre", are_numbers, size = encoded)
  }
  fit$encoding
}

#' Converts rows to the columns and units of a fit
#' @param x Any object.
#' @param encoding List.
#' @inheritParams shared_arguments
#' @return Matrix, which is sparse if the fit's data was.
#' @noRd
encode_new_rows <- function(x, encoding, call, arg = "newdata") {
  x <- used_columns(x, encoding, arg, call)
  if (encoding$kind == "frame") {
    frame <- as_matching_frame(x, encoding$columns, arg, call)
    X <- encode_frame(frame, encoding$columns, arg, call)
  } else {
    sparse <- encoding$kind == "sparse"
    X <- as_data_matrix(x, arg, call, allow_missing = !sparse, keep_sparse = sparse)
    X <- if (sparse && is.matrix(X)) as_general_sparse(Matrix::Matrix(X, sparse = TRUE)) else X
  }
  rescale_columns(X, encoding, arg, call)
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
    # Categories may come as text or as their codes.
    fits <- !is.na(given) && (!is_numeric || given == wanted)
    if (!fits && !is_blank_column(frame[[j]])) {
      held <- c(number = "numbers", date = "dates", time = "times", span = "time differences")
      stop_clustrust(
        "Column ", column_label(x, j), " of `", arg, "` must hold ",
        if (is_numeric) held[[wanted]] else "categories",
        ", as it did in the fit, not ", class(frame[[j]])[1], " values.",
        call = call
      )
    }
  }
  frame
}
