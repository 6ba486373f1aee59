# These functions write the sentences that `print()` and `summary()` show about a fit.

#' Says how many clusters there are, and how well they are separated
#' @param fit A checked `found_clusters` object.
#' @param table Data frame from `cluster_stats()`.
#' @noRd
describe_clusters <- function(fit, table) {
  given <- isTRUE(fit[["count_given"]])
  columns <- length(usable_field(fit[["encoding"]], "used", is.numeric))
  title <- paste0(
    count_of(nrow(table), "cluster"), if (given) ", as asked," else " found", " in ",
    count_of(fit$n, "row"), if (columns > 0) paste(" and", count_of(columns, "column"))
  )
  c(title, wrap_lines(describe_separation(table$separation, table$cluster, given)))
}

#' Says which clusters are clearly, fairly and weakly separated
#' @param separation Numeric, by cluster.
#' @param numbers Integer: the clusters.
#' @param given Flag: whether the user set the count.
#' @noRd
describe_separation <- function(separation, numbers, given) {
  if (length(separation) == 1) {
    return(if (!given) "The rows form one group: no separation was found.")
  }
  words <- separation_word(separation)
  subject <- function(word) {
    which <- numbers[which(words == word)]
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
      "only weakly separated: ",
      if (given) "the data does not call for so many clusters." else "the rows hardly thin out."
    )
  )
  said <- intersect(names(verdicts), words)
  paste(vapply(said, subject, ""), verdicts[said], recycle0 = TRUE)
}

#' Names the categorical columns that have split the rows, which people often include by accident
#' @param profile Data frame from `usable_profile()`, or `NULL`.
#' @param count Number of clusters.
#' @noRd
describe_categories <- function(profile, count) {
  pure <- profile$column[which(!is.na(profile$level) & profile$inside > 0.99)]
  columns <- unique(pure)
  columns <- columns[tabulate(match(pure, columns)) > count / 2]
  if (length(columns) > 0) {
    paste0(
      "The clusters follow the categories of ", format_some(encodeString(columns, quote = "`")),
      ". Give `column_weights` of 0 to any that should not split the rows."
    )
  }
}

#' Points to other data, if the fit's own columns mean nothing to a reader
#' @inheritParams describe_categories
#' @noRd
describe_nameless <- function(profile, count) {
  pattern <- "^(Column |[VX]|dim[._]?)[0-9]+$"
  is_nameless <- grepl(pattern, profile$column, ignore.case = TRUE, useBytes = TRUE) |
    are_component_names(profile$column)
  if (count > 1 && all(is_nameless)) {
    "`summary(fit, data = )` describes the clusters by other columns, marker genes or texts."
  }
}

#' Lists the next best counts, or gives `NULL` if there are none
#' @param counts Data frame: rows of `ranked_counts()`.
#' @noRd
describe_counts <- function(counts) {
  if (nrow(counts) > 0) {
    words <- ifelse(counts$clusters == 1, "no split", separation_word(counts$separation))
    paste0("Next best counts: ", toString(paste0(counts$clusters, " (", words, ")")), ".")
  }
}

#' Lists the outliers, and the rows that have no label
#' @inheritParams describe_clusters
#' @noRd
describe_outliers <- function(fit) {
  rows <- which(fit$outlier)
  scores <- usable_field(fit, "outlier_score", is.numeric, size = fit$n)
  if (!is.null(scores)) {
    rows <- rows[order(-scores[rows])]
  }
  named <- function(rows) {
    rows <- utils::head(rows, 6)
    format_some(encodeString(paste(fit_row_names(fit)[rows] %||% rows)), 5)
  }
  empty <- which(is.na(fit$cluster))
  c(
    if (length(rows) == 0) {
      "Outliers: none."
    } else {
      paste0("Outliers: ", count_of(length(rows), "row"), " (", named(rows), ").")
    },
    if (length(empty) > 0) {
      paste0("No label: ", count_of(length(empty), "row"), " without a value (", named(empty), ").")
    }
  )
}

#' Says whether the data was standardised or sampled, and whether the neighbours are approximate
#' @inheritParams describe_clusters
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

#' Gives the settings that were used
#' @inheritParams describe_clusters
#' @noRd
describe_settings <- function(fit) {
  distance <- if (is_dist_fit(fit)) "given" else shown_field(fit[["encoding"]], "distance")
  paste0(
    "Settings: ", distance, " distances, ", shown_field(fit, "neighbours"),
    " neighbours, clusters of at least ", shown_field(fit, "min_size"), " rows."
  )
}

#' Wraps sentences to the width of the console
#' @param sentences Character: each starts a line.
#' @noRd
wrap_lines <- function(sentences) {
  strwrap(sentences, min(getOption("width"), 100))
}
