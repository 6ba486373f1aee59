# Checks of the fields of paths and grids. `check_own_fit()` comes first, because the others trust
# the fit's `n` and `p`.

#' Refuses a path or a grid that another package or a later release saved, or that has no size
#' @param fit A `CARP`, `CBASS`, `ConvexClustering` or `ConvexBiClustering` object.
#' @inheritParams shared_arguments
#' @noRd
check_own_fit <- function(fit, call = caller_env()) {
  if (is.null(usable_field(fit, "format_version", is_number))) {
    stop_clustrust(
      "This fit was saved by clustRviz, or it is damaged.",
      hint = "Fit its `$X` again.", call = call
    )
  }
  check_format_version(fit, call)
  check_field(fit, "n", is_count, min = 2, call = call)
  check_field(fit, "p", is_count, min = 1, call = call)
}

#' Reads the checked fusions of one side. `as_merge_tree()` checks their `merge`.
#' @inheritParams check_own_fit
#' @param where Character: the field that holds them, as for `check_field()`.
#' @param n Number of the rows or columns that fuse.
#' @return List from `new_fusion_path()`.
#' @noRd
check_fusion_path <- function(fit, where, n, call = caller_env()) {
  field <- function(name, ...) check_field(fit, c(where, name), ..., call = call)
  field("n", is_count, n, n)
  field("scale", rlang::is_string, c("original", "log"))
  steps <- length(field("gamma", are_numbers, min = 0, size = NA))
  merges <- field("merge_step", function(x) are_indices(x, steps) && !is.unsorted(x))
  field("merge_gamma", are_numbers, min = 0, size = length(merges))
  saved <- field("saved_steps", size = NA, function(x) {
    are_counts(x, 0, steps) && x[1] == 0 && !is.unsorted(x, strictly = TRUE) &&
      max(x) >= max(merges, 0)
  })
  field("saved_counts", size = length(saved), function(x) {
    are_counts(x, n - length(merges), n) && !is.unsorted(rev(x))
  })
  field(NULL, is.list)
}

#' Refuses a fit if the weighted pairs of one side are damaged
#' @inheritParams check_fusion_path
#' @noRd
check_fit_edges <- function(fit, where, n, call = caller_env()) {
  check_field(fit, c(where, "n"), is_count, n, n, call = call)
  keys <- check_field(fit, c(where, "keys"), are_counts, 1, n, size = c(NA, 2), call = call)
  check_field(fit, c(where, "values"), are_numbers, min = 0, size = nrow(keys), call = call)
}

#' Refuses a fit if the principal axes of one side are damaged. It may have none.
#' @inheritParams check_fusion_path
#' @param p Number of values in each centroid of that side.
#' @noRd
check_fit_rotation <- function(fit, where, p, call = caller_env()) {
  check_field(fit, where, are_numbers, size = c(p, NA), optional = TRUE, call = call)
}

#' Refuses a fit whose data is damaged
#' @inheritParams check_own_fit
#' @noRd
check_fit_data <- function(fit, call = caller_env()) {
  check_field(fit, "X", are_numbers, missing = TRUE, size = c(fit$n, fit$p), call = call)
}

#' Refuses a fit if the centres or scales of its columns are damaged
#' @inheritParams check_own_fit
#' @noRd
check_fit_units <- function(fit, call = caller_env()) {
  check_field(fit, "center_vector", are_numbers, size = fit$p, call = call)
  are_scales <- function(x) are_numbers(x) && all(x > 0)
  check_field(fit, "scale_vector", are_scales, size = fit$p, call = call)
}

#' Refuses a path whose saved centroids are damaged
#' @param fit A `CARP` object with checked fusions.
#' @inheritParams shared_arguments
#' @noRd
check_fit_centroids <- function(fit, call = caller_env()) {
  size <- c(sum(fit$path$saved_counts), fit$p)
  check_field(fit, c("path", "centroids"), are_numbers, size = size, call = call)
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

#' Refuses a grid whose centroids or lambdas are damaged
#' @param fit A fit on a `lambda_grid`.
#' @inheritParams shared_arguments
#' @noRd
check_grid <- function(fit, call = caller_env()) {
  check_own_fit(fit, call)
  is_grid <- function(x) length(x) > 0 && are_numbers(x, min = 0)
  grid <- check_field(fit, "lambda_grid", is_grid, size = NA, call = call)
  check_field(fit, "U", are_numbers, size = c(fit$n, fit$p, length(grid)), call = call)
}

#' A fit whose data is a matrix again, if a script has made it a data frame
#' @param fit A path.
#' @noRd
with_data_matrix <- function(fit) {
  frame <- usable_field(fit, "X", is_plain_frame)
  if (!is.null(frame)) {
    fit$X <- as.matrix(plain_numbers(frame))
  }
  fit
}

#' The names of the rows and the columns of a path or a grid, each `NULL` if it has none
#'
#' People drop the data to save room, so names are also taken from where else the fit has them.
#'
#' @param fit A checked path or grid.
#' @noRd
data_names <- function(fit) {
  holders <- list(.subset2(fit, "X"), .subset2(fit, "U"))
  names_along <- function(margin, size, spare) {
    found <- c(lapply(holders, function(x) dimnames(x)[margin][[1]]), list(spare))
    Find(function(x) is.character(x) && has_size(x, size), found)
  }
  list(
    names_along(1, fit[["n"]], stored_tree(fit)[["labels"]]),
    names_along(2, fit[["p"]], names(.subset2(fit, "center_vector")))
  )
}

#' Whether a path or a grid fuses columns as well as rows
#' @inheritParams check_own_fit
#' @noRd
is_biclustering <- function(fit) {
  inherits(fit, c("CBASS", "ConvexBiClustering"))
}
