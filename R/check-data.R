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

#' Whether `x` comes from the Matrix package, without loading that for other objects
#' @param x Any object.
#' @noRd
is_matrix_object <- function(x) {
  isS4(x) && requireNamespace("Matrix", quietly = TRUE) && methods::is(x, "Matrix")
}

#' A sparse matrix with every entry stored, by column, as a double
#' @param x A matrix of the Matrix package.
#' @noRd
as_general_sparse <- function(x) {
  methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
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

#' New rows, with the columns of the training data
#'
#' Columns are matched by name when both sides have usable names, and by position otherwise.
#'
#' @param newdata Data, as for `as_data_matrix()`. A vector as long as a row is one row.
#' @param training Matrix.
#' @param call Environment: the frame to blame.
#' @param ... More arguments of `as_data_matrix()`.
#' @noRd
as_new_rows <- function(newdata, training, call = caller_env(), ...) {
  if (is.numeric(newdata) && is.null(dim(newdata)) && ncol(training) > 1) {
    newdata <- t(newdata)
  }
  newdata <- select_columns(newdata, colnames(training), call)
  newdata <- as_data_matrix(newdata, "newdata", call, ...)
  check_width(newdata, ncol(training), "newdata", call)
  newdata
}

#' @param x Matrix or data frame.
#' @param width Number of columns of the fit. The other arguments are those of `as_data_matrix()`.
#' @noRd
check_width <- function(x, width, arg, call) {
  if (ncol(x) != width) {
    stop_clustrust(
      "`", arg, "` has ", count_of(ncol(x), "column"), ", but the fit has ", width, ".",
      call = call
    )
  }
}

#' @param newdata Any object.
#' @param wanted Character or `NULL`: column names.
#' @param arg String: what to call `newdata`.
#' @param call Environment: the frame to blame.
#' @noRd
select_columns <- function(newdata, wanted, call, arg = "newdata") {
  given <- if (length(dim(newdata)) == 2) colnames(newdata)
  if (is.null(given) || !rlang::is_dictionaryish(stats::setNames(nm = wanted %||% ""))) {
    return(newdata)
  }
  absent <- setdiff(wanted, given)
  if (length(absent) > 0) {
    stop_clustrust(
      "`", arg, "` lacks columns of the fit: ", format_some(paste0("`", absent, "`")), ".",
      call = call
    )
  }
  if (is.data.frame(newdata)) as.data.frame(newdata)[wanted] else newdata[, wanted, drop = FALSE]
}

#' @param x Any object.
#' @noRd
is_sparse_matrix <- function(x) {
  is_matrix_object(x) && methods::is(x, "sparseMatrix")
}
