#' The labels of a fit at the user's count, or at one that is picked
#' @param fit A `cvxclust` object.
#' @param n_clusters,k Any objects: the user's count, under either name, or `NULL`.
#' @inheritParams shared_arguments
#' @param min_size Any object: the user's, or `NULL`.
#' @noRd
fit_labels <- function(fit, n_clusters, call = caller_env(), k = NULL, min_size = NULL) {
  tree <- fit_merges(fit, call)
  count <- either_count(n_clusters, k, call) %||% usable_field(fit, "num_clusters", is_number)
  fewest <- fewest_in_tree(tree)
  if (!is.null(count)) {
    count <- check_count(count, fewest, tree$n, stopped_early_hint(fewest), count_name(k), call)
  }
  if (is.null(count) || !is.null(min_size)) {
    labels <- pick_cvxclust_groups(fit, tree, count, min_size, call)
  } else {
    note_tied_merges(fit, count)
    labels <- cut_tree(tree, count)
  }
  stats::setNames(labels, fit_row_names(fit))
}

#' Picks groups from the tree of a fit, by the data that the fit still holds
#' @param fit A `cvxclust` object.
#' @inheritParams tree_choice
#' @noRd
pick_cvxclust_groups <- function(fit, tree, count, min_size, call) {
  check_whole_tree(stopped_early_hint(fewest_in_tree(tree)), min_size, call)
  data <- fit[["data"]]
  coordinates <- fit[["coordinates"]]
  # CCMMR keeps no data, but its path starts from it.
  X <- if (NROW(data) == tree$n) {
    as_data_matrix(data, "x$data", call)
  } else if (length(dim(coordinates)) == 2 && nrow(coordinates) >= tree$n) {
    as_data_matrix(coordinates[seq_len(tree$n), , drop = FALSE], "x$coordinates", call)
  } else {
    stop_clustrust(
      "This fit holds neither its data nor its coordinates, so no groups can be picked from it.",
      hint = "Give `n_clusters` alone, or put the data back as `$data`.", call = call
    )
  }
  tree_choice(tree, native_rows(X, "euclidean"), count, min_size, call)
}

#' Says so if a count falls between merges that share a lambda, since no lambda gives it
#' @param fit A `cvxclust` object whose merges were checked.
#' @param counts Whole numbers that its tree passes through.
#' @noRd
note_tied_merges <- function(fit, counts) {
  n <- fit[["n"]]
  height <- usable_field(fit, "height", are_numbers, size = NROW(fit[["merge"]]))
  counts <- counts[counts < n]
  tied <- counts[which(height[n - counts] == height[n - counts + 1])]
  if (length(tied) > 0) {
    lambda <- height[n - tied[1]]
    ends <- n - c(sum(height < lambda), sum(height <= lambda))
    inform_clustrust(
      "The count fell from ", ends[1], " to ", ends[2], " at one lambda, ", signif(lambda, 4),
      ". The labels for ", format_some(tied), " clusters follow the order of tied merges."
    )
  }
}

#' The names of a fit's rows, or `NULL`
#' @param fit A `cvxclust` object.
#' @noRd
fit_row_names <- function(fit) {
  is_found <- inherits(fit, "found_clusters")
  names <- if (is_found) usable_field(fit, "row_names", is.character) else rownames(fit[["data"]])
  if (length(names) == fit[["n"]]) names
}

#' Says how to get the rest of a tree, or gives `NULL` if it is whole
#' @param fewest Number of clusters at which a fit ended.
#' @noRd
stopped_early_hint <- function(fewest) {
  if (fewest > 1) {
    paste0(
      "The fit ended at ", count_of(fewest, "cluster"), ". For the whole tree, call ",
      "`convex_clusterpath()` without `lambdas`, on connected weights."
    )
  }
}
