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
  lambdas <- with_log_level(check_lambda_grid(lambda_grid, call))
  settings <- grid_settings(norm, status, gap_tolerance, call)
  problem <- with_log_level(cbass_problem(X, row_weights, col_weights, X.center.global, call))

  log_lines("MESSAGE", "Computing Convex Bi-Clustering Path")
  log_settings(settings)
  solving <- Sys.time()
  solved <- with_log_level(solve_bilambda_grid(
    problem$X, problem$missing, problem$row, problem$col, lambdas, settings, call
  ))
  fit_time <- seconds_since(solving)
  log_grid(lambdas, solved)

  log_lines("MESSAGE", "Post-processing")
  U <- solved$U + problem$fields$mean_adjust
  dimnames(U) <- grid_dimnames(X, lambdas)
  edges <- c("keys", "values", "n")
  fit <- c(
    problem$fields,
    list(
      U = U, norm = settings$norm, lambda_grid = c(0, lambdas),
      row_edges = problem$row[edges], row_weight_type = problem$row$type,
      col_edges = problem$col[edges], col_weight_type = problem$col$type
    ),
    solved[c("loss", "duality_gap", "iterations", "converged")],
    list(fit_time = fit_time, time = seconds_since(started), format_version = 1L)
  )
  structure(fit, class = "ConvexBiClustering")
}
