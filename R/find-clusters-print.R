#' @rdname found_clusters
#' @export
print.found_clusters <- function(x, ..., n_clusters = NULL, k = NULL) {
  if (...length() > 0) {
    inform_clustrust(
      "`print()` takes only `k` or `n_clusters`, by name, so its other arguments have no effect."
    )
  }
  fit <- at_level(x, n_clusters, k)
  table <- cluster_stats(fit)
  others <- utils::head(ranked_counts(fit), 3)
  profile <- usable_profile(fit)
  # A weak split is not worth suggesting.
  better <- others$clusters[!separation_word(others$separation) %in% "weak"]
  more <- c(
    if (nrow(table) > 1) "summary(fit)" else "plot(fit)",
    if (length(better) > 0) paste0("clusters(fit, ", better[1], ")"),
    if (any(table$outliers > 0)) "clusters(fit, outliers = NA)"
  )
  notes <- c(
    describe_changes(fit), describe_categories(profile, nrow(table)), describe_outliers(fit),
    describe_counts(others), describe_method(fit), describe_nameless(profile, nrow(table))
  )
  writeLines(c(
    describe_clusters(fit, table),
    if (nrow(table) > 1) c("", format_cluster_stats(table, profile, 20)),
    "", wrap_lines(c(notes, paste0("See also ", toString(more), ".")))
  ))
  invisible(x)
}

#' Formats the table that `print()` shows, with a line for each cluster
#' @param table Data frame from `cluster_stats()`.
#' @param profile Data frame from `usable_profile()`, or `NULL`.
#' @param most Number of clusters to list.
#' @param kind String: what describes the clusters, as in a summary.
#' @noRd
format_cluster_stats <- function(table, profile, most, kind = "own") {
  right <- function(name, values) format(c(name, values), justify = "right")
  listed <- sort(utils::head(order(-table$size), most))
  shown <- table[listed, ]
  is_listing <- kind %in% c("words", "markers")
  lines <- paste(
    "", right("cluster", shown$cluster), right("rows", format_count(shown$size)),
    right("share", format_share(shown$size / sum(table$size))),
    sep = "  "
  )
  # Words and genes need the room.
  if (!is_listing) {
    lines <- paste0(lines, "  ", format(c("separation", format_separation(shown$separation))))
  }
  if (NROW(profile) > 0) {
    room <- getOption("width") - nchar(lines[1]) - 2
    traits <- format_traits(shown$cluster, profile, room, is_listing)
    lines <- paste0(lines, "  ", c(if (is_listing) kind else "set apart by", traits))
  }
  lines <- trimws(lines, "right")
  rest <- table$size[-listed]
  span <- paste(format_count(unique(range(rest, min(table$size)))), collapse = " to ")
  c(lines, if (length(rest) > 0) paste0("  and ", length(rest), " more, of ", span, " rows"))
}

#' The `profile` of a fit, or `NULL` if a script has damaged it
#' @param fit A `found_clusters` object.
#' @noRd
usable_profile <- function(fit) {
  usable_field(fit, "profile", function(x) {
    has <- function(names, test) all(vapply(names, function(name) test(x[[name]]), TRUE))
    is_plain_frame(x) && has(c("column", "level", "text"), is.character) &&
      has(c("cluster", "inside", "difference"), is.numeric)
  })
}

#' Names what sets each cluster apart, so that no two get the same words
#' @param clusters Numbers.
#' @inheritParams format_cluster_stats
#' @param room Number of characters.
#' @param is_listing Flag: are the columns words or markers, which need no "high"?
#' @noRd
format_traits <- function(clusters, profile, room, is_listing) {
  sides <- ifelse(profile$difference > 0, "high ", "low ")
  traits <- paste0(ifelse(is_listing | !is.na(profile$level), "", sides), trait_names(profile))
  fitted <- function(traits, most) {
    traits <- encodeString(utils::head(traits, most))
    ends <- cumsum(nchar(traits, "width") + 2) - 2
    traits[ends <= room | seq_along(traits) == 1]
  }
  own <- split(seq_along(traits), factor(profile$cluster, clusters))
  shown <- lapply(own, function(rows) fitted(traits[rows], if (is_listing) Inf else 3))
  # The same traits in another order are the same description.
  keys <- function() vapply(shown, function(traits) toString(sort(traits, method = "radix")), "")
  valued <- paste0(traits, " (", sub("^.*(: |is in )(.*) against .*$", "\\2", profile$text), ")")
  for (twins in Filter(function(at) length(at) > 1, split(seq_along(own), keys()))) {
    shown[twins] <- lapply(twins, function(at) {
      others <- own[setdiff(twins, at)]
      fitted(valued[most_contrasting(own[[at]], others, traits, profile$difference)], 3)
    })
  }
  is_twin <- keys() %in% keys()[duplicated(keys())]
  text <- vapply(shown, toString, "", USE.NAMES = FALSE)
  pointers <- paste0(ifelse(nzchar(text), "; ", ""), "see exemplars of ", clusters)
  paste0(text, ifelse(is_twin, pointers, ""))
}

#' Orders a cluster's traits by how well they tell it from the most similar of its twins
#' @param rows Integer: its rows of the profile.
#' @param twins List of the same for each twin.
#' @param traits,differences Character and double, by row of the profile.
#' @noRd
most_contrasting <- function(rows, twins, traits, differences) {
  contrasts <- lapply(twins, function(theirs) {
    same <- differences[theirs][match(traits[rows], traits[theirs])]
    # A trait that a twin does not list is no stronger there than its last.
    unlisted <- sign(differences[rows]) * min(abs(differences[theirs]), Inf) / 2
    same[is.na(same)] <- unlisted[is.na(same)]
    abs(differences[rows] - same)
  })
  rows[order(-do.call(pmin, unname(contrasts)))]
}
