# The fields that the methods read, for `check_fields()`.

admm_layout <- expression(
  n = of_counts(min = 2),
  p = of_counts(min = 1),
  X = of_numbers(c(n, p), missing = TRUE),
  M = of_numbers(c(n, p), min = if (anyNA(X)) 0 else 1, max = 1),
  norm = of_counts(1, 1, 2),
  fit_time = optional(is_seconds),
  time = optional(is_seconds)
)

columns_layout <- expression(
  X.center = of_flags(),
  X.scale = of_flags(),
  center_vector = of_numbers(p),
  scale_vector = of_numbers(p),
  scale_vector = all(scale_vector > 0),
  weight_type = is_weight_type
)

algorithm_layout <- expression(
  X = !is.null(rownames(X)),
  alg.type = rlang::is_string,
  back_track = of_flags(),
  exact = of_flags(),
  t = is_number,
  converged = of_flags()
)

# `as_merge_tree()` checks `merge`. `p` is the width of the centroids, if the path holds them.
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
  saved_counts = !is.unsorted(rev(saved_counts)),
  centroids = if (!is.null(p)) of_numbers(c(sum(saved_counts), p))
)

carp_layout <- expression(rotation_matrix = of_numbers(c(p, NA)), path = path_layout)

grid_layout <- expression(
  lambda_grid = of_numbers(NA, 0),
  lambda_grid = length(lambda_grid) > 1,
  U = of_numbers(c(n, p, length(lambda_grid))),
  loss = of_type(is.numeric, length(lambda_grid)),
  duality_gap = of_type(is.numeric, length(lambda_grid)),
  converged = of_flags(length(lambda_grid))
)

# Only the fields that are made on demand read the edges, which can be most of a fit.
edges_layout <- expression(
  n = of_counts(1, n, n),
  keys = of_counts(c(NA, 2), 1, n),
  values = of_numbers(nrow(keys), 0)
)

#' Refuses a path or a grid that is damaged, or that another package or a later release saved
#' @param fit A `CARP`, `CBASS`, `ConvexClustering` or `ConvexBiClustering` object.
#' @param call Environment: the frame to blame.
#' @param more Layout of the other fields that the caller reads.
#' @noRd
check_own_fit <- function(fit, call = caller_env(), more = NULL) {
  version <- if (is.list(fit)) fit[["format_version"]]
  check_format_version(version, call)
  if (!identical(version, 1L)) {
    stop_clustrust(
      "This fit was saved by clustRviz, or it is damaged.",
      hint = "Fit its `$X` again.", call = call
    )
  }
  layouts <- list(
    CARP = c(columns_layout, algorithm_layout, carp_layout),
    CBASS = c(shift_layout, algorithm_layout, cbass_layout),
    ConvexClustering = c(columns_layout, grid_layout),
    ConvexBiClustering = c(shift_layout, grid_layout, bigrid_layout)
  )
  own <- layouts[[intersect(class(fit), names(layouts))[1]]]
  check_fields(fit, c(admm_layout, own, more), call)
}
