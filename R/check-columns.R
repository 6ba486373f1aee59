#' Splits a table into its features and the names of its rows
#' @param x Matrix (base or Matrix), data frame or vector.
#' @param key Column name or number, or `NULL`: the column of IDs.
#' @param features Column names or numbers, or `NULL` for all but the key.
#' @inheritParams shared_arguments
#' @return List of `x`, the features as plain numbers; `names`; and `key`, the key column's name.
#' @noRd
split_columns <- function(x, key, features, arg = "x", call = caller_env()) {
  if (missing(x)) {
    stop_wanted(x, "a matrix or data frame", arg, call)
  }
  if (is.null(key) && is.null(features)) {
    return(list(x = plain_numbers(x), names = own_row_names(x)))
  }
  if (length(dim(x)) != 2) {
    stop_wanted(x, "a matrix or data frame, to pick `key` or `features` from", arg, call)
  }
  if (length(key) > 1) {
    stop_wanted(key, "the name of one column", "key", call)
  }
  key <- if (!is.null(key)) find_columns(x, key, "key", arg, call)
  wanted <- setdiff(seq_len(ncol(x)), key)
  if (!is.null(features)) {
    wanted <- find_columns(x, unlist(features), "features", arg, call)
  }
  if (any(wanted %in% key) || anyDuplicated(wanted)) {
    stop_clustrust("`features` must name each column once, and not the `key`.", call = call)
  }
  list(
    x = plain_numbers(take_columns(x, wanted)),
    names = if (is.null(key)) own_row_names(x) else key_names(x, key, call),
    key = if (!is.null(key)) colnames(x)[key]
  )
}

#' Some columns of a table. Without bit64, `[` would drop the class of an `integer64` matrix.
#' @param x Matrix (base or Matrix) or data frame.
#' @param columns Column names or numbers.
#' @noRd
take_columns <- function(x, columns) {
  if (is.data.frame(x)) {
    as.data.frame(x)[columns]
  } else if (inherits(x, "integer64")) {
    structure(unclass(x)[, columns, drop = FALSE], class = "integer64")
  } else {
    x[, columns, drop = FALSE]
  }
}

#' The row names that the user gave, and not a data frame's automatic ones
#' @param x Matrix, data frame or vector.
#' @noRd
own_row_names <- function(x) {
  automatic <- is.data.frame(x) && .row_names_info(x) <= 0
  if (is.null(dim(x))) names(x) else if (!automatic) rownames(x)
}

#' Where some rows are among others, by name
#' @param own,names Character or `NULL`: the names of those rows, and of the others.
#' @return Integer, or `NULL` if the names do not settle it.
#' @noRd
places_by_name <- function(own, names) {
  places <- match(own, names)
  if (length(own) > 0 && !anyNA(places) && !anyDuplicated(own) && !anyDuplicated(names)) places
}

#' The places of the columns that the user names or numbers
#' @param x Matrix or data frame.
#' @param columns Any object: the user's names or numbers.
#' @param what,arg Strings: what to call `columns` and `x`.
#' @inheritParams shared_arguments
#' @noRd
find_columns <- function(x, columns, what, arg, call) {
  if (length(columns) == 0 || !(is.character(columns) || is.numeric(columns))) {
    stop_wanted(columns, "column names or numbers", what, call)
  }
  places <- match(columns, if (is.character(columns)) colnames(x) else seq_len(ncol(x)))
  if (anyNA(places)) {
    stop_clustrust(
      "`", what, "` names columns that `", arg, "` lacks: ", format_some(columns[is.na(places)]),
      ".",
      hint = if (!is.null(colnames(x))) paste0("It has ", format_some(colnames(x), 12), "."),
      call = call
    )
  }
  places
}

#' The IDs in a key column, as text
#' @param x Matrix or data frame.
#' @param key Column name or number.
#' @inheritParams shared_arguments
#' @noRd
key_names <- function(x, key, call) {
  ids <- if (is.data.frame(x)) x[[key]] else take_columns(x, key)
  if (NCOL(ids) != 1) {
    stop_clustrust("The `key` must be one column, but it holds ", NCOL(ids), ".", call = call)
  }
  if (inherits(ids, "integer64")) {
    ids <- integer64_text(ids)
  } else if (length(dim(ids)) == 2) {
    ids <- ids[, 1]
  }
  if (is.double(ids)) {
    ids <- plain_numbers(ids)
  }
  if (anyNA(ids)) {
    stop_clustrust("The `key` is missing in row ", which.max(is.na(ids)), ".", call = call)
  }
  repeated <- anyDuplicated(ids)
  if (repeated > 0) {
    stop_clustrust(
      "The `key` must be unique, but ", describe(as.vector(ids[repeated])),
      " is duplicated in row ", repeated, ".",
      call = call
    )
  }
  # `as.character()` would write 100000 as 1e+05.
  if (rlang::is_bare_double(ids) && all(ids == round(ids))) sprintf("%.0f", ids) else paste(ids)
}

#' The columns of a table, as a list
#' @param x Data frame, matrix or vector.
#' @noRd
column_list <- function(x) {
  if (is.matrix(x)) {
    check_memory(8 * length(x), "A copy of the columns", call = NULL)
    x <- plain_numbers(x)
    stats::setNames(lapply(seq_len(ncol(x)), function(j) as.vector(x[, j])), colnames(x))
  } else if (is.data.frame(x)) {
    as.list(x)
  } else {
    list(unname(x))
  }
}

#' Drops the columns that are not numeric, with a message
#' @param x Any object. Only a data frame with some numeric columns changes.
#' @noRd
without_text_columns <- function(x) {
  numeric <- if (is.data.frame(x)) vapply(x, is.numeric, logical(1))
  if (all(numeric) || !any(numeric)) {
    return(x)
  }
  dropped <- format_some(paste0("`", names(x)[!numeric], "`"))
  inform_clustrust("Leaving out the columns that are not numeric: ", dropped, ".")
  as.data.frame(x)[numeric]
}
