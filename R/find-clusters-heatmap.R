# The picture of a profile: clusters against the columns that set them apart.

# More clusters or columns than these cannot be read in a figure. Each cluster still gets a column.
profile_limits <- c(clusters = 40, columns = 25)

#' The heat map of the clusters' means in their telling columns
#' @param fit A checked `found_clusters` object, at the level that is wanted.
#' @param data Any object, as for `summary()`.
#' @inheritParams shared_arguments
#' @noRd
found_profile_picture <- function(fit, data, call) {
  table <- cluster_stats(fit, call)
  described <- if (is.null(data)) own_cells(fit, call) else describe_by(fit, data, NULL, call)
  clusters <- sort(table$cluster[utils::head(order(-table$size), profile_limits[["clusters"]])])
  chosen <- shown_traits(described$columns, clusters)
  if (length(chosen) == 0) {
    reason <- if (nrow(table) == 1) "there is only one cluster" else "no column sets one apart"
    stop_clustrust(
      "There is no profile to draw: ", reason, ".",
      hint = "Try another count with `k`, or other columns as `data`.", call = call
    )
  }
  cells <- described$cells(chosen)
  totals <- cluster_totals(cells$X, match(cells$labels, numbers_in(cells$labels)), cells$weights)
  means <- t(as.matrix(totals$sums / totals$counts))
  if (described$kind == "words") {
    fill <- counts_fill("Share of\ntexts")
  } else if (described$kind == "markers") {
    means <- pmax(means, 0) / apply(means, 1, max, na.rm = TRUE)
    fill <- counts_fill("Mean, over\nthe highest")
  } else {
    overall <- cluster_totals(cells$X, rep(1L, nrow(cells$X)), cells$weights)
    means <- (means - as.vector(overall$sums / overall$counts)) / column_sds(cells$X)
    means[] <- pmin(pmax(means, -3), 3)
    fill <- fill_scale(means[is.finite(means)], "SDs from\nthe mean", centred = TRUE)
  }
  values <- means[, match(clusters, numbers_in(cells$labels)), drop = FALSE]
  dimnames(values) <- list(short_text(trait_names(described$columns)[chosen], 32), clusters)
  caption <- if (length(clusters) < nrow(table)) {
    paste0("Showing the largest ", length(clusters), " of ", count_of(nrow(table), "cluster"), ".")
  }
  picture <- heatmap_picture(replace(values, !is.finite(values), NA), fill, caption)
  picture$x_axis[c("title", "angle")] <- list("Cluster", if (length(clusters) <= 20) 0 else 90)
  picture
}

#' A scale of colours from white, for values from 0 to 1
#' @param title String.
#' @noRd
counts_fill <- function(title) {
  list(title = title, colours = grDevices::hcl.colors(11, "Blues 3", rev = TRUE), limits = 0:1)
}

#' The rows of a profile to draw: each cluster's first, then its second, while there is room
#' @inheritParams trait_names
#' @param clusters Integer: those that are drawn.
#' @return Integer, in the order of the clusters, so that the picture has a diagonal.
#' @noRd
shown_traits <- function(profile, clusters) {
  rows <- which(profile$cluster %in% clusters)
  ranks <- sequence(rle(profile$cluster[rows])$lengths)
  turns <- order(ranks, -abs(profile$difference[rows]))
  turns <- turns[!duplicated(trait_names(profile)[rows[turns]])]
  rows[sort(utils::head(turns, max(profile_limits[["columns"]], length(clusters))))]
}

#' Describes a fit by its own data, as `describe_by()` does by other data
#' @inheritParams found_profile_picture
#' @noRd
own_cells <- function(fit, call) {
  if (is_dist_fit(fit) || !holds_training_rows(fit)) {
    stop_clustrust(
      "This fit holds no columns to draw a profile of.",
      hint = "Give the rows as `data`.", call = call
    )
  }
  profile <- own_profile(fit, call)
  training <- training_rows(fit, call)
  labels <- fit$cluster[training$rows]
  cells <- profile_cells(training$scaled, labels, training$weights, fit$encoding, profile)
  list(kind = "own", columns = profile, cells = cells)
}

#' A function that gives the cells behind some rows of a profile, as `describe_by()` has one
#' @inheritParams cluster_profile
#' @param profile Data frame from `cluster_profile()`.
#' @noRd
profile_cells <- function(X, labels, weights, encoding, profile) {
  function(chosen) {
    features <- encoded_features(encoding)
    features$column <- column_titles(encoding, features$place)
    columns <- match(trait_names(profile)[chosen], trait_names(features), 1L)
    list(X = X[, columns, drop = FALSE], labels = labels, weights = weights)
  }
}
