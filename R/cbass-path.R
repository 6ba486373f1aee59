# One side of a biclustering is presented as a CARP path, so that the two share their accessors and
# plots. Its `across` is the other side, and its centroids come from the fit's `blocks`.

#' The path of one side, with its checked `tree`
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

#' Refuses a biclustering that lacks a matrix of centroids of the right size for a saved step
#' @param fit A `CBASS` object with checked fusions.
#' @inheritParams shared_arguments
#' @noRd
check_fit_blocks <- function(fit, call = caller_env()) {
  check_field(fit, "mean_adjust", is_number, call = call)
  rows <- stored_fusions(fit, "row")$path$saved_counts
  columns <- stored_fusions(fit, "col")$path$saved_counts
  check_field(fit, "blocks", call = call, function(x) {
    is_block <- function(i) has_size(x[[i]], c(rows[i], columns[i])) && are_numbers(x[[i]])
    rlang::is_bare_list(x, length(rows)) && all(vapply(seq_along(rows), is_block, TRUE))
  })
}

#' The names of one side, or `NULL`. The arguments are those of `side_path()`.
#' @noRd
side_names <- function(fit, side) {
  margin <- if (side == "row") 1 else 2
  size <- fit[[c("n", "p")[margin]]]
  usable_field(stored_fusions(fit, side), "labels", is.atomic, size) %||% data_names(fit)[[margin]]
}

#' The record of one side, as the fit holds it. The arguments are those of `side_path()`.
#' @noRd
stored_fusions <- function(fit, side) {
  .subset2(fit, paste0(side, "_fusions"))
}

#' A slice for each fusion of either side
#' @param own,other Data frames from `path_slices()`.
#' @noRd
joint_slices <- function(own, other) {
  both <- rbind(own, other)
  both <- both[order(both$step, both$gamma), ]
  last <- !duplicated(both$step, fromLast = TRUE)
  step <- both$step[last]
  gamma <- cummax(both$gamma)[last]
  count <- function(slices) slices$clusters[findInterval(step, slices$step)]
  list2DF(list(
    step = step, gamma = gamma, percent = gamma / max(gamma, .Machine$double.xmin),
    clusters = count(own), across = count(other)
  ))
}

#' `saved_centroids()` for a list from `side_path()`
#' @inheritParams saved_centroids
#' @noRd
saved_block_rows <- function(path, saved, rows) {
  block <- if (path$noun == "row") path$blocks[[saved]] else t(path$blocks[[saved]])
  labels <- function(side) cut_tree(side$tree, side$saved_counts[saved])
  block[labels(path)[rows], labels(path$across), drop = FALSE]
}

#' The fields of a `CARP` object that plots read. The arguments are those of `side_path()`.
#' @noRd
side_view <- function(fit, side) {
  X <- if (side == "row") fit[["X"]] else t(fit[["X"]])
  list(
    X = X, n = nrow(X), p = ncol(X), X.center = FALSE, X.scale = FALSE,
    center_vector = rep(fit$mean_adjust, ncol(X)), scale_vector = rep(1, ncol(X)),
    rotation_matrix = stored_fusions(fit, side)[["rotation_matrix"]]
  )
}

#' The slice that the user asks for
#' @param path List from `side_path()`.
#' @param percent,k_row,k_col Any objects. Exactly one must be neither missing nor `NULL`.
#' @inheritParams shared_arguments
#' @noRd
choose_bislice <- function(path, percent, k_row, k_col, call = caller_env()) {
  given <- c(is_given(percent), is_given(k_row), is_given(k_col))
  if (sum(given) != 1) {
    stop_clustrust("Give exactly one of `percent`, `k.row` and `k.col`.", call = call)
  }
  if (given[1]) {
    return(choose_slice(path, percent, NULL, call = call))
  }
  k <- if (given[2]) k_row else k_col
  arg <- if (given[2]) "k.row" else "k.col"
  if (given[2] == (path$noun == "row")) {
    return(choose_slice(path, NULL, k, arg, call))
  }
  path$slices[match(TRUE, path$slices$across <= check_cluster_count(k, path$across, arg, call)), ]
}

#' `choose_bislice()` for a count that may also be given, for the path's own side, under either name
#' @param n_clusters,k Any objects. The other arguments are those of `choose_bislice()`.
#' @noRd
asked_bislice <- function(path, percent, k_row, k_col, n_clusters, k, call = caller_env()) {
  count <- either_count(n_clusters, k, call)
  if (is.null(count)) {
    return(choose_bislice(path, percent, k_row, k_col, call))
  }
  if (is_given(k_row) || is_given(k_col)) {
    stop_clustrust("Give only one of `", count_name(k), "`, `k.row` and `k.col`.", call = call)
  }
  asked_slice(path, percent, n_clusters, k, call)
}

#' The labels of both sides at a slice, and the centre of each block
#' @param fit List from `side_view()`.
#' @param path List from `side_path()`.
#' @param slice List from `choose_bislice()`.
#' @param refit Flag.
#' @return List of the labels of the `rows` and `columns`, and the blocks' `centres` in the data's
#'   units.
#' @noRd
block_centres <- function(fit, path, slice, refit) {
  rows <- path_labels(path, slice$clusters)
  columns <- path_labels(path$across, slice$across)
  shift <- fit$center_vector[1]
  across_columns <- function(U) t(group_means(t(U), columns))
  if (refit) {
    total <- function(X) unname(t(rowsum(t(rowsum(X, rows, na.rm = TRUE)), columns)))
    centres <- total(fit$X) / total(1 - is.na(fit$X))
    unseen <- is.na(centres)
    if (any(unseen)) {
      centres[unseen] <- across_columns(group_means(saved_centroids(path, 1), rows))[unseen] + shift
    }
  } else {
    centres <- across_columns(slice_centroids(path, slice$step, rows)) + shift
  }
  list(rows = rows, columns = columns, centres = centres)
}
