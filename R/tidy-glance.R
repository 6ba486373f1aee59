#' @rdname tidiers
#' @export
glance.cvxclust <- function(x, ...) {
  check_no_dots(...)
  info <- fit_info(x)
  last <- function(values) (values %||% NA_real_)[max(1, length(values))]
  new_table(
    nobs = as.integer(x$n), n_clusters = last(info$clusters), n_lambdas = length(info$lambda),
    lambda = last(info$lambda), loss = last(info$loss), converged = all_converged(x)
  )
}

#' @rdname tidiers
#' @export
glance.found_clusters <- function(x, ...) {
  check_no_dots(...)
  table <- cluster_stats(x)
  new_table(
    nobs = as.integer(x$n), n_clusters = nrow(table), separation = min(table$separation),
    n_outliers = sum(table$outliers), min_size = shown_field(x, "min_size"),
    neighbours = shown_field(x, "neighbours"), sampled = shown_field(x, "sampled"),
    approximate = shown_field(x, "approximate")
  )
}

#' Whether every solve of a fit converged, or `NA` if the fit does not say
#' @param fit List.
#' @noRd
all_converged <- function(fit) {
  all(usable_field(fit, "converged", is.logical) %||% NA)
}

#' @rdname tidiers
#' @export
glance.CARP <- function(x, ...) {
  check_no_dots(...)
  path_glance(fit_path(x), all_converged(x))
}

#' @rdname tidiers
#' @export
glance.CBASS <- function(x, ...) {
  check_no_dots(...)
  path <- side_path(x, "row")
  path_glance(path, all_converged(x), n_col_clusters = as.integer(fewest_clusters(path$across)))
}

#' Makes the row of `glance()` for a fit of `CARP()` or `CBASS()`
#' @param path List from `fit_path()` or `side_path()`.
#' @param converged Flag.
#' @param ... More columns.
#' @noRd
path_glance <- function(path, converged, ...) {
  new_table(
    nobs = as.integer(path$n), n_clusters = as.integer(fewest_clusters(path)), ...,
    n_steps = length(path$gamma), gamma = max(path$gamma, 0), converged = converged
  )
}

#' @rdname tidiers
#' @export
glance.ConvexClustering <- function(x, ...) {
  check_no_dots(...)
  grid_glance(x)
}

#' @rdname tidiers
#' @export
glance.ConvexBiClustering <- function(x, ...) {
  check_no_dots(...)
  grid_glance(x, n_col_clusters = min(tidy(x, type = "col")$n_clusters))
}

#' Makes the row of `glance()` for a grid
#' @param fit A fit on a `lambda_grid`.
#' @param ... More columns.
#' @noRd
grid_glance <- function(fit, ...) {
  grid <- tidy(fit)
  new_table(
    nobs = as.integer(fit$n), n_clusters = min(grid$n_clusters), ..., n_lambdas = nrow(grid),
    max_duality_gap = max(grid$duality_gap), converged = all_converged(fit)
  )
}

#' @rdname tidiers
#' @export
glance.ExClust <- function(x, ...) {
  check_no_dots(...)
  x <- as_own_result(x, "exemplars")
  new_table(nobs = as.integer(x@l), n_clusters = length(x@exemplars))
}

#' @rdname tidiers
#' @export
glance.APResult <- function(x, ...) {
  check_no_dots(...)
  x <- as_own_result(x, c("netsim", "p", "it", "converged"))
  new_table(
    nobs = as.integer(x@l), n_clusters = length(x@exemplars), net_similarity = x@netsim,
    preference = stats::median(x@p), iter = as.integer(x@it), converged = x@converged
  )
}

#' @rdname tidiers
#' @export
glance.AggExResult <- function(x, ...) {
  check_no_dots(...)
  x <- as_own_result(x, NULL)
  new_table(nobs = as.integer(x@l), n_clusters = 1L, n_leaves = as.integer(x@maxNoClusters))
}

#' @rdname tidiers
#' @export
glance.kmedians <- function(x, ...) {
  check_no_dots(...)
  labels <- clusters(x)
  new_table(
    nobs = length(labels), n_clusters = length(unique(labels)),
    total_distance = shown_field(x, "total_distance"), iter = shown_field(x, "iter"),
    converged = all_converged(x)
  )
}
