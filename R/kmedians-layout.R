# The fields that the methods read, for `check_fields()`.

kmedians_layout <- expression(
  size = of_counts(NA),
  cluster = of_counts(sum(size), 1, length(size)),
  cluster = length(cluster) > 0,
  distance = of_numbers(length(cluster)),
  total_distance = of_type(is.numeric),
  iter = of_counts(),
  converged = of_flags(),
  cycled = of_flags(),
  settings = expression(distance_level = rlang::is_string),
  data = of_frame(c(length(cluster), NA)),
  centers = of_frame(c(length(size), ncol(data))),
  model = kmedians_model_layout,
  data = are_finite_columns(data[!model$categorical]),
  centers = are_finite_columns(centers[!model$categorical])
)

kmedians_model_layout <- expression(
  columns = of_type(is.character, ncol(data)),
  has_names = of_flags(),
  key = optional(rlang::is_string),
  categorical = of_flags(ncol(data)),
  levels = of_type(is.list, sum(categorical), function(x) all(vapply(x, is.atomic, TRUE))),
  normalization = of_choices(c("no", "l1_norm", "min_max")),
  ranges = if (normalization == "min_max") {
    of_type(is.list, sum(!categorical), function(x) all(vapply(x, of_numbers(2), TRUE)))
  },
  distance = expression(
    metric = of_choices(kmedians_metrics),
    minkowski_power = is_positive,
    mismatch_costs = of_type(is.double, sum(categorical) + 1, function(x) all(x >= 0))
  ),
  centres = expression(
    numbers = of_numbers(c(length(size), max(1, sum(!categorical)))),
    numbers = is.double(numbers),
    codes = of_counts(c(length(size), sum(categorical))),
    codes = is.integer(codes)
  )
)

#' @param columns Data frame.
#' @noRd
are_finite_columns <- function(columns) {
  all(vapply(columns, function(x) of_numbers(NA)(c(x)), TRUE))
}

#' @param fit A `kmedians` object.
#' @param call Environment: the frame to blame.
#' @noRd
check_kmedians <- function(fit, call = caller_env()) {
  check_format_version(if (is.list(fit)) fit[["format_version"]], call)
  check_fields(fit, kmedians_layout, call)
}
