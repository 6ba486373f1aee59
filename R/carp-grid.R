#' The form of [convex_clustering()] that takes a `lambda_grid`, with its arguments
#' @inheritParams shared_arguments
#' @noRd
fit_lambda_grid <- function(X, lambda_grid, weights, center, scale, norm, impute_func, status,
                            gap_tolerance, call = caller_env()) {
  started <- Sys.time()
  X <- as_carp_data(X, call)
  lambdas <- with_log_level(check_lambda_grid(lambda_grid, call))
  settings <- grid_settings(norm, status, gap_tolerance, call)
  # The solver's array is copied once, on its way to the data's units.
  check_memory(
    16 * length(X) * (length(lambdas) + 1),
    paste("Saving", count_of(nrow(X), "centroid"), "at", count_of(length(lambdas), "lambda")),
    "Use a shorter `lambda_grid`.", call
  )
  problem <- with_log_level(carp_problem(X, weights, center, scale, impute_func, call))

  log_lines("MESSAGE", "Computing Convex Clustering Solutions")
  log_settings(settings)
  solving <- Sys.time()
  solved <- with_log_level(
    solve_lambda_grid(problem$X, problem$missing, problem$weights, lambdas, settings, call)
  )
  fit_time <- seconds_since(solving)
  log_grid(lambdas, solved)

  log_lines("MESSAGE", "Post-processing")
  U <- to_data_units(solved$U, problem$fields)
  dimnames(U) <- grid_dimnames(X, lambdas)
  fit <- c(
    problem$fields,
    list(U = U, norm = settings$norm, lambda_grid = c(0, lambdas)),
    solved[c("loss", "duality_gap", "iterations", "converged")],
    list(fit_time = fit_time, time = seconds_since(started), format_version = 1L)
  )
  structure(fit, class = "ConvexClustering")
}

#' What the solver of a grid is given, beside its problem
#' @param norm,status,gap_tolerance Any objects, as for [convex_clustering()].
#' @inheritParams shared_arguments
#' @noRd
grid_settings <- function(norm, status, gap_tolerance, call) {
  options <- clustRviz_options()
  # `stopping_threshold` bounds a squared change, so its root is on the scale of the gap.
  gap_share <- if (is.null(gap_tolerance)) {
    sqrt(options$stopping_threshold) / 10
  } else {
    check_number(gap_tolerance, above = 0, below = 1, call = call)
  }
  status <- check_flag(status, call = call)
  c(options, norm = check_norm(norm, call), status = status, gap_share = gap_share)
}

#' @param lambda_grid Any object.
#' @inheritParams shared_arguments
#' @return Positive numbers, sorted.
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

#' @param X Matrix.
#' @param lambdas Numeric, without the leading 0.
#' @noRd
grid_dimnames <- function(X, lambdas) {
  list(rownames(X), colnames(X), paste0("Lambda_", c(0, seq_along(lambdas))))
}
