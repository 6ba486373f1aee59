#' The form of [convex_clustering()] that takes a `lambda_grid`
#' @param X,lambda_grid,weights,center,scale,norm,impute_func,status,gap_tolerance Any objects, as
#'   for [convex_clustering()].
#' @inheritParams shared_arguments
#' @noRd
cluster_on_grid <- function(X, lambda_grid, weights, center, scale, norm, impute_func, status,
                            gap_tolerance, call = caller_env()) {
  started <- Sys.time()
  X <- as_carp_data(X, call)
  settings <- check_grid_settings(X, lambda_grid, norm, status, gap_tolerance, call)
  problem <- with_log_level(carp_problem(X, weights, center, scale, impute_func, call))
  log_lines("MESSAGE", "Computing Convex Clustering Solutions")
  structure(fit_grid(problem, settings, started, call), class = "ConvexClustering")
}

#' Solves a clustering or a biclustering at each lambda, and gives the fields of its result
#' @inheritParams admm_input
#' @param settings List from `check_grid_settings()`.
#' @param started Time at which the user's call began.
#' @param side_fields List: the fields that a biclustering has for its two sides.
#' @noRd
fit_grid <- function(problem, settings, started, call, side_fields = NULL) {
  lambdas <- settings$lambdas
  solved <- with_log_level(solve_grid(problem, lambdas, settings$solver, call))
  log_lines(
    "INFO", "Lambda = ", signif(lambdas, 4), ": iterations = ", solved$iterations[-1],
    ", duality gap = ", signif(solved$duality_gap[-1], 3)
  )

  log_lines("MESSAGE", "Post-processing")
  X <- problem$fields$X
  U <- to_data_units(solved$U, problem$units)
  dimnames(U) <- list(rownames(X), colnames(X), paste0("Lambda_", c(0, seq_along(lambdas))))
  c(
    problem$fields, list(U = U, norm = settings$solver$norm, lambda_grid = c(0, lambdas)),
    side_fields, solved[c("loss", "duality_gap", "iterations", "converged", "fit_time")],
    list(time = seconds_since(started), format_version = 1L)
  )
}

#' Checks the settings of a grid, and that its centroids fit in memory
#' @param X Matrix: the data.
#' @inheritParams cluster_on_grid
#' @return List of the sorted `lambdas`, and the settings of the `solver`.
#' @noRd
check_grid_settings <- function(X, lambda_grid, norm, status, gap_tolerance, call) {
  lambdas <- with_log_level(check_lambda_grid(lambda_grid, call))
  options <- clustRviz_options()
  # `stopping_threshold` bounds a squared change, so its root is on the scale of the gap.
  gap_share <- if (is.null(gap_tolerance)) {
    sqrt(options$stopping_threshold) / 10
  } else {
    check_number(gap_tolerance, above = 0, below = 1, call = call)
  }
  status <- check_flag(status, call = call)
  solver <- c(options, norm = check_norm(norm, call), status = status, gap_share = gap_share)
  # The solver's array is copied once, on its way to the data's units.
  check_memory(
    16 * length(X) * (length(lambdas) + 1),
    paste("Saving", count_of(nrow(X), "centroid"), "at", count_of(length(lambdas), "lambda")),
    "Use a shorter `lambda_grid`.", call
  )
  list(lambdas = lambdas, solver = solver)
}

#' Checks the penalties of a grid, and sorts them
#' @inheritParams cluster_on_grid
#' @noRd
check_lambda_grid <- function(lambda_grid, call) {
  lambdas <- check_non_negative(lambda_grid, call = call)
  if (length(lambdas) == 0 || min(lambdas) == 0) {
    stop_clustrust(
      "`lambda_grid` must hold one or more numbers, all above 0.",
      hint = "The solution at 0, which is the data, is always added.", call = call
    )
  }
  if (is.unsorted(lambdas)) {
    warn_clustrust("`lambda_grid` is unsorted. The result has it in increasing order.")
  }
  sort(lambdas)
}
