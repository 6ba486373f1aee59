#' @rdname found_clusters
#' @export
print.found_clusters <- function(x, ...) {
  table <- cluster_stats(x)
  others <- utils::head(ranked_counts(x), 3)
  profile <- usable_profile(x)
  # A weak split is not worth suggesting.
  better <- others$clusters[!separation_word(others$separation) %in% "weak"]
  more <- c(
    if (nrow(table) > 1) "summary(fit)" else "plot(fit)",
    if (length(better) > 0) paste0("clusters(fit, ", better[1], ")"),
    if (any(table$outliers > 0)) "clusters(fit, outliers = NA)"
  )
  notes <- c(
    describe_categories(profile, nrow(table)), describe_outliers(x), describe_counts(others),
    describe_method(x)
  )
  writeLines(c(
    describe_clusters(x, table),
    if (nrow(table) > 1) c("", format_cluster_stats(table, profile, 20)),
    "", wrap_lines(c(notes, paste0("See also ", toString(more), ".")))
  ))
  invisible(x)
}

#' Formats the table that `print()` shows, with a line for each cluster
#' @param table Data frame from `cluster_stats()`.
#' @param profile Data frame from `usable_profile()`, or `NULL`.
#' @param most Number of clusters to list.
#' @noRd
format_cluster_stats <- function(table, profile, most) {
  right <- function(name, values) format(c(name, values), justify = "right")
  shown <- utils::head(table, most)
  lines <- paste(
    "", right("cluster", shown$cluster), right("rows", format_count(shown$size)),
    right("share", format_share(shown$size / sum(table$size))),
    format(c("separation", format_separation(shown$separation))),
    sep = "  "
  )
  if (NROW(profile) > 0) {
    room <- getOption("width") - nchar(lines[1]) - 2
    traits <- vapply(shown$cluster, format_top_columns, "", profile, room)
    lines <- paste0(lines, "  ", c("set apart by", traits))
  }
  lines <- trimws(lines, "right")
  rest <- table$size[-seq_len(most)]
  span <- paste(format_count(unique(range(rest, table$size[nrow(table)]))), collapse = " to ")
  c(lines, if (length(rest) > 0) paste0("  and ", length(rest), " more, of ", span, " rows"))
}

#' The `profile` of a fit, or `NULL` if a script has damaged it
#' @param fit A `found_clusters` object.
#' @noRd
usable_profile <- function(fit) {
  usable_field(fit, "profile", function(x) {
    has <- function(names, test) all(vapply(names, function(name) test(x[[name]]), TRUE))
    is_plain_frame(x) && has(c("column", "level"), is.character) &&
      has(c("cluster", "inside", "difference"), is.numeric)
  })
}

#' Names the column that sets a cluster apart most, and up to two more if there is room
#' @param cluster Number.
#' @inheritParams format_cluster_stats
#' @param room Number of characters.
#' @noRd
format_top_columns <- function(cluster, profile, room) {
  own <- profile[utils::head(which(profile$cluster == cluster), 3), ]
  traits <- encodeString(ifelse(
    is.na(own$level), paste(ifelse(own$difference > 0, "high", "low"), own$column),
    paste(own$column, "=", own$level)
  ))
  ends <- cumsum(nchar(traits, "width") + 2) - 2
  paste(traits[ends <= room | seq_along(traits) == 1], collapse = ", ")
}
