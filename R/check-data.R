#' Checks the user's data, and turns it into a matrix
#' @param x A matrix (base or Matrix), data frame or vector.
#' @inheritParams shared_arguments
#' @param allow_missing Flag: whether a cell may be `NA`.
#' @param keep_sparse Flag: whether a sparse matrix stays one, as a `dgCMatrix`.
#' @return A double matrix with no infinite value, and at least one row and one column.
#' @noRd
as_data_matrix <- function(x, arg = caller_arg(x), call = caller_env(), allow_missing = FALSE,
                           keep_sparse = FALSE) {
  force(arg)
  sparse <- keep_sparse && is_sparse_matrix(x)
  x <- if (sparse) as_general_sparse(x) else as_numeric_matrix(x, arg, call)
  if (any(dim(x) == 0)) {
    stop_clustrust("`", arg, "` has no ", if (nrow(x) == 0) "rows." else "columns.", call = call)
  }
  check_finite_cells(x, arg, call, allow_missing)
  if (!sparse) {
    warn_of_lost_class(x, arg)
  }
  x
}

#' Turns data into a double matrix, without looking at its values
#' @inheritParams as_data_matrix
#' @noRd
as_numeric_matrix <- function(x, arg, call) {
  if (missing(x) || !has_data_shape(x)) {
    stop_wanted(x, "a numeric matrix, data frame or vector", arg, call)
  }
  if (is.matrix(x) && rlang::is_bare_double(x)) {
    return(x)
  }
  if (is.data.frame(x)) {
    check_numeric_columns(x, arg, call)
  }
  check_memory(8 * NROW(x) * NCOL(x), paste0("A dense copy of `", arg, "`"), call = call)
  x <- if (is_matrix_object(x)) Matrix::as.matrix(x) else as.matrix(plain_numbers(x))
  if (rlang::is_bare_double(x)) {
    return(x)
  }
  values <- as.double(x)
  attributes(values) <- list(dim = dim(x), dimnames = dimnames(x))
  values
}

#' Whether `x` is a data frame, or a matrix or vector of numbers
#' @param x Any object.
#' @noRd
has_data_shape <- function(x) {
  is_array <- is_numeric_like(x) && length(dim(x)) <= 2 && !inherits(x, "dist")
  is_array || is.data.frame(x) || is_matrix_object(x)
}

#' Whether `x` holds numbers or logicals
#' @param x Any object.
#' @noRd
is_numeric_like <- function(x) {
  is.numeric(x) || is.logical(x)
}

#' Refuses a data frame with a column that is not numeric
#' @param x Data frame.
#' @inheritParams shared_arguments
#' @noRd
check_numeric_columns <- function(x, arg, call) {
  is_usable <- function(values) is_numeric_like(values) && length(dim(values)) <= 2
  column <- match(FALSE, vapply(x, is_usable, logical(1)))
  if (is.na(column)) {
    return(invisible())
  }
  values <- x[[column]]
  example <- NULL
  if (is.atomic(values) && length(values) > 0 && !is.numeric(values)) {
    # In a column of numbers with one typing error, that cell is the one to show.
    text <- as.character(values)
    unreadable <- !is.na(text) & is.na(text_as_numbers(text))
    row <- match(TRUE, unreadable, nomatch = 1)
    example <- paste0(": row ", row, " is ", describe(text[row]))
  }
  oldClass(values) <- setdiff(oldClass(values), "AsIs")
  stop_clustrust(
    "Column ", column_label(x, column), " of `", arg, "` must be numeric, not ", class(values)[1],
    example, ".",
    hint = paste0("Drop the column, or ", way_to_numbers(values), "."),
    call = call
  )
}

#' Text as numbers, with `NA` for the rest. `as.numeric()` alone stops at bytes that are no text.
#' @param text Character.
#' @noRd
text_as_numbers <- function(text) {
  suppressWarnings(as.numeric(iconv(text, "latin1", "ASCII")))
}

#' How to turn a column into numbers. The unit of a time weighs its column, so the user chooses it.
#' @param values Any object: the column.
#' @noRd
way_to_numbers <- function(values) {
  if (inherits(values, "difftime")) {
    "choose its unit, as in `as.numeric(column, units = \"days\")`"
  } else if (inherits(values, c("Date", "POSIXt"))) {
    paste("count it in", if (inherits(values, "Date")) "days" else "seconds", "with `as.numeric()`")
  } else {
    "code it as numbers"
  }
}

#' Refuses a matrix with an infinite cell, or a missing one unless that is allowed
#' @param x Double matrix.
#' @inheritParams as_data_matrix
#' @noRd
check_finite_cells <- function(x, arg, call, allow_missing) {
  values <- if (is.matrix(x)) x else x@x
  if (is.finite(min(values, 0)) && is.finite(max(values, 0))) {
    return(invisible())
  }
  bad <- if (allow_missing) is.infinite(values) else !is.finite(values)
  if (!any(bad)) {
    return(invisible())
  }
  at <- which.max(bad)
  cell <- if (is.matrix(x)) arrayInd(at, dim(x)) else c(x@i[at] + 1, findInterval(at - 1, x@p))
  stop_clustrust(
    "Column ", column_label(x, cell[2]), " of `", arg, "` has ", values[at], " in row ", cell[1],
    ".",
    hint = "Every value must be finite: drop such rows, or impute them.",
    call = call
  )
}

#' What a message calls a column: its name, or else its number
#' @param x Matrix or data frame.
#' @param column Number.
#' @noRd
column_label <- function(x, column) {
  name <- colnames(x)[column]
  if (is.null(name) || is.na(name) || !nzchar(name)) column else paste0("`", name, "`")
}

#' Refuses a row of zeros under the cosine
#' @param x Matrix, base or sparse.
#' @param definition List with a `metric`.
#' @inheritParams shared_arguments
#' @noRd
check_directions <- function(x, definition, arg, call) {
  zero <- if (definition$metric == "product") match(0, row_sums(abs(x))) else NA
  if (!is.na(zero)) {
    stop_clustrust(
      "Row ", zero, " of `", arg, "` is all zeros, so its cosine is not defined.",
      hint = "Drop such rows, or use another distance.", call = call
    )
  }
}
