#' Checks what the path and the target search have in common
#'
#' The arguments are those of [convex_clusterpath()], and `call`, the frame to blame.
#'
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
