# What the summaries of trees and grids share.

summary_layout <- expression(header = is.character, clusterings = is_clusterings)

#' @param x Any object, which must be a data frame of numbers and then `sizes`.
#' @noRd
is_clusterings <- function(x) {
  of_frame()(x) && is.character(x[["sizes"]]) &&
    all(vapply(x[names(x) != "sizes"], is.numeric, TRUE))
}

#' @param table Data frame of numbers and then `sizes`.
#' @return Character: its lines.
#' @noRd
format_clusterings <- function(table) {
  column <- function(name) {
    values <- table[[name]]
    shown <- if (is.integer(values) || name == "clusters") values else signif(values, 3)
    format(c(name, ifelse(is.finite(values), as.character(shown), "")), justify = "right")
  }
  columns <- c(lapply(setdiff(names(table), "sizes"), column), list(c("sizes", table$sizes)))
  do.call(paste, c(columns, sep = "  "))
}

#' @param x List of a `header` and `clusterings`.
#' @param call Environment: the frame to blame.
#' @noRd
write_summary <- function(x, call = caller_env()) {
  check_fields(x, summary_layout, call)
  writeLines(c(x$header, format_clusterings(x$clusterings)))
  invisible(x)
}
