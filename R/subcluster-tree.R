# Replaces one cluster's branch of a fit's tree, so that a cut still gives the fit's own clusters.

#' Gives a fit the tree in which the `rows` of one cluster have a new branch
#'
#' The new merges take the steps of the old ones. Those that join the pieces then move up, to just
#' under the merges of whole clusters.
#'
#' @param fit A checked `found_clusters` object.
#' @param rows Integer: the rows of the cluster.
#' @param solved List from `run_find_clusters()`, for those rows.
#' @inheritParams shared_arguments
#' @noRd
with_subtree <- function(fit, rows, solved, call) {
  tree <- fit_tree(fit, call)
  merge <- tree$merge
  last <- fit$n - fit$n_clusters
  # Rows without a label join one host at the bottom, and stay there.
  added <- sum(is.na(fit$cluster))
  branch <- cut_tree(tree, fit$n_clusters)
  steps <- which(branch[row_under_steps(merge)] == branch[rows[1]])
  steps <- steps[steps > added & steps <= last]
  if (length(steps) != length(rows) - 1) {
    stop_damaged(fit, "merge", call)
  }
  leaves <- ifelse(-rows %in% merge[steps, ], -rows, added)
  merge[steps, ] <- c(leaves, steps)[ifelse(solved$merge < 0, -1, 1) * solved$merge +
    length(rows) * (solved$merge > 0)]
  rises <- diff(c(0, tree$height))
  rises[steps] <- sum(rises[steps]) * diff(c(0, solved$height))

  between <- utils::tail(steps, solved$n_clusters - 1)
  order <- c(setdiff(seq_len(last), between), between, last + seq_len(fit$n_clusters - 1))
  merge[merge > 0] <- order(order)[merge[merge > 0]]
  tree <- as_merge_tree(merge[order, , drop = FALSE], cumsum(rises[order]), fit$n, call)
  fit[c("merge", "height", "order")] <- tree[c("merge", "height", "order")]
  with_top_levels(fit, solved, call)
}

#' A row under each merge
#' @param merge Matrix, as in [hclust()].
#' @noRd
row_under_steps <- function(merge) {
  first <- merge[, 1]
  while (any(first > 0)) {
    first[first > 0] <- first[first[first > 0]]
  }
  -first
}

#' Makes the pieces the finest level on offer, since the old finer ones are no cuts of the new tree
#' @inheritParams with_subtree
#' @noRd
with_top_levels <- function(fit, solved, call) {
  check_found_groups(fit, call)
  before <- fit$n_clusters
  count <- before + solved$n_clusters - 1L
  offers <- ranked_counts(fit, call)$clusters
  top <- function(splits, count) utils::tail(c(numeric(count), splits), count - 1)
  fit$split_separation <-
    c(top(solved$split_separation, solved$n_clusters), top(fit$split_separation, before))
  fit$groups <- count
  fit$other_counts <- c(before, offers[offers < before])
  counts <- usable_field(fit[["info"]], "clusters", function(x) are_indices(x, fit$n))
  counts <- c(count, before, counts[counts < before])
  fit$lambdas <- c(0, fit$height)[fit$n - counts + 1]
  fit$info <- list2DF(list(lambda = fit$lambdas, clusters = counts, loss = fit$lambdas))
  fit
}
