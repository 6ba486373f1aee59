#' @rdname found_clusters
#' @export
print.found_clusters <- function(x, ...) {
  table <- found_table(x)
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
    describe_found(x, table),
    if (nrow(table) > 1) c("", format_found_table(table, profile, 20)),
    "", wrap_lines(c(notes, paste0("See also ", toString(more), ".")))
  ))
  invisible(x)
}

#' @rdname found_clusters
#' @export
summary.found_clusters <- function(object, max_rows = 5, ...) {
  check_no_dots(...)
  table <- found_table(object)
  counts <- rbind(
    data.frame(clusters = nrow(table), separation = min(table$separation)),
    utils::head(ranked_counts(object), check_count(max_rows, 1))
  )
  tree <- group_tree(object, max(object$groups, nrow(table)))
  sizes <- function(count) format_sizes(rowsum(tree$size, cut_tree(tree, count))[, 1])
  structure(
    list(
      header = describe_found(object, table), clusters = table,
      columns = usable_field(object, "profile", of_frame()),
      clusterings = data.frame(
        clusters = counts$clusters, separation = counts$separation,
        sizes = vapply(counts$clusters, sizes, "")
      ),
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
  check_fields(x, expression(
    header = optional(is.character), notes = optional(is.character), clusters = of_frame(),
    columns = optional(of_frame()), clusterings = of_frame()
  ))
  table <- x$clusters
  each <- function(i) {
    text <- utils::head(x$columns$text[x$columns$cluster == table$cluster[i]], 3)
    c(
      paste0(
        "Cluster ", table$cluster[i], ": ", count_of(table$size[i], "row"), " (",
        format_share(table$size[i] / sum(table$size)), "), separation ",
        format_separation(table$separation[i]),
        if (isTRUE(table$outliers[i] > 0)) paste0(", ", count_of(table$outliers[i], "outlier"))
      ),
      paste0("  ", encodeString(as.character(text)), recycle0 = TRUE)
    )
  }
  counts <- x$clusterings
  if (is.numeric(counts$separation)) {
    counts$separation <- format_separation(counts$separation)
  }
  writeLines(c(
    x[["header"]],
    if (NROW(x$columns) > 0) c("", "Each mean or share is set against that of all other rows."),
    if (nrow(table) > 1) c("", unlist(lapply(seq_len(nrow(table)), each))),
    if (nrow(counts) > 1) {
      title <- "This count and the next best, with the weakest separation in each:"
      c("", wrap_lines(title), paste0("  ", format_clusterings(counts)))
    },
    "", wrap_lines(x[["notes"]])
  ))
  invisible(x)
}

#' @param sentences Character: each starts a line.
#' @noRd
wrap_lines <- function(sentences) {
  strwrap(sentences, min(getOption("width"), 100))
}

# The least separation that earns each word.
separation_words <- c(weak = -Inf, fair = 1, clear = 1.5)

separation_meaning <- paste0(
  "Separation is how far the ties between rows thin out at a boundary: fair from ",
  separation_words[["fair"]], ", and clear from ", separation_words[["clear"]], "."
)

#' @param separation Numeric.
#' @noRd
separation_word <- function(separation) {
  names(separation_words)[findInterval(separation, separation_words)]
}

#' Separations with their words. They are rounded down, so that the two agree.
#' @param separation Numeric.
#' @noRd
format_separation <- function(separation) {
  number <- ifelse(separation > 9.9, ">9", sprintf("%.1f", floor(10 * separation) / 10))
  ifelse(is.na(separation), "", paste0(number, " (", separation_word(separation), ")"))
}

#' A row for each cluster: its `size`, `separation` and `outliers`
#' @param fit A `found_clusters` object.
#' @param call Environment: the frame to blame.
#' @noRd
found_table <- function(fit, call = caller_env()) {
  separation <- expression(separation = of_type(is.numeric, n_clusters))
  check_found(fit, found_outliers_layout, found_groups_layout, separation, call = call)
  count <- fit$n_clusters
  data.frame(
    cluster = seq_len(count), size = tabulate(fit$cluster, count), separation = fit$separation,
    outliers = tabulate(fit$cluster[which(fit$outlier)], count)
  )
}

#' The lines of that table
#' @param table Data frame from `found_table()`.
#' @param profile Data frame from `usable_profile()`, or `NULL`.
#' @param most Number of clusters to list.
#' @noRd
format_found_table <- function(table, profile, most) {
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
    traits <- vapply(shown$cluster, format_traits, "", profile, room)
    lines <- paste0(lines, "  ", c("set apart by", traits))
  }
  lines <- trimws(lines, "right")
  rest <- table$size[-seq_len(most)]
  span <- paste(format_count(unique(range(rest, table$size[nrow(table)]))), collapse = " to ")
  c(lines, if (length(rest) > 0) paste0("  and ", length(rest), " more, of ", span, " rows"))
}

#' The `profile` of a fit, or `NULL` if a script has damaged it
#' @inheritParams ranked_counts
#' @noRd
usable_profile <- function(fit) {
  usable_field(fit, "profile", function(x) {
    has <- function(names, test) all(vapply(names, function(name) test(x[[name]]), TRUE))
    of_frame()(x) && has(c("column", "level"), is.character) &&
      has(c("cluster", "inside", "difference"), is.numeric)
  })
}

#' What sets one cluster apart: the column that differs most, and up to two more if they fit
#' @param cluster Number.
#' @inheritParams format_found_table
#' @param room Number of characters.
#' @noRd
format_traits <- function(cluster, profile, room) {
  own <- profile[utils::head(which(profile$cluster == cluster), 3), ]
  traits <- encodeString(ifelse(
    is.na(own$level), paste(ifelse(own$difference > 0, "high", "low"), own$column),
    paste(own$column, "=", own$level)
  ))
  ends <- cumsum(nchar(traits, "width") + 2) - 2
  paste(traits[ends <= room | seq_along(traits) == 1], collapse = ", ")
}

#' Names the categorical columns that have split the rows, which people often include by accident
#' @inheritParams format_found_table
#' @param count Number of clusters.
#' @noRd
describe_categories <- function(profile, count) {
  pure <- profile$column[which(!is.na(profile$level) & profile$inside > 0.99)]
  columns <- unique(pure)
  columns <- columns[tabulate(match(pure, columns)) > count / 2]
  if (length(columns) > 0) {
    paste0(
      "The clusters follow the categories of ", format_some(encodeString(columns, quote = "`")),
      ". Leave out any column that should not split the rows."
    )
  }
}

#' The count, and how sure it is
#' @param fit A checked `found_clusters` object.
#' @param table Data frame from `found_table()`.
#' @noRd
describe_found <- function(fit, table) {
  given <- isTRUE(fit[["count_given"]])
  columns <- length(usable_field(fit[["encoding"]], "used", is.numeric))
  title <- paste0(
    count_of(nrow(table), "cluster"), if (given) ", as asked," else " found", " in ",
    count_of(fit$n, "row"), if (columns > 0) paste(" and", count_of(columns, "column"))
  )
  c(title, wrap_lines(describe_sureness(table$separation, given)))
}

#' How sure the clusters are, in plain words
#' @param separation Numeric, by cluster.
#' @param given Flag: whether the user set the count.
#' @noRd
describe_sureness <- function(separation, given) {
  if (length(separation) == 1) {
    return(if (!given) "The rows form one group: no separation was found.")
  }
  words <- separation_word(separation)
  subject <- function(word) {
    which <- which(words == word)
    if (length(which) == length(words)) {
      if (length(which) == 2) "The two are" else "All are"
    } else if (length(which) == 1) {
      paste("Cluster", which, "is")
    } else if (length(which) <= 6) {
      paste("Clusters", toString(utils::head(which, -1)), "and", max(which), "are")
    } else {
      paste(length(which), "of them are")
    }
  }
  verdicts <- c(
    clear = "clearly separated.",
    fair = "only fairly separated: another count may do too.",
    weak = paste0(
      "only weakly separated", if (given) ": the data does not call for so many clusters", "."
    )
  )
  said <- intersect(names(verdicts), words)
  paste(vapply(said, subject, ""), verdicts[said])
}

#' The other counts of real groups, from the best down
#'
#' A count is good if the splits that it makes are strong, and those that it leaves are not.
#'
#' @param fit A checked `found_clusters` object.
#' @return Data frame of the count of `clusters`, and the `separation` of its weakest split.
#' @noRd
ranked_counts <- function(fit) {
  splits <- rev(as.double(fit$split_separation))
  made <- c(1, cummin(splits))
  left <- c(rev(cummax(rev(splits))), 0)
  # A split under the threshold is no loss, and far above it one is as sure as another.
  merit <- pmin(made, 5) / pmin(pmax(left, 1), 5)
  counts <- order(-merit, abs(seq_along(merit) - fit$n_clusters))
  # One cluster is worth naming only if no split is real.
  counts <- setdiff(counts, c(fit$n_clusters, if (left[1] >= 1) 1))
  data.frame(clusters = counts, separation = replace(made, 1, NA)[counts])
}

#' @param counts Data frame: rows of `ranked_counts()`.
#' @noRd
describe_counts <- function(counts) {
  if (nrow(counts) > 0) {
    words <- ifelse(counts$clusters == 1, "no split", separation_word(counts$separation))
    paste0("Next best counts: ", toString(paste0(counts$clusters, " (", words, ")")), ".")
  }
}

#' The rows that fit nowhere, and those that have no label
#' @inheritParams ranked_counts
#' @noRd
describe_outliers <- function(fit) {
  rows <- which(fit$outlier)
  scores <- usable_field(fit, "outlier_score", of_type(is.numeric, fit$n))
  rows <- if (is.null(scores)) rows else rows[order(-scores[rows])]
  named <- function(rows) {
    rows <- utils::head(rows, 6)
    format_some(encodeString(paste(fit_row_names(fit)[rows] %||% rows)), 5)
  }
  empty <- which(is.na(fit$cluster))
  c(
    if (length(rows) == 0) "Outliers: none.",
    if (length(rows) > 0) {
      paste0("Outliers: ", count_of(length(rows), "row"), " (", named(rows), ").")
    },
    if (length(empty) > 0) {
      paste0("No label: ", count_of(length(empty), "row"), " without a value (", named(empty), ").")
    }
  )
}

#' What was done to the data that a reader of the result should know
#' @inheritParams ranked_counts
#' @noRd
describe_method <- function(fit) {
  said <- c(
    if (isTRUE(usable_field(fit[["encoding"]], "standardized", is.logical))) {
      "The columns were standardised."
    },
    if (isTRUE(fit[["sampled"]])) {
      paste(
        "A sample of", count_of(length(fit[["sample"]]), "row"),
        "was clustered, and each other row joined the nearest of them."
      )
    },
    if (isTRUE(fit[["approximate"]])) "The search for neighbours was approximate."
  )
  if (length(said) > 0) paste(said, collapse = " ")
}

#' @inheritParams ranked_counts
#' @noRd
describe_settings <- function(fit) {
  distance <- if (is_dist_fit(fit)) "given" else shown_field(fit[["encoding"]], "distance")
  paste0(
    "Settings: ", distance, " distances, ", shown_field(fit, "neighbours"),
    " neighbours, groups of at least ", shown_field(fit, "min_size"), " rows."
  )
}
