#' Convex clustering with a chosen number of clusters, or at chosen penalties
#'
#' This function has two forms, and an argument of one is an error in the other.
#' * `convex_clustering(X, W, target_low)`, as in CCMMR, finds the smallest lambda that gives each
#'   number of clusters from `target_high` down to `target_low`. The loss is that of
#'   [convex_clusterpath()]. It takes the arguments before `...`, and `n_clusters` or `k`.
#' * `convex_clustering(X, lambda_grid = )`, as in clustRviz, minimises the loss of [CARP()] at each
#'   lambda, and proves how close it came. It takes `X` and the other arguments after `...`.
#'
#' @details
#' For each target, phase 1 multiplies lambda by `1 + factor` until there are at most that many
#' clusters, and phase 2 bisects the last step. Phase 1 skips long stretches in which nothing can
#' fuse, and starts again lower down if `lambda_init` is already past the target.
#'
#' Several clusters can fuse at once, so some counts have no lambda. They are left out of the
#' result, and it is an error if no count in the range is found.
#'
#' @section Choosing the parameters:
#' Ask for a range around the number that you expect. Outliers often stay on their own until late,
#' so let the range reach above it, and look at the sizes in `summary()`. The target cannot be
#' lower than the number of components of the weight graph. A larger `factor` is quicker. The
#' weights matter most: see [sparse_weights()].
#'
#' For a `lambda_grid`, run [CARP()] with the same weights first: the gammas in its `summary()` are
#' on the same scale. Space the grid evenly in the logarithm.
#'
#' @section The certificate:
#' Each lambda of a grid stops on its duality gap: the distance from the loss down to a proven lower
#' bound on the minimum. The result reports it as `duality_gap`. [clustRviz_options()] caps the
#' steps that this may take.
#'
#' @inheritParams convex_clusterpath
#' @inheritParams CARP
#' @param X Numeric matrix, data frame or vector, whose rows are clustered. With `lambda_grid`,
#'   cells may be `NA`: see [CARP()].
#' @param ... Must be empty.
#' @param lambda_grid Numeric vector of positive penalties. One that is not in increasing order is
#'   sorted, with a warning.
#' @param target_low,n_clusters,k Whole number, under any one of these names: the fewest clusters to
#'   look for.
#' @param gap_tolerance Number between 0 and 1: a lambda of a grid ends when its duality gap is at
#'   most this share of its loss. `NULL` means a tenth of the root of the option
#'   `stopping_threshold`, which makes it `1e-6` by default.
#' @param target_high Whole number: the most clusters to look for. `NULL` means `target_low`.
#' @param max_iter_phase_1,max_iter_phase_2 Whole numbers: the most lambdas that each phase tries
#'   for one target.
#' @param lambda_init Positive number: the first lambda after 0.
#' @param factor Positive number: the share by which phase 1 raises lambda.
#' @param save_clusterpath Flag: keep every row's centroid for each count that is found?
#' @param verbose Whole number or flag. Above 0, each lambda and its count of clusters is printed.
#' @return A [cvxclust] object, with a row of `info` for each count that was found.
#'   With `lambda_grid`, a [ConvexClustering] object.
#' @inherit convex_clusterpath references
#' @examples
#' X <- two_half_moons[, 1:2]
#' W <- sparse_weights(X, k = 5, phi = 8)
#' fit <- convex_clustering(X, W, target_low = 2, target_high = 5)
#' summary(fit)
#' plot(fit, n_clusters = 2)
#'
#' exact <- convex_clustering(USArrests, lambda_grid = c(0.5, 2, 8), X.scale = TRUE)
#' summary(exact)
#' @export
convex_clustering <- function(X, W, target_low, target_high = NULL, max_iter_phase_1 = 2000,
                              max_iter_phase_2 = 20, lambda_init = 0.01, factor = 0.025,
                              tau = 1e-3, center = TRUE, scale = TRUE, eps_conv = 1e-6,
                              burnin_iter = 25, max_iter_conv = 5000, save_clusterpath = FALSE,
                              verbose = 0, ..., lambda_grid,
                              weights = sparse_rbf_kernel_weights(
                                k = "auto", phi = "auto", dist.method = "euclidean", p = 2
                              ),
                              X.center = TRUE, X.scale = FALSE, norm = 2,
                              impute_func = impute_by_forest,
                              status = (interactive() &&
                                (clustRviz_logger_level() %in% c("MESSAGE", "WARNING", "ERROR"))),
                              gap_tolerance = NULL, n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  check_one_form(!missing(lambda_grid))
  if (!missing(lambda_grid)) {
    return(cluster_on_grid(
      X, lambda_grid, weights, X.center, X.scale, norm, impute_func, status, gap_tolerance
    ))
  }
  problem <- convex_problem(X, W, tau, center, scale, eps_conv, burnin_iter, max_iter_conv)
  search_targets(
    problem, target_low, n_clusters, k, target_high, max_iter_phase_1, max_iter_phase_2,
    lambda_init, factor, verbose, save_clusterpath
  )
}

#' Refuses an argument of the form of `convex_clustering()` that is not in use
#' @param on_grid Flag: whether `lambda_grid` was given.
#' @param call Environment: the frame of `convex_clustering()`.
#' @noRd
check_one_form <- function(on_grid, call = caller_env()) {
  arguments <- names(formals(convex_clustering))
  dots <- match("...", arguments)
  of_search <- c(arguments[2:(dots - 1)], "n_clusters", "k")
  foreign <- if (on_grid) of_search else setdiff(arguments[-(1:dots)], of_search)
  for (name in foreign) {
    if (!eval(rlang::call2("missing", as.name(name)), call)) {
      stop_clustrust(
        "`", name, "` cannot be used ", if (on_grid) "with" else "without", " `lambda_grid`.",
        hint = c(
          "To search for a number of clusters, call `convex_clustering(X, W, target_low)`.",
          "To solve at given penalties, call `convex_clustering(X, lambda_grid = , weights = )`."
        ),
        call = call
      )
    }
  }
}
