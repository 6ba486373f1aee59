#' Runs the CARP path
#'
#' @param X Matrix: imputed, centred and scaled.
#' @param missing Numeric: the places of the cells that were imputed.
#' @param weights List from `as_fusion_weights()`.
#' @param settings List: the options of `clustRviz_options()`, with `t`, `norm`, `back_track`,
#'   `exact` and `status`.
#' @inheritParams shared_arguments
#' @return List of the tree (`merge`, `order`, `merge_step`); the `gamma` of each step; the compact
#'   path (`saved_steps`, `saved_counts`, `centroids`, `v_norms`); and `converged`.
#' @noRd
solve_carp <- function(X, missing, weights, settings, call = caller_env()) {
  path <- follow_path(admm_problem(X, missing, weights, settings, call = call), call)
  c(path$sides[[1]], path[names(path) != "sides"])
}

#' @param problem List from `admm_problem()`.
#' @inheritParams shared_arguments
#' @return List with `sides`, which has the tree of the rows, and in biclustering of the columns.
#' @noRd
follow_path <- function(problem, call) {
  problem$budget <- min(64e6, memory_budget(call) / 8)
  path <- run_native(
    rust_carp_path, problem,
    task = if (problem$status) "Following the path", cells = length(problem$X), call = call
  )
  if (!path$finished) {
    warn_unfinished(path, problem)
  }
  if (path$inexact > 0) {
    warn_step_limit(count_of(path$inexact, "gamma"), problem, "max_inner_iter")
  }
  for (side in seq_along(path$sides)) {
    path$sides[[side]]$v_norms <- do.call(cbind, path$sides[[side]]$v_norms)
  }
  path$converged <- path$finished && path$inexact == 0
  path[setdiff(names(path), c("finished", "inexact"))]
}

#' Warns that a path ended short of one cluster, and says why
#' @param path List: the native result.
#' @param settings List, as in `solve_carp()`.
#' @noRd
warn_unfinished <- function(path, settings) {
  left <- count_of(utils::tail(path$sides[[1]]$saved_counts, 1), "cluster")
  overflowed <- length(path$gamma) < settings$max_iter && is_vast(path$gamma)
  limit <- paste0("`max_iter` (", format_count(settings$max_iter), ")")
  or_faster <- if (!settings$back_track) ", or use a larger `t`"
  raise <- paste0("Raise `max_iter` in `clustRviz_options()`", or_faster, ".")
  warn_convergence(
    "The path reached ", if (overflowed) "the largest gamma that a number can hold" else limit,
    " with ", left, " of rows left. It is kept so far.",
    hint = if (overflowed) "Divide `X` by a large power of ten, such as `1e200`." else raise
  )
}

#' Whether the gammas of an unfinished path are so large that the next one will have overflowed
#' @param gamma Numeric, by step.
#' @noRd
is_vast <- function(gamma) {
  max(gamma, 0) > 1e200
}

#' Solves at each lambda, until the duality gap is at most `settings$gap_share` of the loss
#' @param lambdas Double vector: positive and sorted. The other arguments are as in `solve_carp()`.
#' @return List of `U`, `loss`, `duality_gap`, `iterations` and `converged`, starting at lambda 0.
#' @noRd
solve_lambda_grid <- function(X, missing, weights, lambdas, settings, call = caller_env()) {
  solve_grid(admm_problem(X, missing, weights, settings, call), lambdas, call)
}

#' @param problem List from `admm_problem()`. The others are as in `solve_lambda_grid()`.
#' @noRd
solve_grid <- function(problem, lambdas, call) {
  X <- problem$X
  slices <- length(lambdas) + 1
  what <- paste("The centroids of", count_of(slices, "lambda"))
  check_memory(16 * length(X) * slices, what, "Use fewer lambdas.", call)
  # `max_iter` is shared evenly, so that the last lambdas are not left without a step.
  share <- max(1L, problem$max_iter %/% length(lambdas))
  cap <- if (share < problem$max_inner_iter) "max_iter" else "max_inner_iter"
  problem$max_inner_iter <- min(share, problem$max_inner_iter)
  grid <- run_native(
    rust_convex_grid, problem, as.double(lambdas),
    task = if (problem$status) "Solving each lambda", cells = length(X), call = call
  )
  if (!all(grid$converged)) {
    warn_step_limit(count_of(sum(!grid$converged), "lambda"), problem, cap, "gap_tolerance")
  }
  list(
    U = array(grid$U, c(dim(X), slices)), loss = c(0, grid$loss),
    duality_gap = c(0, grid$duality_gap), iterations = c(0L, as.integer(grid$iterations)),
    converged = c(TRUE, grid$converged)
  )
}

#' The arguments are those of `solve_carp()`.
#' @noRd
admm_problem <- function(X, missing, weights, settings, call = caller_env()) {
  width <- if (ncol(X) <= 4) 4 else ncol(X) + 16
  edges <- length(weights$values) / 2
  check_memory(
    8 * width * (2 * edges + 8 * nrow(X)) + 400 * edges,
    paste("Clustering", count_of(nrow(X), "row"), "with", count_of(edges, "edge")),
    "Use sparser weights, or `convex_clusterpath()`.", call
  )
  c(list(X = X, missing = as.double(missing)), weights[c("keys", "values")], settings)
}

#' Warns that some solves ran out of steps
#' @param where String: how many did.
#' @param settings List, as in `solve_carp()`.
#' @param cap String: the option that ended them.
#' @param tolerance String: the argument or option that would have let them end sooner.
#' @noRd
warn_step_limit <- function(where, settings, cap, tolerance = "stopping_threshold") {
  warn_convergence(
    "The solver reached `", cap, "` (", format_count(settings[[cap]]), ") at ", where,
    ". The result is kept.",
    hint = paste0("Raise `", cap, "` in `clustRviz_options()`, or use a larger `", tolerance, "`.")
  )
}
