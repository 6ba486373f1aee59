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
    return(stats::setNames(cvxclust_choice(fit, tree, count, min_size, call), fit_row_names(fit)))
  }
  note_tied_merges(fit, count)
  stats::setNames(cut_tree(tree, count), fit_row_names(fit))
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

#' How to get the rest of a tree, or `NULL` if it is whole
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
