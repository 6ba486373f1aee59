# Prints the value of `summary()`.

#' @export
print.summary.found_clusters <- function(x, ...) {
  check_field(x, "header", is.character, optional = TRUE)
  check_field(x, "notes", is.character, optional = TRUE)
  check_field(x, "clusters", is_plain_frame)
  check_field(x, "columns", is_plain_frame, optional = TRUE)
  check_field(x, "clusterings", is_plain_frame)
  check_field(x, "decisions", is_decision_table, optional = TRUE)
  check_field(x, "centres", is.data.frame, optional = TRUE)
  kind <- usable_field(x, "kind", rlang::is_string) %||% "own"
  counts <- x$clusterings
  if (is.numeric(counts$separation)) {
    counts$separation <- format_separation(counts$separation)
  }
  about_fit <- c(
    if (nrow(counts) > 1) {
      title <- "This count and the next best, with the weakest separation in each:"
      c("", wrap_lines(title), paste0("  ", format_clusterings(counts)))
    },
    if (!is.null(x[["decisions"]])) c("", "How each column counts:", format_decisions(x$decisions)),
    "", wrap_lines(x[["notes"]])
  )
  writeLines(c(
    x[["header"]], if (nrow(x$clusters) > 1) format_descriptions(x, kind),
    # Whoever gives other data asks only what the clusters are.
    if (kind == "own") about_fit
  ))
  invisible(x)
}

#' Formats what is in each cluster: at length if they are few, and else in a line for each
#' @param x A checked summary.
#' @param kind String: what describes the clusters.
#' @noRd
format_descriptions <- function(x, kind) {
  table <- x$clusters
  profile <- usable_profile(list(profile = x[["columns"]]))
  if (kind %in% c("words", "markers") || nrow(table) > 20) {
    return(c("", format_cluster_stats(table, profile, nrow(table), kind)))
  }
  c(
    if (NROW(profile) > 0) c("", "Each mean or share is set against that of all other rows."),
    "", format_each_cluster(table, profile), format_centres(x[["centres"]])
  )
}

#' Formats centres with a column for each cluster, if they fit on a screen
#' @param centres Data frame or `NULL`.
#' @noRd
format_centres <- function(centres) {
  if (length(centres) < 2 || length(centres) > 31) {
    return(NULL)
  }
  show <- function(values) {
    is_plain <- is.numeric(values) && !is.object(values)
    text <- if (is_plain) format_centre_values(values) else format(values, justify = "none")
    text <- encodeString(text)
    replace(text, is.na(values), "")
  }
  cells <- do.call(rbind, lapply(centres, show))
  padded <- apply(cells, 2, format, justify = "right")
  figures <- apply(padded, 1, paste, collapse = "  ")
  lines <- paste("", format(encodeString(names(centres))), figures, sep = "  ")
  if (max(nchar(lines, "width")) <= getOption("width")) {
    c("", "Medians, and the commonest categories:", lines)
  }
}

#' Formats the centres of one column, with three digits of their spread
#' @param values Numeric.
#' @noRd
format_centre_values <- function(values) {
  known <- values[is.finite(values)]
  span <- if (length(unique(known)) > 1) diff(range(known)) else max(abs(known), 1e-300)
  rounded <- round(values, max(0, 2 - floor(log10(span))))
  mark <- if (max(abs(known), 0) < 1e4) "" else ","
  format(rounded, digits = 15, big.mark = mark, decimal.mark = ".", scientific = 3, trim = TRUE)
}

#' Formats each cluster as a line of figures, and under it up to three columns that set it apart
#' @param table Data frame from `cluster_stats()`.
#' @param profile Data frame from `cluster_profile()`, or `NULL`.
#' @noRd
format_each_cluster <- function(table, profile) {
  unlist(lapply(seq_len(nrow(table)), function(i) {
    text <- utils::head(profile$text[profile$cluster == table$cluster[i]], 3)
    c(
      paste0(
        "Cluster ", table$cluster[i], ": ", count_of(table$size[i], "row"), " (",
        format_share(table$size[i] / sum(table$size)), "), separation ",
        format_separation(table$separation[i]),
        if (isTRUE(table$outliers[i] > 0)) paste0(", ", count_of(table$outliers[i], "outlier"))
      ),
      paste0("  ", encodeString(as.character(text)), recycle0 = TRUE)
    )
  }))
}
