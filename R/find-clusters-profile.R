# A fit's `profile` says what sets each cluster apart. It is stored, because large data is not.

profile_names <- c("cluster", "column", "level", "inside", "outside", "difference", "text")
# Statisticians call a fifth of a standard deviation a small difference.
least_difference <- 0.2

#' The columns in which each cluster differs most from the other rows
#' @param X The encoded rows: a matrix, base or sparse, or the values of a `dist` object.
#' @param labels Integer, by row.
#' @param encoding List.
#' @param weights Double or `NULL`, by row.
#' @param most Whole number: how many columns for each cluster.
#' @return Data frame, as `columns` in `?summary.found_clusters`.
#' @noRd
cluster_profile <- function(X, labels, encoding, weights = NULL, most = 5) {
  numbers <- numbers_in(labels)
  labels <- match(labels, numbers)
  if (encoding$kind == "dist" || length(numbers) == 1) {
    none <- numeric()
    return(data.frame(
      cluster = integer(), column = character(), level = character(), inside = none,
      outside = none, difference = none, text = character()
    ))
  }
  totals <- cluster_totals(X, labels, weights)
  features <- encoded_features(encoding)
  # A sample of rows is enough for the spreads. The clusters' means are added to it, so that no
  # column in which they differ has a spread of 0.
  counted <- weighted_rows(weights) %||% seq_len(nrow(X))
  some <- X[evenly_spaced(counted, if (is.matrix(X)) 2000 else 1e5), , drop = FALSE]
  means <- totals$sums / totals$counts
  spreads <- column_sds(rbind(some, means))
  all_sums <- if (is.matrix(X)) colSums(totals$sums) else Matrix::colSums(totals$sums)
  all_counts <- if (is.matrix(totals$counts)) colSums(totals$counts) else sum(totals$counts)
  lack <- abs(all_sums / spreads) * is.na(features$level)
  contenders <- contending_features(totals$sums, lack, most)
  parts <- lapply(seq_len(max(labels)), function(cluster) {
    count <- if (is.matrix(totals$counts)) totals$counts[cluster, ] else totals$counts[cluster]
    feature <- contenders[[cluster]]$feature
    sums <- contenders[[cluster]]$sums
    inside <- sums / count
    outside <- (all_sums[feature] - sums) / (all_counts - count)
    difference <- (inside - outside) / spreads[feature]
    top <- top_features(difference, lapply(features, `[`, feature), most)
    found <- list(feature = feature, inside = inside, outside = outside, difference = difference)
    lapply(found, function(values) unname(values[top]))
  })
  gather <- function(name) unlist(lapply(parts, `[[`, name))
  feature <- gather("feature")
  unscaled <- function(values) {
    values <- values * (encoding$scale[feature] %||% 1) + (encoding$centre[feature] %||% 0)
    offset <- encoding$offset[feature] %||% numeric(length(feature))
    ifelse(offset > 0, sign(values) * offset * expm1(abs(values)), values)
  }
  place <- features$place[feature]
  profile <- data.frame(
    cluster = rep(numbers, lengths(lapply(parts, `[[`, "feature"))),
    column = column_titles(encoding, place), level = features$level[feature],
    inside = unscaled(gather("inside")), outside = unscaled(gather("outside")),
    difference = gather("difference")
  )
  describe_one <- function(i) {
    describe_difference(lapply(profile, `[`, i), encoding$columns[[place[i]]])
  }
  profile$text <- vapply(seq_along(feature), describe_one, "")
  profile
}

#' Each cluster's column `sums`, and its `counts` of values: a matrix too if cells are missing
#' @inheritParams cluster_profile
#' @noRd
cluster_totals <- function(X, labels, weights) {
  weigh <- function(X) if (is.null(weights)) X else X * weights
  counts <- if (is.null(weights)) tabulate(labels) else as.vector(rowsum(weights, labels))
  if (!is.matrix(X)) {
    members <- Matrix::sparseMatrix(labels, seq_along(labels), x = weigh(1))
    return(list(sums = members %*% X, counts = counts))
  }
  counts <- if (anyNA(X)) rowsum(weigh(1L - is.na(X)), labels) else counts
  list(sums = rowsum(weigh(X), labels, na.rm = TRUE), counts = counts)
}

#' How often each row counts in a profile, or `NULL` for once. A wild row would be most of a mean.
#' @inheritParams new_found_clusters
#' @noRd
profile_weights <- function(input, solved) {
  is_wild <- solved$outlier & solved$outlier_score > 20
  if (any(is_wild)) (input$weights %||% 1) * !is_wild else input$weights
}

#' For each cluster, each encoded column (`feature`) that might describe it, and its `sums` there
#'
#' The columns that a cluster of sparse rows lacks rank alike for all clusters, so only the first
#' few of those can describe it.
#'
#' @param sums Matrix, base or sparse: clusters x encoded columns.
#' @param lack Numeric, by encoded column: how much a cluster stands out by having none of it.
#' @inheritParams cluster_profile
#' @noRd
contending_features <- function(sums, lack, most) {
  each <- function(contend) lapply(seq_len(nrow(sums)), contend)
  if (is.matrix(sums)) {
    return(each(function(cluster) list(feature = seq_along(lack), sums = sums[cluster, ])))
  }
  by_cluster <- Matrix::t(sums)
  ranked <- order(-replace(lack, !is.finite(lack), 0))
  each(function(cluster) {
    entries <- seq(by_cluster@p[cluster] + 1, length.out = diff(by_cluster@p[cluster + 0:1]))
    own <- by_cluster@i[entries] + 1L
    feature <- sort(union(own, utils::head(ranked, length(own) + as.double(most))))
    sums <- replace(numeric(length(feature)), match(own, feature), by_cluster@x[entries])
    list(feature = feature, sums = sums)
  })
}

#' For each encoded column, the `place` of the used column that it came from, and its `level`
#' @inheritParams cluster_profile
#' @noRd
encoded_features <- function(encoding) {
  if (encoding$kind != "frame") {
    place <- seq_along(encoding$used)
    return(list(place = place, level = rep(NA_character_, length(place))))
  }
  levels <- lapply(encoding$columns, function(column) {
    if (column$kind == "category") c(column$levels, if (column$pooled) "(rare)") else NA_character_
  })
  list(place = rep(seq_along(levels), lengths(levels)), level = unlist(levels))
}

#' The names of the used columns, or their numbers where they have none
#' @inheritParams cluster_profile
#' @param places Integer: which of the used columns.
#' @noRd
column_titles <- function(encoding, places = seq_along(encoding$used)) {
  used <- encoding$used[places]
  names <- encoding$names[used] %||% character(length(used))
  unnamed <- is.na(names) | !nzchar(names)
  replace(names, unnamed, paste("Column", used[unnamed]))
}

#' The name of each row of a profile: its column, with any level
#' @param profile Data frame.
#' @noRd
trait_names <- function(profile) {
  ifelse(is.na(profile$level), profile$column, paste(profile$column, "=", profile$level))
}

#' Picks the few encoded columns that differ most, and at most one from each column of the data
#' @param difference Numeric, by encoded column: in standard deviations.
#' @param features List from `encoded_features()`.
#' @inheritParams cluster_profile
#' @noRd
top_features <- function(difference, features, most) {
  # A cluster is described by the category that it has, not by those that it lacks.
  strength <- ifelse(is.na(features$level), abs(difference), difference)
  chosen <- which(is.finite(strength) & strength >= least_difference)
  chosen <- chosen[order(-strength[chosen])]
  unname(utils::head(chosen[!duplicated(features$place[chosen])], most))
}

#' Puts one row of a profile into words
#' @param row List: one row of a profile.
#' @param column List from `inspect_column()`, or `NULL` for a column of a matrix.
#' @noRd
describe_difference <- function(row, column) {
  values <- c(row$inside, row$outside)
  if (!is.na(row$level)) {
    shares <- format_share(values)
    return(paste0(row$column, " is ", row$level, ": ", shares[1], " against ", shares[2]))
  }
  kind <- if (identical(column$period, 86400)) "clock" else column$kind %||% "number"
  shown <- switch(kind,
    clock = format(.POSIXct(values, "UTC"), "%H:%M"),
    ordered = column$levels[round(values)],
    date = format(.Date(round(values))),
    time = format(.POSIXct(values, column$zone %||% "UTC"), "%Y-%m-%d %H:%M"),
    trimws(paste(format_apart(values), column$units))
  )
  words <- if (kind %in% c("date", "time", "clock")) c("early", "late") else c("low", "high")
  paste0(row$column, " is ", words[1 + (row$difference > 0)], ": ", shown[1], " against ", shown[2])
}

#' Formats two numbers with three digits, or as many more as it takes to tell them apart
#' @param values Two numbers.
#' @noRd
format_apart <- function(values) {
  size <- log10(max(abs(values)))
  digits <- min(15, max(3, ceiling(size - log10(abs(diff(values)))) + 1), na.rm = TRUE)
  rounded <- round(values, digits - 1 - floor(size))
  # A number of four digits may be a year, so it gets no comma.
  mark <- if (size < 4) "" else ","
  format(rounded, digits = digits, big.mark = mark, decimal.mark = ".", scientific = 3, trim = TRUE)
}

#' Formats shares as whole percentages, and never rounds one to 0% or 100%
#' @param shares Numeric, from 0 to 1.
#' @noRd
format_share <- function(shares) {
  percent <- round(100 * shares)
  text <- paste0(percent, "%")
  text[percent == 0 & shares > 1e-9] <- "<1%"
  replace(text, percent == 100 & shares < 1 - 1e-9, ">99%")
}
