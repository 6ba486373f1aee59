# Follows the rows of an old fit and a new one into each other's clusters.

# Each cluster is followed by this many of its rows.
followed_rows <- 300

#' How much each old cluster and each new one have in common
#' @inheritParams with_numbers_of
#' @return Data frame of pairs, `from` old `to` new: the share `of_old` rows that go that way, and
#'   the share `of_new` rows that come from there.
#' @noRd
cluster_links <- function(old, new, call) {
  fates <- if (is_dist_fit(old)) fates_by_name(old, new, call) else fates_by_place(old, new, call)
  base <- max(found_numbers(new)) + 1
  shares <- function(fate, pair) {
    share <- fate$weights / stats::ave(fate$weights, fate$own, FUN = sum)
    tapply(share, sprintf("%.0f", pair), sum)
  }
  of_old <- shares(fates$old, base * fates$old$own + fates$old$other)
  of_new <- shares(fates$new, base * fates$new$other + fates$new$own)
  pairs <- setdiff(c(names(of_old), names(of_new)), "NA")
  known <- function(shares) as.vector(replace(shares[pairs], !pairs %in% names(shares), 0))
  data.frame(
    from = as.integer(as.double(pairs) %/% base), to = as.integer(as.double(pairs) %% base),
    of_old = known(of_old), of_new = known(of_new)
  )
}

#' For some rows of each fit: their `own` cluster, their `weights`, and their cluster in the `other`
#' fit, which is `NA` if they have no counterpart there
#' @inheritParams with_numbers_of
#' @noRd
fates_by_place <- function(old, new, call) {
  sides <- lapply(list(old = old, new = new), followed_side, call)
  follow <- function(shift) {
    list(
      old = followed_into(sides$old, sides$new, shift, call),
      new = followed_into(sides$new, sides$old, -shift, call)
    )
  }
  strange <- function(fates) vapply(fates, function(fate) mean(fate$is_new), 0)
  fates <- follow(0)
  if (min(strange(fates)) > 0.5 && is.matrix(sides$old$X)) {
    shifted <- follow(common_shift(sides$old, sides$new, call))
    if (max(strange(shifted)) < 0.3) {
      inform_clustrust("The rows have shifted as a whole. The match of clusters allows for that.")
      fates <- shifted
    }
  }
  is_near <- near_centres(sides$old, sides$new, call)
  kept <- function(fate, is_near) {
    pairs <- cbind(match(fate$own, rownames(is_near)), match(fate$other, colnames(is_near)))
    replace(fate, "other", list(replace(fate$other, fate$is_new & !is_near[pairs], NA)))
  }
  list(old = kept(fates$old, is_near), new = kept(fates$new, t(is_near)))
}

#' A `fit` with its `training` rows, and those to follow: their `X`, `own` clusters and `weights`
#' @param fit A checked `found_clusters` object.
#' @inheritParams shared_arguments
#' @noRd
followed_side <- function(fit, call) {
  training <- searched_rows(fit, call)
  labels <- fit$cluster[training$rows]
  chosen <- thinned_rows(training, labels, 0, followed_rows)
  list(
    fit = fit, training = training, X = training$X[chosen$at, , drop = FALSE],
    own = labels[chosen$at], weights = chosen$weights
  )
}

#' Labels the rows of one side by the other, and says whether each `is_new` in kind there
#' @param from,to Lists from `followed_side()`.
#' @param shift Double, by column, or 0: what to add to the rows first.
#' @inheritParams shared_arguments
#' @noRd
followed_into <- function(from, to, shift, call) {
  X <- if (any(shift != 0)) t(t(from$X) + shift) else from$X
  found <- nearest_by_encoded(to$fit, to$training, X, call)
  is_new <- judge_new_rows(to$fit, found, 1, call)$is_new & found$distances[1, ] > 0
  other <- to$fit$cluster[found$nearest[1, ]]
  list(own = from$own, weights = from$weights, other = other, is_new = is_new %in% TRUE)
}

#' The step that brings one side's rows onto the other's, as a month does in a column of dates
#' @inheritParams followed_into
#' @noRd
common_shift <- function(from, to, call) {
  shift <- numeric(ncol(from$X))
  for (round in 1:8) {
    X <- t(t(from$X) + shift)
    nearest <- nearest_rows(X, to$X, to$training$distance, TRUE, call)$row
    step <- colMeans(to$X[nearest, , drop = FALSE] - X, na.rm = TRUE)
    shift <- shift + replace(step, is.na(step), 0)
  }
  shift
}

#' Whether each old cluster is near enough to each new one to have drifted there: under half as far
#' as the next old cluster, or where several have merged, as the next new one
#' @param old,new Lists from `followed_side()`.
#' @inheritParams shared_arguments
#' @return Logical matrix, named by the clusters' numbers.
#' @noRd
near_centres <- function(old, new, call) {
  numbers <- lapply(list(old, new), function(side) numbers_in(side$own))
  centres <- Map(function(side, numbers) {
    totals <- cluster_totals(side$X, match(side$own, numbers), side$weights)
    means <- totals$sums / totals$counts
    if (is.matrix(means)) means else as_general_sparse(means)
  }, list(old, new), numbers)
  measure <- function(from, to, count) {
    nearest_rows(from, to, old$training$distance, FALSE, call, count)
  }
  gap <- function(X) if (nrow(X) > 1) measure(X, X, 2L)$distance[c(FALSE, TRUE)] else 0
  gaps <- lapply(centres, gap)
  count <- min(8L, nrow(centres[[2]]))
  found <- measure(centres[[1]], centres[[2]], count)
  pairs <- cbind(rep(seq_along(gaps[[1]]), each = count), found$row)
  is_near <- array(FALSE, lengths(numbers), numbers)
  is_inside <- 2 * found$distance < gaps[[2]][pairs[, 2]]
  is_merged <- is_inside & tabulate(pairs[is_inside, 2], ncol(is_near))[pairs[, 2]] > 1
  replace(is_near, pairs, is_merged | 2 * found$distance < gaps[[1]][pairs[, 1]])
}

#' The same for fits of `dist` objects, from the rows that both have
#' @inheritParams with_numbers_of
#' @noRd
fates_by_name <- function(old, new, call) {
  names <- lapply(list(old, new), fit_row_names)
  if (is.null(names[[1]]) && old$n == new$n) {
    inform_clustrust("The rows have no names, so they are taken to be the same ones, in order.")
    names <- rep(list(seq_len(old$n)), 2)
  }
  if (!any(names[[1]] %in% names[[2]]) || any(vapply(names, anyDuplicated, 0) > 0)) {
    stop_clustrust(
      "Two `dist` objects are matched by their rows, but these have no unique names in common.",
      hint = "Give the data row names before `dist()`, in both fits.", call = call
    )
  }
  fate <- function(own, other) {
    is_shared <- !is.na(own) & !is.na(other)
    list(own = own[is_shared], weights = rep(1, sum(is_shared)), other = other[is_shared])
  }
  list(
    old = fate(old$cluster, new$cluster[match(names[[1]], names[[2]])]),
    new = fate(new$cluster, old$cluster[match(names[[2]], names[[1]])])
  )
}
