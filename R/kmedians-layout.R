# The fields of a `kmedians` fit, for `check_fields()`, grouped by the methods that read them.

# All of this crosses into Rust.
kmedians_model_layout <- expression(
  columns = of_type(is.character, NA, function(x) length(x) > 0),
  has_names = of_flags(),
  key = optional(rlang::is_string),
  categorical = of_flags(length(columns)),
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
    numbers = of_numbers(c(NA, max(1, sum(!categorical)))),
    numbers = is.double(numbers) && nrow(numbers) > 0,
    codes = of_counts(c(nrow(numbers), sum(categorical))),
    codes = is.integer(codes)
  )
)

kmedians_picture_layout <- expression(
  cluster = NULL,
  size = of_type(is.numeric, count),
  distance = of_numbers(length(cluster)),
  model = kmedians_model_layout,
  data = of_frame(c(length(cluster), length(model$columns))),
  centers = of_frame(c(count, ncol(data))),
  data = are_finite_columns(data[!model$categorical]),
  centers = are_finite_columns(centers[!model$categorical])
)

#' Whether every column holds finite numbers
#' @param columns Data frame.
#' @noRd
are_finite_columns <- function(columns) {
  all(vapply(columns, function(x) of_numbers(NA)(c(x)), TRUE))
}

#' The labels of a fit as named integers, also after a script has made them a factor or text
#' @param fit A `kmedians` object.
#' @inheritParams shared_arguments
#' @param count Number of clusters that the labels must lie within, or `NULL` for any.
#' @noRd
kmedians_labels <- function(fit, call = caller_env(), count = NULL) {
  given <- usable_field(fit, "cluster", is.atomic)
  labels <- given
  if (is.factor(given) || is.character(given)) {
    numbers <- text_as_numbers(as.character(given))
    # Levels that were given names keep the order of the clusters. Other text has lost it.
    labels <- if (anyNA(numbers) && is.factor(given)) as.integer(given) else numbers
  }
  check_fit(fit, expression(), call)
  layout <- expression(cluster = of_counts(NA, 1, count), cluster = length(cluster) > 0)
  layout <- given_that(layout, count = count %||% .Machine$integer.max)
  check_fields(list(cluster = labels), layout, call, "kmedians")
  stats::setNames(as.integer(labels), names(given))
}

#' The centres of a fit as a data frame, also after a script has made them a matrix
#' @inheritParams kmedians_labels
#' @noRd
kmedians_centres <- function(fit, call = caller_env()) {
  is_table <- function(x) (is.matrix(x) && is.atomic(x) && ncol(x) > 0) || of_frame()(x)
  check_fit(fit, given_that(expression(centers = is_table), is_table = is_table), call)
  as.data.frame(fit[["centers"]])
}

#' Refuses a fit in which a field that plots read is damaged
#' @inheritParams kmedians_labels
#' @return The fit, with plain labels and centres, invisibly.
#' @noRd
check_kmedians <- function(fit, call = caller_env()) {
  fit$centers <- kmedians_centres(fit, call)
  fit$cluster <- kmedians_labels(fit, call, nrow(fit$centers))
  check_fields(fit, given_that(kmedians_picture_layout, count = nrow(fit$centers)), call)
  invisible(fit)
}
