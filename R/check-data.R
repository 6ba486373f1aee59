#' The one way in for data
#'
#' @param x A matrix (base or Matrix), data frame or vector.
#' @param arg String: the name to report.
#' @param call Environment: the frame to blame.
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
  x
}

#' Coerces without looking at the values. The arguments are those of `as_data_matrix()`.
#' @noRd
as_numeric_matrix <- function(x, arg, call) {
  wanted <- "a numeric matrix, data frame or vector"
  if (missing(x) || inherits(x, "dist")) {
    stop_wanted(x, wanted, arg, call)
  }
  if (is.data.frame(x)) {
    check_numeric_columns(x, arg, call)
    x <- as.matrix(x)
  } else if (is_matrix_object(x)) {
    check_memory(8 * prod(dim(x)), paste0("A dense copy of `", arg, "`"), call = call)
    x <- Matrix::as.matrix(x)
  } else if (!is_numeric_like(x) || length(dim(x)) > 2) {
    stop_wanted(x, wanted, arg, call)
  } else if (!is.matrix(x)) {
    x <- matrix(x, dimnames = if (!is.null(names(x))) list(names(x), NULL))
  }
  if (is.double(x) && !is.object(x)) {
    return(x)
  }
  matrix(as.double(x), nrow(x), ncol(x), dimnames = dimnames(x))
}

#' @param x Any object.
#' @noRd
is_numeric_like <- function(x) {
  is.numeric(x) || is.logical(x)
}

#' @param x Data frame. The other arguments are those of `as_data_matrix()`.
#' @noRd
check_numeric_columns <- function(x, arg, call) {
  column <- match(FALSE, vapply(x, is_numeric_like, logical(1)))
  if (is.na(column)) {
    return(invisible())
  }
  values <- x[[column]]
  example <- NULL
  if (is.atomic(values) && length(values) > 0) {
    # In a column of numbers with one typing error, that cell is the one to show.
    text <- as.character(values)
    unreadable <- !is.na(text) & is.na(suppressWarnings(as.numeric(text)))
    row <- match(TRUE, unreadable, nomatch = 1)
    example <- paste0(": row ", row, " is ", describe(text[row]))
  }
  stop_clustrust(
    "Column ", column_label(x, column), " of `", arg, "` must be numeric, not ", class(values)[1],
    example, ".",
    hint = "Drop the column, or code it as numbers.",
    call = call
  )
}

#' @param x Double matrix. The other arguments are those of `as_data_matrix()`.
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
#' @param arg String: what to call `x`.
#' @param call Environment: the frame to blame.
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
