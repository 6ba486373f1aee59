#' The convex clustering path
#'
#' Gives each row a centroid, and pulls the centroids of neighbouring rows together harder as
#' `lambda` grows. Centroids that meet stay fused, so the path is a tree of clusterings.
#'
#' @details
#' The centroids \eqn{A} minimise
#' \deqn{k_e \|X - A\|^2 + \lambda k_p \sum_{i<j} w_{ij} \|a_i - a_j\|}{
#'   ke * ||X - A||^2 + lambda * kp * sum_{i<j} w_ij * ||a_i - a_j||}
#' With `scale`, \eqn{k_e = 1 / (2 \|X\|^2)}{ke = 1 / (2 ||X||^2)} and
#' \eqn{k_p = 1 / (\|X\| \sum_{i<j} w_{ij})}{kp = 1 / (||X|| * sum_{i<j} w_ij)}. Otherwise they are
#' 1/2 and 1. Each lambda starts from the solution of the one before.
#'
#' @section Choosing the parameters:
#' Leave `lambdas` out. The path then runs until each component of the weight graph is one cluster,
#' in steps of 20% while there are over 1,000 clusters and of 5% after that, and it shortens steps
#' to give each of the last 50 merges its own lambda, unless they tie to within 0.01%. If you give
#' `lambdas`, space them evenly on a log scale.
#'
#' The weights shape the result far more than any setting here: leave `W` out, or see
#' [sparse_weights()]. For a more exact solution, lower `tau` and `eps_conv` together. If you want
#' only the clusters, and not the path, [find_clusters()] is quicker and more accurate.
#'
#' @inheritParams sparse_weights
#' @param W Weights: the result of [sparse_weights()], or a list like it that was made by hand; a
#'   symmetric matrix (dense or sparse) with no negative value, whose diagonal is ignored; or a
#'   function of `X` that gives either, such as [sparse_rbf_kernel_weights()]. Leave it out for
#'   [adaptive_weights()].
#' @param lambdas Numeric vector, increasing and not negative: the penalties to solve for. Leave it
#'   out, or give `NULL`, to have them chosen.
#' @param tau Number between 0 and 1. Neighbouring centroids fuse when they are closer than `tau`
#'   times the median distance between rows. Above 2,000 rows that median comes from a fixed sample
#'   of pairs; where it is 0, the median of the non-zero distances is used.
#' @param center Flag: subtract each column's mean first?
#' @param scale Flag: scale the loss, so that the unit of `X` and of `W` does not matter?
#' @param eps_conv Number between 0 and 1. A lambda ends when a step without a fusion lowers the
#'   loss by at most this share of it.
#' @param burnin_iter Whole number: the steps at each lambda before their length is doubled.
#' @param max_iter_conv Whole number: the most steps at one lambda. Reaching it gives a warning.
#' @param save_clusterpath Flag: keep every row's centroid at each lambda? [plot.cvxclust()] draws
#'   the path from them. When the lambdas are chosen for you, at most 256 MB is kept, from evenly
#'   spread steps.
#' @param target_losses Numeric vector as long as `lambdas`, or `NULL`. Each lambda then runs until
#'   its loss is within `eps_conv` of this value, or cannot be lowered any more.
#' @param save_losses Flag: keep the loss after each step?
#' @param save_convergence_norms Flag: keep the size of each step? This slows the solver.
#' @return A [cvxclust] object.
#' @references Touw, D. J. W., Groenen, P. J. F. and Terada, Y. (2022). Convex clustering through
#'   MM: an efficient algorithm to perform hierarchical clustering. \doi{10.48550/arXiv.2211.01877}
#' @seealso [convex_clustering()] finds chosen numbers of clusters; [clusters()] gives labels.
#' @examples
#' X <- two_half_moons[, 1:2]
#' table(clusters(convex_clusterpath(X)))
#'
#' W <- sparse_weights(X, k = 5, phi = 8)
#' fit <- convex_clusterpath(X, W)
#' fit
#' table(clusters(fit, 2), two_half_moons[, 3])
#' plot(fit, n_clusters = 2)
#'
#' convex_clusterpath(X, W, lambdas = c(0, 1, 10, 100))$info
#' @export
convex_clusterpath <- function(X, W, lambdas, tau = 1e-3, center = TRUE, scale = TRUE,
                               eps_conv = 1e-6, burnin_iter = 25, max_iter_conv = 5000,
                               save_clusterpath = TRUE, target_losses = NULL, save_losses = FALSE,
                               save_convergence_norms = FALSE) {
  problem <- convex_problem(
    X, W, tau, center, scale, eps_conv, burnin_iter, max_iter_conv,
    save_losses, save_convergence_norms
  )
  lambdas <- if (!missing(lambdas) && !is.null(lambdas)) check_lambdas(lambdas)
  path <- list(
    lambdas = lambdas,
    target_losses = check_target_losses(target_losses, lambdas),
    max_saved = if (check_flag(save_clusterpath)) lambdas_to_save(problem$X, lambdas) else 0
  )
  check_convex_memory(problem, path$max_saved, copies = 1)

  started <- Sys.time()
  solved <- run_native(
    rust_convex_path, problem, path,
    task = "Following the path", cells = length(problem$X)
  )
  fit <- new_cvxclust(solved, problem, started)
  fit$info$iterations <- solved$iterations
  fit$losses <- if (problem$save_losses) solved$losses
  fit$convergence_norms <- if (problem$save_convergence_norms) solved$norms
  fit
}

#' Checks the penalties that the user gives
#' @param lambdas Any object.
#' @inheritParams shared_arguments
#' @noRd
check_lambdas <- function(lambdas, call = caller_env()) {
  lambdas <- check_non_negative(lambdas, "lambdas", call)
  if (length(lambdas) == 0) {
    stop_clustrust("`lambdas` is empty.", hint = "Leave it out to have it chosen.", call = call)
  }
  if (is.unsorted(lambdas)) {
    fall <- which.max(diff(lambdas) < 0)
    stop_clustrust(
      "`lambdas` must be sorted in increasing order, but ", lambdas[fall + 1], " follows ",
      lambdas[fall], ".",
      hint = "Use `sort(lambdas)`.", call = call
    )
  }
  lambdas
}

#' Checks that there is a target loss for each lambda, if there are any
#' @param target_losses Any object.
#' @param lambdas Double vector or `NULL`.
#' @inheritParams shared_arguments
#' @noRd
check_target_losses <- function(target_losses, lambdas, call = caller_env()) {
  if (is.null(target_losses)) {
    return(NULL)
  }
  if (is.null(lambdas) || length(target_losses) != length(lambdas)) {
    stop_clustrust(
      "`target_losses` needs one value for each of `lambdas`, but their lengths are ",
      length(target_losses), " and ", length(lambdas), ".",
      call = call
    )
  }
  check_non_negative(target_losses, call = call)
}

#' The number of lambdas whose coordinates are kept: all given ones, or as many as fit
#' @param X Matrix.
#' @param lambdas Double vector, or `NULL` when the path chooses them.
#' @inheritParams shared_arguments
#' @noRd
lambdas_to_save <- function(X, lambdas, call = caller_env()) {
  if (!is.null(lambdas)) {
    return(length(lambdas))
  }
  affordable <- min(256e6 / (8 * length(X)), memory_budget(call) / 4 / bytes_per_saved_lambda(X))
  max(1, floor(affordable))
}
