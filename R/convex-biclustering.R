#' Exact convex biclustering at chosen penalties
#'
#' Solves the problem of [CBASS()] at each lambda of a grid. Each solve stops when its duality gap,
#' which bounds how far the loss is above its minimum, is at most `gap_tolerance` of the loss.
#'
#' @section Choosing the parameters:
#' Run [CBASS()] first: the gammas in its `summary()` are lambdas on the same scale. Then give a
#' grid around the clustering that you want. The weights are as for [CBASS()].
#'
#' @inheritSection CARP Missing cells
#' @inheritParams CBASS
#' @inheritParams convex_clustering
#' @param lambda_grid Numeric: positive penalties. An unsorted grid is sorted, with a warning.
#' @return A [ConvexBiClustering] object.
#' @examples
#' fit <- convex_biclustering(scale(mtcars), lambda_grid = c(10, 100, 300))
#' summary(fit)
#' clusters(fit, lambda = 300, type = "col")
#' @export
convex_biclustering <- function(X, ..., lambda_grid,
                                row_weights = sparse_rbf_kernel_weights(
                                  k = "auto", phi = "auto", dist.method = "euclidean", p = 2
                                ),
                                col_weights = sparse_rbf_kernel_weights(
                                  k = "auto", phi = "auto", dist.method = "euclidean", p = 2
                                ),
                                X.center.global = TRUE, norm = 2,
                                status = (interactive() && (clustRviz_logger_level() %in%
                                  c("MESSAGE", "WARNING", "ERROR"))),
                                gap_tolerance = NULL) {
  started <- Sys.time()
  call <- current_env()
  check_no_dots(...)
  X <- as_cbass_data(X)
  if (missing(lambda_grid)) {
    stop_wanted(lambda_grid, "one or more numbers above 0", "lambda_grid", call)
  }
  settings <- check_grid_settings(X, lambda_grid, norm, status, gap_tolerance, call)
  problem <- with_log_level(cbass_problem(X, row_weights, col_weights, X.center.global, call))
  log_lines("MESSAGE", "Computing Convex Bi-Clustering Path")
  fit <- fit_grid(problem, settings, started, call, list(
    row_edges = edge_list(problem$weights$row), row_weight_type = problem$weights$row$type,
    col_edges = edge_list(problem$weights$col), col_weight_type = problem$weights$col$type
  ))
  structure(fit, class = "ConvexBiClustering")
}
