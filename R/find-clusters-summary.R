#' @rdname found_clusters
#' @export
summary.found_clusters <- function(object, max_rows = 5, ...) {
  check_no_dots(...)
  table <- cluster_stats(object)
  counts <- rbind(
    data.frame(clusters = nrow(table), separation = min(table$separation)),
    utils::head(ranked_counts(object), check_count(max_rows, 1))
  )
  tree <- group_tree(object, max(object$groups, nrow(table)))
  sizes <- function(count) format_sizes(rowsum(tree$size, cut_tree(tree, count))[, 1])
  structure(
    list(
      header = describe_clusters(object, table), clusters = table,
      columns = usable_field(object, "profile", is_plain_frame),
      clusterings = data.frame(
        clusters = counts$clusters, separation = counts$separation,
        sizes = vapply(counts$clusters, sizes, "")
      ),
      decisions = decision_table(object),
      notes = c(
        separation_meaning, describe_outliers(object), describe_method(object),
        describe_settings(object)
      )
    ),
    class = "summary.found_clusters"
  )
}

#' @export
print.summary.found_clusters <- function(x, ...) {
  check_field(x, "header", is.character, optional = TRUE)
  check_field(x, "notes", is.character, optional = TRUE)
  check_field(x, "clusters", is_plain_frame)
  check_field(x, "columns", is_plain_frame, optional = TRUE)
  check_field(x, "clusterings", is_plain_frame)
  check_field(x, "decisions", is_decision_table, optional = TRUE)
  table <- x$clusters
  counts <- x$clusterings
  if (is.numeric(counts$separation)) {
    counts$separation <- format_separation(counts$separation)
  }
  writeLines(c(
    x[["header"]],
    if (NROW(x$columns) > 0) c("", "Each mean or share is set against that of all other rows."),
    if (nrow(table) > 1) c("", format_each_cluster(table, x$columns)),
    if (nrow(counts) > 1) {
      title <- "This count and the next best, with the weakest separation in each:"
      c("", wrap_lines(title), paste0("  ", format_clusterings(counts)))
    },
    if (!is.null(x[["decisions"]])) c("", "How each column counts:", format_decisions(x$decisions)),
    "", wrap_lines(x[["notes"]])
  ))
  invisible(x)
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

#' Tabulates the `size`, `separation` and `outliers` of each cluster
#' @inheritParams check_found
#' @noRd
cluster_stats <- function(fit, call = caller_env()) {
  check_found(fit, call)
  check_field(fit, "outlier", is.logical, size = fit$n, call = call)
  check_found_groups(fit, call)
  count <- fit$n_clusters
  check_field(fit, "separation", is.numeric, size = count, call = call)
  data.frame(
    cluster = seq_len(count), size = tabulate(fit$cluster, count), separation = fit$separation,
    outliers = tabulate(fit$cluster[which(fit$outlier)], count)
  )
}
