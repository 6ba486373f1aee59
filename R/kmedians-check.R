#' The model of a fit, which labels new rows. All of it goes to the native code.
#' @inheritParams kmedians_labels
#' @noRd
checked_kmedians_model <- function(fit, call = caller_env()) {
  check_format_version(fit, call)
  field <- function(name, ...) check_field(fit, c("model", name), ..., call = call)
  are_all <- function(x, is_valid) is.list(x) && all(vapply(x, is_valid, TRUE))
  columns <- field("columns", function(x) is.character(x) && length(x) > 0, size = NA)
  field("has_names", rlang::is_bool)
  field("key", rlang::is_string, optional = TRUE)
  are_flags <- function(x) is.logical(x) && !anyNA(x)
  categorical <- field("categorical", are_flags, size = length(columns))
  coded <- sum(categorical)
  measured <- sum(!categorical)
  field("levels", are_all, is.atomic, size = coded)
  if (field("normalization", rlang::is_string, c("no", "l1_norm", "min_max")) == "min_max") {
    field("ranges", are_all, function(x) has_size(x, 2) && are_numbers(x), size = measured)
  }
  field(c("distance", "metric"), rlang::is_string, kmedians_metrics)
  field(c("distance", "minkowski_power"), is_positive)
  field(c("distance", "mismatch_costs"), function(x) is.double(x) && all(x >= 0), size = coded + 1)
  numbers <- field(c("centres", "numbers"), size = c(NA, max(1, measured)), function(x) {
    is.double(x) && are_numbers(x) && nrow(x) > 0
  })
  field(c("centres", "codes"), size = c(nrow(numbers), coded), function(x) {
    is.integer(x) && are_counts(x)
  })
  fit[["model"]]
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
  check_format_version(fit, call)
  if (length(labels) == 0 || !are_indices(labels, count %||% .Machine$integer.max)) {
    stop_damaged(fit, "cluster", call)
  }
  stats::setNames(as.integer(labels), names(given))
}

#' The centres of a fit as a data frame, also after a script has made them a matrix
#' @inheritParams kmedians_labels
#' @noRd
kmedians_centres <- function(fit, call = caller_env()) {
  check_format_version(fit, call)
  is_table <- function(x) (is.matrix(x) && is.atomic(x) && ncol(x) > 0) || is_plain_frame(x)
  as.data.frame(check_field(fit, "centers", is_table, call = call))
}

#' Refuses a fit in which a field that plots read is damaged
#' @inheritParams kmedians_labels
#' @return The fit, with plain labels and centres, invisibly.
#' @noRd
check_kmedians <- function(fit, call = caller_env()) {
  fit$centers <- kmedians_centres(fit, call)
  fit$cluster <- kmedians_labels(fit, call, nrow(fit$centers))
  n <- length(fit$cluster)
  check_field(fit, "size", is.numeric, size = nrow(fit$centers), call = call)
  check_field(fit, "distance", are_numbers, size = n, call = call)
  measured <- !checked_kmedians_model(fit, call)$categorical
  is_finite <- function(column) are_numbers(c(column))
  is_table <- function(x) is_plain_frame(x) && all(vapply(x[measured], is_finite, TRUE))
  check_field(fit, "data", is_table, size = c(n, length(measured)), call = call)
  check_field(fit, "centers", is_table, size = c(NA, length(measured)), call = call)
  invisible(fit)
}
