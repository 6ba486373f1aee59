#' Exact solutions of convex clustering
#'
#' With a `lambda_grid`, [convex_clustering()] returns a list of class `ConvexClustering`. It is
#' plain R data, so [saveRDS()] keeps all of it.
#'
#' @section Fields:
#' * `lambda_grid`: the penalties, after a leading 0.
#' * `U`: the centroids in the data's units, as an array of rows by columns by lambdas. Rows of one
#'   cluster are exactly equal.
#' * `loss`, `duality_gap`: for each lambda, the loss on the centred and scaled data, and a bound on
#'   how far that is above the minimum.
#' * `iterations`, `converged`: for each lambda, the steps taken, and `FALSE` if it ended at a cap
#'   of [clustRviz_options()].
#' * `X`, `M`, `n`, `p`, `norm`, `weights`, `weight_type`, `D`, `edges`, `X.center`, `X.scale`,
#'   `center_vector`, `scale_vector`, `fit_time`, `time`, `format_version`: as in a
#'   [`CARP`][CARP-result] object.
#'
#' @section Choosing the parameters:
#' `summary()` lists the clusters at each lambda. Give `clusters()` or `plot()` one of its lambdas,
#' or one of its counts. If the count that you want is not there, add lambdas between its
#' neighbours.
#'
#' @param x,object,obj A `ConvexClustering` object.
#' @param n_clusters,k Whole number, under either name: use the first lambda that gives this many
#'   clusters.
#' @param lambda Number: one of `lambda_grid`, in place of `n_clusters`. `clusters()` needs neither
#'   if the grid had one lambda, and without them `plot()` draws the whole grid.
#' @param axis Two strings: column names, or principal components from `"PC1"` to `"PC4"`.
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `clusters()` returns integer labels in order of first appearance, and `plot()` a ggplot
#'   object of the centroids' paths. `summary()` returns a list whose `clusterings` is a data frame
#'   of `lambda`, `clusters`, `loss`, `duality_gap` and `sizes`. `print()` returns its argument,
#'   invisibly.
#' @examples
#' fit <- convex_clustering(USArrests, lambda_grid = 2^(-3:3), X.scale = TRUE)
#' summary(fit)
#' table(clusters(fit, lambda = 4))
#' plot(fit, lambda = 4)
#' @name ConvexClustering
NULL

#' @rdname ConvexClustering
#' @export
print.ConvexClustering <- function(x, ...) {
  writeLines(describe_grid(x))
  invisible(x)
}

#' @param fit A `ConvexClustering` object.
#' @inheritParams shared_arguments
#' @param describe_data Function of the fit, which gives the lines about its problem.
#' @noRd
describe_grid <- function(fit, call = caller_env(), describe_data = describe_problem) {
  check_own_fit(fit, call)
  check_field(fit, "lambda_grid", are_numbers, size = NA, call = call)
  gap <- max(by_lambda(fit, "duality_gap") / pmax(by_lambda(fit, "loss"), .Machine$double.xmin), 0)
  unfinished <- sum(usable_field(fit, "converged", is.logical) %in% FALSE)
  c(
    "Convex Clustering Fit Summary", "=============================", "",
    field_line("Algorithm:", paste0("ADMM [L", shown_field(fit, "norm"), "]")),
    field_line("Grid:", paste(length(fit$lambda_grid), "values of lambda.")),
    field_line("Largest Duality Gap:", paste(format(gap, digits = 2), "of the loss")),
    if (unfinished > 0) field_line("Unfinished:", count_of(unfinished, "lambda")),
    describe_data(fit)
  )
}

#' A field with a number for each lambda, or `NA`s if the fit does not have it
#' @param fit A fit on a `lambda_grid`.
#' @param name String: the field.
#' @noRd
by_lambda <- function(fit, name) {
  count <- length(fit$lambda_grid)
  usable_field(fit, name, is.numeric, size = count) %||% rep(NA_real_, count)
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

#' @rdname ConvexClustering
#' @export
summary.ConvexClustering <- function(object, ...) {
  check_no_dots(...)
  check_grid(object)
  header <- describe_grid(object)
  labels <- lapply(seq_along(object$lambda_grid), grid_labels, fit = object)
  clusterings <- data.frame(
    lambda = object$lambda_grid, clusters = vapply(labels, max, integer(1)),
    loss = by_lambda(object, "loss"), duality_gap = by_lambda(object, "duality_gap"),
    sizes = vapply(lapply(labels, tabulate), format_sizes, "")
  )
  structure(list(header = header, clusterings = clusterings), class = "summary.ConvexClustering")
}

#' @export
print.summary.ConvexClustering <- function(x, ...) {
  write_summary(x)
}

#' @rdname ConvexClustering
#' @export
plot.ConvexClustering <- function(x, ..., axis = c("PC1", "PC2"), n_clusters = NULL,
                                  lambda = NULL, k = NULL) {
  check_no_dots(...)
  check_grid(x)
  check_fit_units(x)
  place <- choose_lambda(x, n_clusters, lambda, k)
  x$X <- matrix(nrow = x$n, ncol = x$p, dimnames = data_names(x))
  picture <- grid_picture(x, place, axis)
  draw_routes(picture)
}

#' The lambda that the user asks for, by its value or by its number of clusters
#' @param fit A `ConvexClustering` object.
#' @param n_clusters,lambda,k Any objects.
#' @inheritParams shared_arguments
#' @return A place in the grid, or `NULL` if neither is given.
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
    counts <- vapply(seq_along(grid), function(place) max(grid_labels(fit, place)), integer(1))
    if (!check_count(n_clusters, 1, arg = count_name(k), call = call) %in% counts) {
      wanted <- paste0("a count that the grid gave (", format_some(unique(counts), 12), ")")
      stop_wanted(n_clusters, wanted, count_name(k), call)
    }
    match(n_clusters, counts)
  }
}

#' Numbers the distinct centroids at one lambda, in order of first appearance
#' @param fit A `ConvexClustering` object.
#' @param place Number: a place in the grid.
#' @noRd
grid_labels <- function(fit, place) {
  equal_rows(grid_centroids(fit, place))
}

#' The centroids at one lambda, as a matrix. The arguments are those of `grid_labels()`.
#' @noRd
grid_centroids <- function(fit, place) {
  matrix(fit$U[, , place], fit$n)
}

#' @rdname ConvexClustering
#' @export
clusters.ConvexClustering <- function(obj, n_clusters = NULL, ..., lambda = NULL, k = NULL) {
  check_no_dots(...)
  check_grid(obj)
  labels <- chosen_grid_labels(obj, n_clusters, lambda, k)
  stats::setNames(labels, data_names(obj)[[1]])
}

#' The labels at the lambda that the user asks for. The arguments are those of `choose_lambda()`.
#' @noRd
chosen_grid_labels <- function(fit, n_clusters, lambda, k, call = caller_env()) {
  place <- choose_lambda(fit, n_clusters, lambda, k, call)
  if (is.null(place) && length(fit$lambda_grid) > 2) {
    stop_clustrust(
      "Give one of `n_clusters` and `lambda`.",
      hint = "`summary()` lists them.", call = call
    )
  }
  grid_labels(fit, place %||% length(fit$lambda_grid))
}
