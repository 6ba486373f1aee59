#' The labels of a `find_clusters()` fit, for the number of clusters and the size that are asked for
#' @param fit A `found_clusters` object.
#' @param n_clusters,k,min_size Any objects, as for [clusters()].
#' @inheritParams shared_arguments
#' @return Integer by row, without names.
#' @noRd
found_labels <- function(fit, n_clusters, k, min_size = NULL, call = caller_env()) {
  check_found(fit, call = call)
  labels <- as.integer(fit$cluster)
  count <- either_count(n_clusters, k, call)
  if (!is.null(count)) {
    count <- check_count(count, 1, sum(!is.na(labels)), arg = count_name(k), call = call)
  }
  if (!is.null(count) && count != fit$n_clusters) {
    labels <- number_by_size(replace(cut_tree(fit_merges(fit, call), count), is.na(labels), NA))
  }
  if (is.null(min_size)) {
    groups <- usable_field(fit, "groups", is_number)
    if (isTRUE(count > groups)) {
      inform_clustrust(
        "This fit offers no count above ", groups, ", so some of the ", count, " clusters may be ",
        "splinters. `find_clusters(x, n_clusters = ", count, ")` draws them with more care."
      )
    }
    return(labels)
  }
  min_size <- check_count(min_size, 1, fit$n, call = call)
  smallest <- min(tabulate(labels)[numbers_in(labels)])
  if (smallest >= min_size) labels else repick_clusters(fit, count, min_size, call)
}

#' Renumbers clusters from the largest down. Ties go to the one that comes first.
#' @param labels Integer from 1, or `NA`.
#' @noRd
number_by_size <- function(labels) {
  seen <- unique(labels)
  seen <- seen[!is.na(seen)]
  match(labels, seen[order(-tabulate(labels)[seen])])
}

#' Picks clusters from a fit's tree again, for a larger `min_size`
#'
#' Without a count, each small cluster joins the one that it meets in the tree. With a count, the
#' tree is cut as much lower as it takes to leave that many large ones.
#'
#' @inheritParams found_labels
#' @param count,min_size Whole numbers. The count may be `NULL`.
#' @noRd
repick_clusters <- function(fit, count, min_size, call) {
  whole <- fit_tree(fit, call)
  child <- tree_children(whole)
  size <- c(!is.na(fit$cluster), numeric(nrow(child)))
  # A node is named by a row of its larger side, and so small branches join the bulk of a large one.
  row <- seq_along(size)
  for (step in seq_len(nrow(child))) {
    sides <- child[step, ]
    size[whole$n + step] <- sum(size[sides])
    row[whole$n + step] <- row[sides[which.max(size[sides])]]
  }
  is_split <- pmin(size[child[, 1]], size[child[, 2]]) >= min_size
  splits <- rev(which(is_split))
  if (is.null(count)) {
    splits <- splits[splits > whole$n - fit$n_clusters]
  } else if (length(splits) < count - 1) {
    stop_clustrust(
      "This tree has no ", count, " branches of ", count_of(min_size, "row"), " or more.",
      hint = "Lower `min_size`, or ask for fewer clusters.", call = call
    )
  }
  is_split <- seq_along(is_split) %in% utils::head(splits, (count %||% Inf) - 1)
  label <- row
  for (step in rev(which(!is_split))) {
    label[child[step, ]] <- label[whole$n + step]
  }
  number_by_size(replace(label[seq_len(whole$n)], is.na(fit$cluster), NA))
}

#' Checks the label that the user wants for outliers
#' @param outliers Any object.
#' @inheritParams shared_arguments
#' @return `NULL` to leave them their labels, or an integer.
#' @noRd
check_outlier_label <- function(outliers, call = caller_env()) {
  if (!is_unset(outliers) && !(is_number(outliers) && outliers == 0)) {
    stop_wanted(outliers, "`NA`, 0 or `NULL`", "outliers", call)
  }
  if (is.null(outliers)) NULL else if (is_unset(outliers)) NA_integer_ else 0L
}

#' @rdname clusters
#' @export
clusters.found_clusters <- function(obj, n_clusters = NULL, ..., k = NULL, min_size = NULL,
                                    outliers = NULL) {
  check_no_dots(...)
  label_rows(obj, NULL, n_clusters, k = k, min_size = min_size, outliers = outliers)$labels
}

#' @rdname cutree.cvxclust
#' @export
cutree.found_clusters <- function(tree, k = NULL, h = NULL, ..., n_clusters = NULL) {
  check_no_dots(...)
  check_found(tree)
  merges <- fit_tree(tree)
  counts <- cut_counts(merges, k, h, n_clusters)
  table <- cut_table(merges, counts, fit_row_names(tree) %||% seq_len(merges$n))
  replace(table, rep(is.na(tree$cluster), length(counts)), NA)
}

#' @rdname as.hclust.cvxclust
#' @export
as.hclust.found_clusters <- function(x, ...) {
  tree <- NextMethod()
  tree$call <- quote(find_clusters(x))
  tree$dist.method <- if (!is_dist_fit(x)) usable_field(x[["encoding"]], "distance", is.character)
  tree
}

#' Whether a fit was made from distances alone
#' @param fit A `found_clusters` object.
#' @noRd
is_dist_fit <- function(fit) {
  identical(usable_field(fit[["encoding"]], "kind", is.character), "dist")
}

#' The top of a fit's tree, whose leaves are groups of rows
#' @param fit A checked `found_clusters` object.
#' @param leaves Number of groups.
#' @inheritParams shared_arguments
#' @return List as from `as_merge_tree()`, with each leaf's `size` and first labelled `row`.
#' @noRd
group_tree <- function(fit, leaves, call = caller_env()) {
  whole <- fit_tree(fit, call)
  check_count(leaves, fewest_in_tree(whole), whole$n, "The fit is damaged.", "groups", call)
  below <- whole$n - leaves
  top <- below + seq_len(nrow(whole$merge) - below)
  merge <- whole$merge[top, , drop = FALSE]
  # `cut_tree()` numbers single rows first, and then clusters by their last merge.
  is_leaf <- merge <= below
  merge[!is_leaf] <- merge[!is_leaf] - below
  merge[is_leaf] <- -order(order(merge[is_leaf] > 0, abs(merge[is_leaf])))
  leaf <- replace(cut_tree(whole, leaves), is.na(fit$cluster), NA)
  tree <- as_merge_tree(merge, whole$height[top], leaves, call)
  c(tree, list(size = tabulate(leaf, leaves), row = match(seq_len(leaves), leaf)))
}
