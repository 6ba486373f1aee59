# The steps that `convex_clusterpath()` and the search of `convex_clustering()` share.

#' Checks the data, the weights and the settings of the solver
#' @inheritParams convex_clusterpath
#' @inheritParams shared_arguments
#' @return List: the `problem` of the native solvers.
#' @noRd
convex_problem <- function(X, W, tau, center, scale, eps_conv, burnin_iter, max_iter_conv,
                           save_losses = FALSE, save_convergence_norms = FALSE,
                           call = caller_env()) {
  X <- as_data_matrix(X, call = call)
  weights <- if (missing(W)) {
    weigh_adaptively(native_rows(X, "euclidean"), call)
  } else {
    as_weight_entries(W, X, call = call)
  }
  list(
    X = X,
    keys = weights$keys,
    values = weights$values,
    tau = check_number(tau, above = 0, below = 1, call = call),
    center = check_flag(center, call = call),
    scale = check_flag(scale, call = call),
    eps_conv = check_number(eps_conv, above = 0, below = 1, call = call),
    burnin_iter = check_count(burnin_iter, call = call),
    max_iter_conv = check_count(max_iter_conv, call = call),
    save_losses = check_flag(save_losses, call = call),
    save_convergence_norms = check_flag(save_convergence_norms, call = call)
  )
}

#' The bytes of one lambda's coordinates: in the result, and at worst as much again on the way there
#' @param X Matrix.
#' @noRd
bytes_per_saved_lambda <- function(X) {
  16 * length(X) + 4 * nrow(X)
}

#' Refuses a job whose solver, or whose saved coordinates, cannot fit in memory
#' @param problem List from `convex_problem()`.
#' @param saved Number of lambdas whose coordinates are kept.
#' @param copies Number of solutions that are held at once.
#' @inheritParams shared_arguments
#' @noRd
check_convex_memory <- function(problem, saved, copies, call = caller_env()) {
  X <- problem$X
  solution <- 24 * nrow(X) * (ncol(X) + 8) + 18 * length(problem$values)
  working <- (copies + 1) * solution
  what <- paste("Clustering", count_of(nrow(X), "row"))
  check_memory(working, what, "Use fewer rows, or weights with a smaller `k`.", call)

  what <- paste("Saving", count_of(nrow(X), "centroid"), "at", count_of(saved, "lambda"))
  hint <- "Use `save_clusterpath = FALSE`, or fewer lambdas."
  check_memory(working + saved * bytes_per_saved_lambda(X), what, hint, call)
  check_matrix_rows(as.double(saved) * nrow(X), what, hint, call)
}

#' Builds the result, and warns if a lambda did not converge
#' @param solved List: the native fit.
#' @param problem List from `convex_problem()`.
#' @param started Time at which the solver was called.
#' @noRd
new_cvxclust <- function(solved, problem, started) {
  elapsed_time <- seconds_since(started)
  saved <- length(solved$coordinate_steps) > 0
  fit <- list(
    info = list2DF(solved[c("lambda", "clusters", "loss")]),
    merge = solved$merge,
    height = solved$height,
    order = solved$order,
    elapsed_time = elapsed_time,
    coordinates = if (saved) solved$coordinates,
    lambdas = solved$lambda,
    eps_fusions = solved$eps_fusions,
    num_clusters = unique(solved$clusters),
    n = nrow(problem$X),
    converged = solved$converged,
    coordinate_steps = if (saved) solved$coordinate_steps,
    data = problem$X,
    center = problem$center,
    format_version = 1L
  )
  if (!all(fit$converged)) {
    warn_convergence(
      "The solver reached `max_iter_conv` (", problem$max_iter_conv, ") at ",
      count_of(sum(!fit$converged), "lambda"), ": ",
      format_some(signif(fit$lambdas[!fit$converged], 4)), ".",
      hint = "The result is kept, and `$converged` marks them. Raise `max_iter_conv` to finish."
    )
  }
  structure(Filter(Negate(is.null), fit), class = "cvxclust")
}
