# Each side of a biclustering is read as a CARP path, so that the two share their accessors and
# plots. The path's `across` is the other side, and its centroids come from the fit's `blocks`.

#' Reads the checked path of one side, and adds its `tree`
#' @param fit A `CBASS` object.
#' @param side String: `"row"` or `"col"`.
#' @inheritParams shared_arguments
#' @return List, as from `fit_path()`. Its `slices` also count the clusters `across`.
#' @noRd
side_path <- function(fit, side, call = caller_env()) {
  check_own_fit(fit, call)
  rows <- check_fusion_path(fit, c("row_fusions", "path"), fit$n, call)
  columns <- check_fusion_path(fit, c("col_fusions", "path"), fit$p, call)
  if (!identical(rows$saved_steps, columns$saved_steps)) {
    stop_damaged(fit, "col_fusions", call)
  }
  with_tree <- function(path, noun) c(path, list(tree = path_tree(path, call), noun = noun))
  sides <- list(with_tree(rows, "row"), with_tree(columns, "column"))
  if (side == "col") {
    sides <- rev(sides)
  }
  slices <- joint_slices(path_slices(sides[[1]]), path_slices(sides[[2]]))
  c(sides[[1]], list(across = sides[[2]], blocks = fit[["blocks"]], slices = slices))
}

#' Checks the side that the user names
#' @param type Any object.
#' @inheritParams shared_arguments
#' @noRd
check_side <- function(type, call = caller_env()) {
  check_choice(type, c("row", "col"), partial = TRUE, call = call)
}

#' The names of one side, or `NULL`
#' @inheritParams side_path
#' @noRd
side_names <- function(fit, side) {
  labels <- usable_field(stored_fusions(fit, side), "labels", is.atomic, side_size(fit, side))
  labels %||% data_names(fit)[[if (side == "row") 1 else 2]]
}

#' The number of rows, or of columns
#' @inheritParams side_path
#' @noRd
side_size <- function(fit, side) {
  fit[[if (side == "row") "n" else "p"]]
}

#' The record of one side, as the fit stores it
#' @inheritParams side_path
#' @noRd
stored_fusions <- function(fit, side) {
  .subset2(fit, paste0(side, "_fusions"))
}

#' Merges the slices of both sides, so that there is one for each fusion of either
#' @param own,other Data frames from `path_slices()`.
#' @noRd
joint_slices <- function(own, other) {
  both <- rbind(own, other)
  both <- both[order(both$step, both$gamma), ]
  last <- !duplicated(both$step, fromLast = TRUE)
  step <- both$step[last]
  count <- function(slices) slices$clusters[findInterval(step, slices$step)]
  new_slices(step, cummax(both$gamma)[last], clusters = count(own), across = count(other))
}

#' The centroids of some rows of one side at a saved step, spread out from its blocks
#' @inheritParams saved_centroids
#' @noRd
saved_block_rows <- function(path, saved, rows) {
  block <- if (path$noun == "row") path$blocks[[saved]] else t(path$blocks[[saved]])
  labels <- function(side) cut_tree(side$tree, side$saved_counts[saved])
  block[labels(path)[rows], labels(path$across), drop = FALSE]
}

#' Presents one side as the rows of a `CARP` object, with the fields that plots and centres read
#' @inheritParams side_path
#' @noRd
side_view <- function(fit, side) {
  X <- usable_field(fit, "X", is.matrix)
  p <- side_size(fit, setdiff(c("row", "col"), side))
  c(shifted_units(fit$mean_adjust, p), list(
    X = if (side == "col" && !is.null(X)) t(X) else X, n = side_size(fit, side), p = p,
    X.center = FALSE, X.scale = FALSE,
    rotation_matrix = stored_fusions(fit, side)[["rotation_matrix"]]
  ))
}

#' The slice of a biclustering that the user asks for, perhaps by the count of a named side
#' @param path List from `side_path()`. `n_clusters` and `k` count its own side.
#' @param k_row,k_col Any objects: missing or `NULL` if not given.
#' @inheritParams asked_slice
#' @noRd
asked_bislice <- function(path, percent, k_row, k_col, n_clusters, k, call = caller_env()) {
  has_count <- !is.null(either_count(n_clusters, k, call))
  named <- c("k.row", "k.col")[c(is_given(k_row), is_given(k_col))]
  if (has_count && length(named) > 0) {
    stop_clustrust("Give only one of `", count_name(k), "`, `k.row` and `k.col`.", call = call)
  }
  if (!has_count && is_given(percent) + length(named) != 1) {
    stop_clustrust("Give exactly one of `percent`, `k.row` and `k.col`.", call = call)
  }
  if (length(named) == 0) {
    return(asked_slice(path, percent, n_clusters, k, call))
  }
  count <- if (named == "k.row") k_row else k_col
  is_own <- (named == "k.row") == (path$noun == "row")
  count <- check_cluster_count(count, if (is_own) path else path$across, named, call)
  path$slices[match(TRUE, path$slices[[if (is_own) "clusters" else "across"]] <= count), ]
}
