# Users add, drop and reorder the columns of a summary's table, so printing assumes none of them.

#' Formats a table as lines, with numbers to the right of their columns and text to the left
#' @param table Data frame whose columns are vectors.
#' @noRd
format_clusterings <- function(table) {
  column <- function(name, values) {
    if (!is.numeric(values)) {
      return(format(c(name, encodeString(as.character(values)))))
    }
    shown <- if (is.integer(values) || identical(name, "clusters")) values else signif(values, 3)
    format(c(name, ifelse(is.finite(values), as.character(shown), "")), justify = "right")
  }
  lines <- do.call(paste, c(unname(Map(column, names(table), table)), sep = "  "))
  trimws(lines, "right")
}

#' Prints the summary of a tree or grid
#' @param x List of a `header` and `clusterings`.
#' @param between Character: lines that go between the two.
#' @inheritParams shared_arguments
#' @noRd
write_summary <- function(x, between = NULL, call = caller_env()) {
  check_field(x, "header", is.character, optional = TRUE, call = call)
  check_field(x, "clusterings", is_plain_frame, call = call)
  writeLines(c(x[["header"]], between, format_clusterings(x[["clusterings"]])))
  invisible(x)
}
