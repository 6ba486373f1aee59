# The fields of paths and grids, for `check_fields()`, grouped by the methods that read them.

size_layout <- expression(n = of_counts(min = 2), p = of_counts(min = 1))

data_layout <- expression(X = of_numbers(c(n, p), missing = TRUE))

units_layout <- expression(
  center_vector = of_numbers(p),
  scale_vector = of_numbers(p),
  scale_vector = all(scale_vector > 0)
)

# `as_merge_tree()` checks `merge`.
path_layout <- expression(
  n = of_counts(1, n, n),
  scale = of_choices(c("original", "log")),
  gamma = of_numbers(NA, 0),
  merge_step = of_counts(NA, 1, length(gamma)),
  merge_step = !is.unsorted(merge_step),
  merge_gamma = of_numbers(length(merge_step), 0),
  saved_steps = of_counts(NA, 0, length(gamma)),
  saved_steps = saved_steps[1] == 0 && !is.unsorted(saved_steps, strictly = TRUE) &&
    max(saved_steps) >= max(merge_step, 0),
  saved_counts = of_counts(length(saved_steps), n - length(merge_step), n),
  saved_counts = !is.unsorted(rev(saved_counts))
)

centroids_layout <- expression(
  path = expression(saved_counts = NULL, centroids = of_numbers(c(sum(saved_counts), p)))
)

grid_layout <- expression(
  lambda_grid = of_numbers(NA, 0),
  lambda_grid = length(lambda_grid) > 0,
  U = of_numbers(c(n, p, length(lambda_grid)))
)

edges_layout <- expression(
  n = of_counts(1, n, n),
  keys = of_counts(c(NA, 2), 1, n),
  values = of_numbers(nrow(keys), 0)
)

#' Refuses a path or a grid that another package or a later release saved, or that is damaged
#' @param fit A `CARP`, `CBASS`, `ConvexClustering` or `ConvexBiClustering` object.
#' @inheritParams shared_arguments
#' @param reads Layout of the fields that the caller reads, beside `n` and `p`.
#' @noRd
check_own_fit <- function(fit, call = caller_env(), reads = NULL) {
  if (is.null(usable_field(fit, "format_version", is_number))) {
    stop_clustrust(
      "This fit was saved by clustRviz, or it is damaged.",
      hint = "Fit its `$X` again.", call = call
    )
  }
  check_fit(fit, c(size_layout, reads), call)
}

#' A fit whose data is a matrix again, if a script has made it a data frame
#' @param fit A path.
#' @noRd
with_data_matrix <- function(fit) {
  frame <- usable_field(fit, "X", of_frame())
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
    Find(of_type(is.character, size), found)
  }
  list(
    names_along(1, fit[["n"]], stored_tree(fit)[["labels"]]),
    names_along(2, fit[["p"]], names(.subset2(fit, "center_vector")))
  )
}
