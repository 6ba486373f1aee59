#' Checks a merge list, which may stop short of one cluster
#'
#' @param merge Two-column matrix, as in `hclust`.
#' @param height Numeric, one for each merge.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @return List of `merge`, `height`, `order` and `n`.
#' @noRd
as_merge_tree <- function(merge, height, n, call = caller_env()) {
  n <- check_count(n, 1, .Machine$integer.max, "The fit is damaged.", "n", call)
  steps <- length(height)
  is_table <- has_size(merge, c(steps, 2)) && are_counts(merge, -.Machine$integer.max)
  if (steps > 0 && !(is_table && is.numeric(height) && !anyNA(height))) {
    stop_clustrust("The fit is damaged: its `merge` and `height` are not a tree.", call = call)
  }
  check_memory(16 * n, paste("A tree of", count_of(n, "row")), call = call)
  merge <- matrix(as.integer(if (steps > 0) merge), steps, 2)
  order <- unwrap_reply(rust_tree_order(merge, n), call)
  list(merge = merge, height = as.double(height), order = order, n = n)
}

#' The number of clusters that are left after the last merge
#' @param tree List from `as_merge_tree()`.
#' @noRd
fewest_in_tree <- function(tree) {
  tree$n - nrow(tree$merge)
}

#' Labels for `k` clusters, numbered in order of first appearance
#' @inheritParams cut_tree
#' @noRd
cut_in_order <- function(tree, k) {
  labels <- cut_tree(tree, k)
  match(labels, unique(labels))
}

#' Labels for `k` clusters: single rows first, then merged clusters by their last merge
#' @param tree List from `as_merge_tree()`.
#' @param k Whole number that the tree passes through.
#' @noRd
cut_tree <- function(tree, k) {
  unwrap_reply(rust_tree_labels(tree$merge, tree$n, as.integer(tree$n - k)))
}

#' The branches of a dendrogram, found from the merge list without recursion
#'
#' @param tree List from `as_merge_tree()`.
#' @param groups Integer: a group for each row.
#' @param bottom Number: the height of the leaves.
#' @param positions Numeric: where each leaf stands.
#' @return Data frame with a row for each branch, which rises from (`x`, `y`) to `y_end` and then
#'   turns to `x_end`. Its `group` is `NA` if its rows are of several groups.
#' @noRd
tree_branches <- function(tree, groups, bottom, positions = order(tree$order)) {
  n <- tree$n
  node <- tree_children(tree)
  left <- node[, 1]
  right <- node[, 2]
  x <- c(positions, numeric(length(left)))
  groups <- c(groups, integer(length(left)))
  for (step in seq_along(left)) {
    x[n + step] <- (x[left[step]] + x[right[step]]) / 2
    same <- groups[left[step]] == groups[right[step]]
    groups[n + step] <- if (same) groups[left[step]] else 0L
  }
  y <- c(rep(bottom, n), pmax(tree$height, bottom))
  parent <- seq_along(x)
  parent[c(left, right)] <- n + seq_along(left)
  # The top of each tree in a forest runs on, to show that it never merged.
  y_end <- ifelse(parent == seq_along(x), max(y), y[parent])
  groups[groups == 0] <- NA
  data.frame(x = x, y = y, x_end = x[parent], y_end = y_end, group = groups)
}

#' Builds a `dendrogram` from the bottom up, however deep it is
#'
#' @param tree List from `as_merge_tree()`.
#' @param leaves List with the row numbers in each leaf.
#' @param labels Character, by row.
#' @param fan_height Number: where the rows of one leaf join.
#' @noRd
nest_tree <- function(tree, leaves, labels, fan_height) {
  row_node <- function(row) {
    structure(row, label = labels[row], members = 1L, midpoint = 0, height = 0, leaf = TRUE)
  }
  leaf_node <- function(rows) {
    fan <- lapply(as.integer(rows), row_node)
    size <- length(fan)
    if (size == 1) {
      return(fan[[1]])
    }
    structure(fan, members = size, midpoint = (size - 1) / 2, height = fan_height)
  }
  nodes <- c(lapply(unname(leaves), leaf_node), vector("list", length(tree$height)))
  child <- tree_children(tree)
  for (step in seq_along(tree$height)) {
    pair <- nodes[child[step, ]]
    members <- vapply(pair, attr, integer(1), "members")
    midpoint <- (members[1] + sum(vapply(pair, attr, numeric(1), "midpoint"))) / 2
    attributes(pair) <- list(
      members = sum(members), midpoint = midpoint, height = tree$height[step]
    )
    # `[[<-` would search the whole subtree for cycles.
    nodes[tree$n + step] <- list(pair)
  }
  structure(nodes[[length(nodes)]], class = "dendrogram")
}

#' Builds an `hclust` object
#' @param tree List from `as_merge_tree()`, which ends in one cluster.
#' @param labels Vector by row, or `NULL`.
#' @param method String: the name of the method.
#' @param made_by Call: what `print()` and `plot()` name as the source of the tree.
#' @noRd
new_hclust <- function(tree, labels, method, made_by) {
  about <- list(labels = labels, method = method, call = made_by, dist.method = "euclidean")
  structure(c(tree[c("merge", "height", "order")], about), class = "hclust")
}

#' Reads the checked merges of an `hclust` object
#' @param tree An `hclust` object.
#' @inheritParams shared_arguments
#' @return List from `as_merge_tree()`.
#' @noRd
check_hclust <- function(tree, call = caller_env()) {
  n <- length(check_field(tree, "height", are_numbers, size = NA, call = call)) + 1L
  is_order <- function(x) are_indices(x, n) && all(tabulate(x, n) == 1)
  check_field(tree, "order", is_order, size = n, call = call)
  check_field(tree, "labels", is.atomic, size = n, optional = TRUE, call = call)
  as_merge_tree(tree$merge, tree$height, n, call)
}

#' Turns an `hclust` object into a `dendrogram`, however deep it is
#' @param whole An `hclust` object.
#' @noRd
nest_hclust <- function(whole) {
  tree <- check_hclust(whole)
  nest_tree(tree, as.list(seq_len(tree$n)), whole$labels, 0)
}

#' Describes each leaf and each merge of a tree
#' @param tree List from `as_merge_tree()`.
#' @return List, by leaf and then by merge, of the `size`, the `parent`, and a `row`, which is
#'   inherited from the larger child.
#' @noRd
tree_nodes <- function(tree) {
  n <- tree$n
  child <- tree_children(tree)
  steps <- seq_len(nrow(child))
  size <- rep(1L, n + length(steps))
  row <- seq_along(size)
  for (step in steps) {
    pair <- child[step, ]
    size[n + step] <- sum(size[pair])
    row[n + step] <- row[pair[which.max(size[pair])]]
  }
  parent <- replace(rep(NA_integer_, length(size)), c(child), n + steps)
  list(size = size, row = row, parent = parent)
}

#' The two children of each merge, with the leaves numbered first and then the merges
#' @param tree List from `as_merge_tree()`.
#' @noRd
tree_children <- function(tree) {
  ifelse(tree$merge < 0, -tree$merge, tree$n + tree$merge)
}
