#' Runs the CBASS path
#'
#' @param row_weights,col_weights Lists from `as_fusion_weights()`, for `X` and for its transpose.
#'   The other arguments are those of `solve_carp()`.
#' @return List of `gamma`, `saved_steps` and `converged`; `rows` and `cols`, each with a tree as
#'   from `solve_carp()`; and `blocks`, the centroids of each saved step as a matrix of row clusters
#'   by column clusters.
#' @noRd
solve_cbass <- function(X, missing, row_weights, col_weights, settings, call = caller_env()) {
  problem <- biclustering_problem(X, missing, row_weights, col_weights, settings, call)
  path <- follow_path(problem, call)
  sides <- stats::setNames(path$sides, c("rows", "cols"))
  blocks <- Map(matrix, path$centroids, nrow = sides$rows$saved_counts, byrow = TRUE)
  c(path[c("gamma", "saved_steps", "converged")], sides, list(blocks = blocks))
}

#' Like `solve_lambda_grid()`, with the weights of `solve_cbass()`
#' @inheritParams solve_cbass
#' @inheritParams solve_lambda_grid
#' @noRd
solve_bilambda_grid <- function(X, missing, row_weights, col_weights, lambdas, settings,
                                call = caller_env()) {
  problem <- biclustering_problem(X, missing, row_weights, col_weights, settings, call)
  solve_grid(problem, lambdas, call)
}

#' The arguments are those of `solve_cbass()`.
#' @noRd
biclustering_problem <- function(X, missing, row_weights, col_weights, settings, call) {
  # Each side's edges sum to one over the root of its size, which balances the two penalties.
  balanced <- function(weights) {
    shares <- weights$values / max(weights$values)
    list(keys = weights$keys, values = pmax(shares / (sum(shares) / 2 * sqrt(weights$n)), 1e-300))
  }
  columns <- admm_problem(t(X), NULL, balanced(col_weights), NULL, call)[c("keys", "values")]
  c(admm_problem(X, missing, balanced(row_weights), settings, call), list(columns = columns))
}
