# A column of IDs is no data, but its numbers are large enough to decide any distance.

#' Says why a column of numbers looks like IDs, or gives `NULL`
#' @param values Any object: the column.
#' @param name String or `NULL`: its name.
#' @noRd
id_reason <- function(values, name) {
  if (!is.numeric(values) || length(dim(values)) > 1) {
    NULL
  } else if (is_named_like_id(name) && are_unique_integers(values)) {
    "it holds unique IDs"
  } else if (is_running_number(suppressWarnings(as.double(plain_numbers(values))))) {
    # Digits that are lost here get their warning where the column is used.
    "it is a running number, like an ID"
  }
}

#' Warns of the first column that looks like IDs, for the methods that use every column
#' @param x Any object. Only a table of several columns is looked at.
#' @param hint Function of the column's name: what to do about it.
#' @noRd
warn_of_ids <- function(x, hint) {
  names <- if (is.data.frame(x) || is.matrix(x)) colnames(x)
  for (j in seq_along(names)[length(names) > 1]) {
    reason <- id_reason(if (is.data.frame(x)) x[[j]] else x[, j], names[j])
    # A toy table often has 1:10 as a measurement.
    if (!is.null(reason) && (nrow(x) >= 20 || is_named_like_id(names[j]))) {
      return(warn_clustrust(
        "Column ", column_label(x, j), " is clustered as data, though ", reason, ".",
        hint = hint(encodeString(names[j], quote = "\"")), class = "clustrust_warning_ids"
      ))
    }
  }
}

#' Warns of IDs in a data frame whose columns the user has not chosen
#' @param x Any object: the features.
#' @param key,features The user's arguments.
#' @noRd
warn_of_unnamed_key <- function(x, key, features) {
  if (is.data.frame(x) && is.null(features)) {
    warn_of_ids(x, function(name) {
      way <- if (is.null(key)) paste0("Use `key = ", name, "`") else "Drop the column"
      paste0(way, ", or list the columns to use in `features`.")
    })
  }
}

#' Whether a column's name is one that people give to IDs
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
are_unique_integers <- function(values) {
  if (inherits(values, "integer64")) {
    halves <- integer64_halves(values)
    values <- complex(real = halves$high, imaginary = halves$low)
  }
  values <- plain_numbers(values)
  values <- values[!is.na(values)]
  length(values) > 1 && all(values == round(values)) && !anyDuplicated(values)
}

#' Whether a column numbers the rows, in any order and with at most a tenth of the numbers skipped
#' @param numbers Double.
#' @noRd
is_running_number <- function(numbers) {
  first <- min(numbers)
  # A few measurements can be consecutive by chance.
  enough <- length(numbers) >= if (first %in% 0:1) 5 else 20
  enough && isTRUE(0.9 * (max(numbers) - first + 1) <= length(numbers)) &&
    are_unique_integers(utils::head(numbers, 1000)) && are_unique_integers(numbers)
}
