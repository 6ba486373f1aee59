# A fit's clusters are numbered from 1 by size, until `update()` or `subcluster()` gives it
# `numbers`, which may have gaps. What is stored by cluster follows the numbers upwards.

#' The numbers of the clusters of a fit, ascending
#' @param fit A checked `found_clusters` object.
#' @noRd
found_numbers <- function(fit) {
  as.integer(fit[["numbers"]] %||% seq_len(fit$n_clusters))
}

#' The place of each row's cluster among the `found_numbers()`
#' @inheritParams found_numbers
#' @noRd
cluster_places <- function(fit) {
  if (is.null(fit[["numbers"]])) as.integer(fit$cluster) else match(fit$cluster, fit$numbers)
}

#' The numbers that some labels use, ascending
#' @param labels Integer from 1, or `NA`.
#' @noRd
numbers_in <- function(labels) {
  which(tabulate(labels) > 0)
}

#' The next numbers that no cluster of a fit has, or has had
#' @inheritParams found_numbers
#' @param count Whole number: how many.
#' @noRd
unused_numbers <- function(fit, count) {
  as.integer(max(found_numbers(fit), usable_field(fit, "last_number", is_count))) + seq_len(count)
}

#' Gives the clusters of a fit other numbers
#' @inheritParams found_numbers
#' @param numbers Integer: the new number of each, in their present order.
#' @noRd
renumbered <- function(fit, numbers) {
  fit$cluster <- numbers[cluster_places(fit)]
  if (!is.null(fit[["profile"]])) {
    fit$profile$cluster <- numbers[match(fit$profile$cluster, found_numbers(fit))]
    fit$profile <- `rownames<-`(fit$profile[order(fit$profile$cluster), ], NULL)
  }
  for (name in c("size", "separation", "radius")) {
    fit[[name]] <- fit[[name]][order(numbers)]
  }
  fit$numbers <- sort(numbers)
  fit
}

#' The fit whose own clusters are those of another count
#' @param fit A `found_clusters` object.
#' @param n_clusters,k Any objects, as for [clusters()].
#' @inheritParams shared_arguments
#' @param profile Flag: describe the new clusters, if the fit holds its data?
#' @noRd
at_level <- function(fit, n_clusters, k, call = caller_env(), profile = TRUE) {
  labels <- found_labels(fit, n_clusters, k, NULL, call)
  if ((either_count(n_clusters, k) %||% fit$n_clusters) == fit$n_clusters) {
    return(fit)
  }
  count <- max(labels, na.rm = TRUE)
  check_found_groups(fit, call)
  level <- fit
  level[c("numbers", "changes", "splits", "profile")] <- NULL
  level[c("cluster", "n_clusters", "size", "count_given")] <-
    list(labels, count, tabulate(labels), TRUE)
  level$separation <- level_separation(fit, labels, call)
  level$radius <- fit_radius(fit, call)[cluster_places(fit)[match(seq_len(count), labels)]]
  level$settings <- replace(as.list(fit_settings(fit, call)), "level", count)
  if (!is_first_format(fit)) {
    level$other_counts <- setdiff(c(fit$n_clusters, ranked_counts(fit, call)$clusters), count)
  }
  if (profile) with_profile(level, call) else level
}

#' The separation of each cluster at another count: that of the split that made it, if it is known
#' @inheritParams at_level
#' @param labels Integer, by row: a cut of the tree.
#' @noRd
level_separation <- function(fit, labels, call) {
  count <- max(labels, na.rm = TRUE)
  separation <- rep(NA_real_, count)
  if (count > 1) {
    tree <- group_tree(fit, count, call)
    splits <- rev(rev(as.double(fit$split_separation))[seq_len(count - 1)])
    is_leaf <- tree$merge < 0
    separation[labels[tree$row[-tree$merge[is_leaf]]]] <- splits[row(tree$merge)[is_leaf]]
  }
  # A cluster that is also one of the fit's own has had each of its boundaries tested.
  own <- cluster_stats(fit, call)
  places <- cluster_places(fit)[match(seq_len(count), labels)]
  is_same <- tabulate(labels) == own$size[places]
  replace(separation, is_same, own$separation[places[is_same]])
}

#' Checks and returns the usual radius of a neighbourhood in each cluster
#' @inheritParams at_level
#' @noRd
fit_radius <- function(fit, call) {
  check_field(fit, "radius", are_numbers, min = 0, size = fit$n_clusters, call = call)
}

#' Gives a fit the `profile` of its present clusters, or none if it does not hold its data
#' @inheritParams at_level
#' @param most Whole number: how many columns for each cluster.
#' @noRd
with_profile <- function(fit, call, most = 5) {
  fit$profile <- NULL
  if (is_dist_fit(fit) || !holds_training_rows(fit)) {
    return(fit)
  }
  training <- training_rows(fit, call)
  check_found_outliers(fit, call)
  scores <- lapply(unclass(fit)[c("outlier", "outlier_score")], `[`, training$rows)
  weights <- profile_weights(if (!is.null(fit[["weights"]])) training, scores)
  labels <- fit$cluster[training$rows]
  fit$profile <- cluster_profile(training$scaled, labels, fit$encoding, weights, most)
  fit
}

#' The `profile` of a fit, which is made if the fit has none
#' @inheritParams at_level
#' @noRd
own_profile <- function(fit, call) {
  usable_profile(fit) %||% with_profile(fit, call)$profile
}
