#' Follows the path of a clustering or a biclustering
#' @inheritParams admm_input
#' @return List of `converged`, `fit_time`, the side `row`, and in a biclustering `col` and
#'   `blocks`, the centroids of each saved step as a matrix of row clusters by column clusters. A
#'   side has its tree (`merge`, `order`, `merge_step`), the `gamma` of each step, and the compact
#'   path (`saved_steps`, `saved_counts`, `v_norms` and, in a clustering, `centroids`).
#' @noRd
solve_path <- function(problem, settings, call) {
  started <- Sys.time()
  input <- admm_input(problem, settings, call)
  input$budget <- min(64e6, memory_budget(call) / 8)
  path <- run_native(
    rust_carp_path, input,
    task = if (settings$status) "Following the path", cells = length(problem$X), call = call
  )
  if (!path$finished) {
    warn_unfinished(path, settings)
  }
  if (path$inexact > 0) {
    warn_step_limit(count_of(path$inexact, "gamma"), settings, "max_inner_iter")
  }
  has_blocks <- length(path$sides) == 2
  solved <- lapply(stats::setNames(path$sides, names(problem$weights)), function(side) {
    side$v_norms <- do.call(cbind, side$v_norms)
    c(side, path[c("gamma", "saved_steps")], list(centroids = if (!has_blocks) path$centroids))
  })
  if (has_blocks) {
    solved$blocks <- Map(matrix, path$centroids, nrow = solved$row$saved_counts, byrow = TRUE)
  }
  c(solved, list(converged = path$finished && path$inexact == 0, fit_time = seconds_since(started)))
}

#' Warns that a path ended short of one cluster, and says why
#' @param path List: the native result.
#' @inheritParams admm_input
#' @noRd
warn_unfinished <- function(path, settings) {
  left <- count_of(utils::tail(path$sides[[1]]$saved_counts, 1), "cluster")
  overflowed <- length(path$gamma) < settings$max_iter && is_near_overflow(path$gamma)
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
is_near_overflow <- function(gamma) {
  max(gamma, 0) > 1e200
}

#' Solves at each lambda, until the duality gap is at most `settings$gap_share` of the loss
#' @param lambdas Double vector: positive and sorted.
#' @inheritParams admm_input
#' @return List of `fit_time`, and of `U`, `loss`, `duality_gap`, `iterations` and `converged`,
#'   which start at lambda 0.
#' @noRd
solve_grid <- function(problem, lambdas, settings, call) {
  started <- Sys.time()
  input <- admm_input(problem, settings, call)
  # `max_iter` is shared evenly, so that the last lambdas are not left without a step.
  share <- max(1L, settings$max_iter %/% length(lambdas))
  input$max_inner_iter <- min(share, settings$max_inner_iter)
  grid <- run_native(
    rust_convex_grid, input, lambdas,
    task = if (settings$status) "Solving each lambda", cells = length(problem$X), call = call
  )
  if (!all(grid$converged)) {
    cap <- if (share < settings$max_inner_iter) "max_iter" else "max_inner_iter"
    warn_step_limit(count_of(sum(!grid$converged), "lambda"), settings, cap, "gap_tolerance")
  }
  list(
    U = array(grid$U, c(dim(problem$X), length(lambdas) + 1)), loss = c(0, grid$loss),
    duality_gap = c(0, grid$duality_gap), iterations = c(0L, as.integer(grid$iterations)),
    converged = c(TRUE, grid$converged), fit_time = seconds_since(started)
  )
}

#' Builds the input of the native solver, unless its state cannot fit in memory
#' @param problem List from `carp_problem()` or `cbass_problem()`.
#' @param settings List: the options of `clustRviz_options()`, `norm` and `status`, with `t`,
#'   `back_track` and `exact` for a path, or `gap_share` for a grid.
#' @inheritParams shared_arguments
#' @noRd
admm_input <- function(problem, settings, call) {
  log_lines("DEBUG", paste(names(settings), "=", settings, collapse = ", "))
  X <- problem$X
  has_columns <- !is.null(problem$weights$col)
  side_input <- function(weights, p) {
    width <- if (p <= 4) 4 else p + 16
    edges <- edge_count(weights)
    check_memory(
      8 * width * (2 * edges + 8 * weights$n) + 400 * edges,
      paste("Clustering", count_of(weights$n, "row"), "with", count_of(edges, "edge")),
      "Use sparser weights, or `convex_clusterpath()`.", call
    )
    values <- if (has_columns) balanced_weights(weights) else weights$values
    list(keys = weights$keys, values = values)
  }
  columns <- if (has_columns) list(columns = side_input(problem$weights$col, nrow(X)))
  rows <- side_input(problem$weights$row, ncol(X))
  c(list(X = X, missing = as.double(problem$missing)), rows, settings, columns)
}

#' Rescales the weights of a side to sum to `1 / sqrt(n)`, which balances the two penalties
#' @inheritParams edge_list
#' @noRd
balanced_weights <- function(weights) {
  shares <- weights$values / max(weights$values)
  pmax(shares / (sum(shares) / 2 * sqrt(weights$n)), 1e-300)
}

#' Warns that some solves ran out of steps
#' @param where String: how many did.
#' @inheritParams admm_input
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
