#' The named labels of a `CARP` fit at the user's count or share, or picked if there is neither
#' @param fit A `CARP` object.
#' @param min_size Any object: the user's, or `NULL`.
#' @inheritParams asked_slice
#' @noRd
carp_labels <- function(fit, path, percent, n_clusters, k, min_size, call = caller_env()) {
  count <- either_count(n_clusters, k, call)
  named <- function(labels) stats::setNames(labels, data_names(fit)[[1]])
  if (is.null(min_size) && !is.null(count %||% percent)) {
    return(named(path_labels(path, asked_slice(path, percent, n_clusters, k, call)$clusters)))
  }
  if (!is.null(percent)) {
    stop_clustrust("Give `min_size` with a count or alone, not with `percent`.", call = call)
  }
  check_whole_tree(cut_short_hint(path), min_size, call)
  check_fit_centroids(fit, call)
  count <- if (!is.null(count)) check_cluster_count(count, path, count_name(k), call)
  X <- as_data_matrix(saved_centroids(path, 1), "x$path$centroids", call)
  named(tree_choice(path$tree, native_rows(X, "euclidean"), count, min_size, call))
}

#' The named labels of one side of a `CBASS` fit, at the slice that the user asks for
#' @param fit A `CBASS` object.
#' @param type Any object: the user's.
#' @param ... The user's choice of a slice, as for `asked_bislice()`.
#' @inheritParams shared_arguments
#' @noRd
side_labels <- function(fit, type, ..., call = caller_env()) {
  side <- check_side(type, call)
  path <- side_path(fit, side, call)
  slice <- asked_bislice(path, ..., call = call)
  stats::setNames(path_labels(path, slice$clusters), side_names(fit, side))
}

#' The centres of a `CARP` fit, at the slice that the user asks for
#' @param refit Any object: the user's.
#' @inheritParams carp_labels
#' @return List from `cluster_centres()`.
#' @noRd
chosen_centres <- function(fit, percent, n_clusters, k, refit, call = caller_env()) {
  refit <- check_flag(refit, call = call)
  fit <- with_data_matrix(fit)
  path <- fit_path(fit, call)
  if (refit) check_fit_data(fit, call)
  # Means need the path's centroids only for a cluster that has no observed cell in a column.
  if (!refit || anyNA(fit$X)) {
    check_fit_units(fit, call)
    check_fit_centroids(fit, call)
  }
  cluster_centres(fit, path, asked_slice(path, percent, n_clusters, k, call), refit)
}

#' The centres of the blocks of a `CBASS` fit, at the slice that the user asks for
#' @inheritParams side_labels
#' @inheritParams chosen_centres
#' @return List from `cluster_centres()`.
#' @noRd
chosen_blocks <- function(fit, refit, ..., call = caller_env()) {
  fit <- with_data_matrix(fit)
  path <- side_path(fit, "row", call)
  check_fit_data(fit, call)
  check_fit_blocks(fit, call)
  slice <- asked_bislice(path, ..., call = call)
  cluster_centres(side_view(fit, "row"), path, slice, check_flag(refit, call = call))
}

#' The clusters at a slice, with the centre of each cluster or, in a biclustering, of each block
#' @param fit A `CARP` object, or a list from `side_view()`.
#' @param path List from `fit_path()` or `side_path()`.
#' @param slice A row of `path_slices()`.
#' @param refit Flag: take means of the data, in place of the path's centroids?
#' @return List of the `labels` of the rows and of the `columns`, and the `centres` in the data's
#'   units, as row clusters by column clusters. In a clustering, each column is alone.
#' @noRd
cluster_centres <- function(fit, path, slice, refit) {
  labels <- path_labels(path, slice$clusters)
  has_blocks <- !is.null(path$across)
  columns <- if (has_blocks) path_labels(path$across, slice$across) else seq_len(fit$p)
  pool_columns <- function(U, pool) if (has_blocks) t(pool(t(U), columns)) else U
  from_centroids <- function(U) {
    units <- lapply(fit[c("center_vector", "scale_vector")], `[`, !duplicated(columns))
    to_data_units(pool_columns(U, group_means), units)
  }
  if (refit) {
    total <- function(X) unname(pool_columns(rowsum(X, labels, na.rm = TRUE), rowsum))
    centres <- total(fit$X) / total(1 - is.na(fit$X))
    # Where no cell was observed, the imputed ones stand in. The path starts from them.
    unseen <- is.na(centres)
    if (any(unseen)) {
      centres[unseen] <- from_centroids(group_means(saved_centroids(path, 1), labels))[unseen]
    }
  } else {
    centres <- from_centroids(slice_centroids(path, slice$step, labels))
  }
  colnames(centres) <- if (!has_blocks) data_names(fit)[[2]]
  list(labels = labels, columns = columns, centres = centres)
}
