#' The named labels of one side of a grid, at the lambda that the user asks for
#' @param fit A `ConvexClustering` or `ConvexBiClustering` object.
#' @param type Any object: the user's name for the side.
#' @inheritParams choose_lambda
#' @noRd
chosen_grid_labels <- function(fit, type, n_clusters, lambda, k, call = caller_env()) {
  check_grid(fit, call)
  type <- check_side(type, call)
  side <- grid_side(fit, type)
  index <- choose_lambda(side, n_clusters, lambda, k, call)
  if (is.null(index) && length(fit$lambda_grid) > 2) {
    stop_clustrust(
      "Give one of `n_clusters` and `lambda`.",
      hint = "`summary()` lists them.", call = call
    )
  }
  labels <- grid_labels(side, index %||% length(fit$lambda_grid))
  stats::setNames(labels, data_names(fit)[[if (type == "row") 1 else 2]])
}

#' Presents one side as the rows of a grid, with the fields that its labels need
#' @inheritParams chosen_grid_labels
#' @inheritParams side_path
#' @noRd
grid_side <- function(fit, side) {
  U <- if (side == "row") fit$U else aperm(fit$U, c(2, 1, 3))
  list(U = U, n = nrow(U), lambda_grid = fit$lambda_grid)
}

#' The lambda that the user asks for, by its value or by its number of clusters
#' @param fit A checked grid, or a list from `grid_side()`.
#' @param n_clusters,lambda,k Any objects.
#' @inheritParams shared_arguments
#' @return An index into the grid, or `NULL` if neither is given.
#' @noRd
choose_lambda <- function(fit, n_clusters, lambda, k = NULL, call = caller_env()) {
  grid <- fit$lambda_grid
  n_clusters <- either_count(n_clusters, k, call)
  if (!is.null(n_clusters) && !is.null(lambda)) {
    stop_clustrust("Give one of `", count_name(k), "` and `lambda`, not both.", call = call)
  }
  if (!is.null(lambda)) {
    gaps <- abs(grid - check_number(lambda, 0, call = call))
    # A lambda that was copied from `summary()` has three digits.
    if (min(gaps) > 0.005 * lambda) {
      wanted <- paste0("on the fit's grid (", format_some(signif(grid, 3), 12), ")")
      stop_wanted(lambda, wanted, "lambda", call)
    }
    which.min(gaps)
  } else if (!is.null(n_clusters)) {
    counts <- grid_counts(fit)
    if (!check_count(n_clusters, 1, arg = count_name(k), call = call) %in% counts) {
      wanted <- paste0("a count that the grid gave (", format_some(unique(counts), 12), ")")
      stop_wanted(n_clusters, wanted, count_name(k), call)
    }
    match(n_clusters, counts)
  }
}

#' The number of clusters at each lambda
#' @inheritParams grid_labels
#' @noRd
grid_counts <- function(fit) {
  vapply(seq_along(fit$lambda_grid), function(index) max(grid_labels(fit, index)), integer(1))
}

#' Numbers the distinct centroids at one lambda, in order of first appearance
#' @param fit A checked grid, or a list from `grid_side()`.
#' @param index Number: an index into the grid.
#' @noRd
grid_labels <- function(fit, index) {
  equal_rows(grid_centroids(fit, index))
}

#' The centroids at one lambda, as a matrix
#' @inheritParams grid_labels
#' @noRd
grid_centroids <- function(fit, index) {
  matrix(fit$U[, , index], fit$n)
}
