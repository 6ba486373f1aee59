#' New rows, with the columns of the training data
#'
#' Columns are matched by name when both sides have usable names, and by position otherwise.
#' @param newdata Data, as for `as_data_matrix()`. A vector as long as a row is one row.
#' @param training Matrix.
#' @inheritParams shared_arguments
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

#' Refuses input that has another number of columns than the fit
#' @param x Matrix or data frame.
#' @param width Number of columns of the fit.
#' @inheritParams shared_arguments
#' @noRd
check_width <- function(x, width, arg, call) {
  if (ncol(x) != width) {
    stop_clustrust(
      "`", arg, "` has ", count_of(ncol(x), "column"), ", but the fit has ", width, ".",
      call = call
    )
  }
}

#' Refuses input that does not have a row for each row of a result
#' @param rows,n Numbers of rows of the input and of the result.
#' @inheritParams stop_wanted
#' @noRd
check_row_count <- function(rows, n, arg, call, hint = NULL) {
  if (rows != n) {
    stop_clustrust(
      "`", arg, "` has ", count_of(rows, "row"), ", but the result has ", format_count(n), ".",
      hint = hint, call = call
    )
  }
}

#' The columns of the fit, as plain numbers where they are numbers
#' @param newdata Any object.
#' @param wanted Character or `NULL`: column names.
#' @inheritParams shared_arguments
#' @noRd
select_columns <- function(newdata, wanted, call, arg = "newdata") {
  given <- if (length(dim(newdata)) == 2) colnames(newdata)
  if (is.null(given) || !rlang::is_dictionaryish(stats::setNames(nm = wanted %||% ""))) {
    return(plain_numbers(newdata))
  }
  if (is.data.frame(newdata) && !all(wanted %in% given)) {
    newdata <- spread_matrix_columns(newdata)
  }
  absent <- setdiff(wanted, colnames(newdata))
  if (length(absent) > 0) {
    stop_clustrust(
      "`", arg, "` lacks columns of the fit: ", format_some(paste0("`", absent, "`")), ".",
      call = call
    )
  }
  plain_numbers(take_columns(newdata, wanted))
}

#' Gives each column of a matrix or list column its own place, under its name in a fit
#' @param x Data frame.
#' @noRd
spread_matrix_columns <- function(x) {
  x <- as.data.frame(x)
  widths <- nested_widths(x)
  nested <- !is.na(widths)
  for (j in which(nested & vapply(x, is.list, TRUE))) {
    cells <- lapply(x[[j]], function(cell) if (length(cell) == widths[j]) as.double(cell) else NA)
    x[[j]] <- t(matrix(vapply(cells, rep_len, numeric(widths[j]), widths[j]), widths[j]))
  }
  if (any(nested)) cbind(x[!nested], as.matrix(plain_numbers(x[nested]))) else x
}

#' The width of each column that is a matrix or a list of equally long vectors, or else `NA`
#' @param x Data frame.
#' @noRd
nested_widths <- function(x) {
  vapply(x, FUN.VALUE = 0L, USE.NAMES = FALSE, function(values) {
    if (is.matrix(values) && is_numeric_like(values)) {
      return(ncol(values))
    }
    is_list <- is.list(values) && length(dim(values)) < 2 && !inherits(values, c("POSIXlt", "sfc"))
    cells <- if (is_list) Filter(function(cell) !all(is.na(cell)), unclass(values))
    width <- unique(lengths(cells))
    is_block <- length(width) == 1 && width > 1 && all(vapply(cells, is.numeric, TRUE))
    if (is_block) width else NA_integer_
  })
}

#' For each column of `spread_matrix_columns()`, the number of the column that it came from
#' @inheritParams nested_widths
#' @noRd
column_origins <- function(x) {
  widths <- nested_widths(x)
  c(which(is.na(widths)), rep(which(!is.na(widths)), widths[!is.na(widths)]))
}

#' The names of new rows: the fit's key column if they have it, and else their row names
#' @param newdata Any object.
#' @param key String or `NULL`.
#' @inheritParams shared_arguments
#' @noRd
new_row_names <- function(newdata, key, call = caller_env()) {
  if (length(dim(newdata)) == 2) {
    if (any(colnames(newdata) %in% key)) key_names(newdata, key, call) else own_row_names(newdata)
  }
}
