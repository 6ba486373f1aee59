affinity_metrics <- c(
  euclidean = "squared", standardized_euclidean = "squared", manhattan = "manhattan",
  chebyshev = "maximum", minkowski = "minkowski", cosine = "product"
)

#' The input of [affinity_propagation()], in the form of `similarity_task()`
#' @param x Any object: the user's data or similarities.
#' @inheritParams ap_arguments
#' @noRd
affinity_task <- function(x, settings, scratch, call) {
  if (settings$affinity == "precomputed") {
    return(precomputed_task(x, settings, scratch, call))
  }
  table <- split_columns(x, settings$key, settings$features, call = call)
  data <- as_data_matrix(table$x, "x", call, keep_sparse = TRUE)
  if (!identical(rownames(data), table$names)) {
    rownames(data) <- table$names
  }
  warn_of_unnamed_key(table$x, settings$key, settings$features)
  definition <- affinity_definition(data, settings)
  check_directions(data, definition, "x", call)
  all_rows <- formula_source(definition, data, call)
  all_rows["names"] <- list(table$names)
  list(
    n = nrow(data), data = data,
    recipe = list(
      definition = definition, key = table$key, complete = TRUE, units = physical_units(x)
    ),
    source = function(sel = NULL) select_candidates(all_rows, sel)
  )
}

#' The definition of the similarity that `affinity` names
#' @param data Matrix, base or sparse.
#' @param settings List from `affinity_settings()`.
#' @noRd
affinity_definition <- function(data, settings) {
  metric <- affinity_metrics[[settings$affinity]]
  if (metric == "product") {
    return(list(features = "unit", metric = metric, transform = "shifted", offset = -1))
  }
  divisors <- if (settings$affinity == "standardized_euclidean") column_deviations(data)
  list(
    features = if (is.null(divisors)) "raw" else "divided", divisors = divisors, metric = metric,
    minkowski_power = settings$minkowski_power, transform = "negated", r = 1
  )
}

#' Standard deviations, with 1 for a constant column
#' @param x Matrix, base or sparse.
#' @noRd
column_deviations <- function(x) {
  deviations <- if (is.matrix(x)) {
    apply(x, 2, stats::sd)
  } else {
    stored <- diff(x@p)
    means <- Matrix::colMeans(x)
    x@x <- (x@x - rep(means, stored))^2
    sqrt((Matrix::colSums(x) + (nrow(x) - stored) * means^2) / (nrow(x) - 1))
  }
  unname(replace(deviations, is.na(deviations) | deviations == 0, 1))
}

#' `affinity_task()` for similarities in a matrix, a `dist` object or a file
#' @inheritParams affinity_task
#' @noRd
precomputed_task <- function(x, settings, scratch, call) {
  if (!is.null(settings$key) || !is.null(settings$features)) {
    stop_clustrust("`key` and `features` need data, not precomputed similarities.", call = call)
  }
  if (!missing(x) && rlang::is_string(x)) {
    stored <- hdf5_source(x, scratch, call)
    warn_if_distances(stored, call)
    source <- function(sel = NULL) replace(stored, "sel", list(sel))
    return(list(n = stored$n, path = normalizePath(x), source = source))
  }
  is_dist <- !missing(x) && inherits(x, "dist")
  if (!missing(x)) {
    x <- as_precomputed(x, "x", call)
  }
  all_rows <- matrix_source(x, what = "`x`", call = call, hint = "For data, leave out `affinity`.")
  all_rows["names"] <- list(rownames(x) %||% colnames(x))
  if (!is_dist) {
    warn_if_distances(all_rows, call)
  }
  source <- function(sel = NULL) {
    if (is.null(sel)) all_rows else matrix_source(x[, sel, drop = FALSE], sel, "`x`", call)
  }
  list(n = nrow(x), source = source)
}
