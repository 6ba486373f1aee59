#' The form of [convex_clustering()] that searches for the lambdas of chosen numbers of clusters
#' @param problem List from `convex_problem()`.
#' @inheritParams convex_clustering
#' @inheritParams shared_arguments
#' @noRd
search_targets <- function(problem, target_low, n_clusters, k, target_high, max_iter_phase_1,
                           max_iter_phase_2, lambda_init, factor, verbose, save_clusterpath,
                           call = caller_env()) {
  n <- nrow(problem$X)
  rows <- paste0("`X` has ", count_of(n, "row"), ".")
  target_low <- check_target_low(target_low, n_clusters, k, n, rows, call)
  target_high <- target_high %||% target_low
  hint <- c("It starts at `target_low`.", rows)
  check_verbose <- if (is.logical(verbose)) check_flag else check_count
  search <- list(
    target_low = target_low,
    target_high = check_count(target_high, target_low, n, hint, call = call),
    max_iter_phase_1 = check_count(max_iter_phase_1, call = call),
    max_iter_phase_2 = check_count(max_iter_phase_2, call = call),
    lambda_init = check_number(lambda_init, above = 0, call = call),
    factor = check_number(factor, above = 0, call = call),
    verbose = check_verbose(verbose, call = call) > 0,
    save_clusterpath = check_flag(save_clusterpath, call = call)
  )
  saved <- if (search$save_clusterpath) search$target_high - target_low + 1 else 0
  check_convex_memory(problem, saved, copies = 3, call)

  started <- Sys.time()
  found <- run_native(
    rust_convex_search, problem, search,
    task = "Searching for the targets", cells = length(problem$X), call = call
  )
  check_targets_found(found, search, call)
  fit <- new_cvxclust(found$fit, problem, started)
  fit$phase_1_instances <- found$phase_1_instances
  fit$phase_2_instances <- found$phase_2_instances
  fit
}

#' Checks the fewest clusters to look for, which the user can give under three names
#' @param target_low,n_clusters,k Any objects: missing or `NULL` if not given.
#' @param n Number of rows.
#' @param hint String: why it can be no larger.
#' @inheritParams shared_arguments
#' @noRd
check_target_low <- function(target_low, n_clusters, k, n, hint, call = caller_env()) {
  count <- either_count(n_clusters, k, call)
  if (is.null(count)) {
    hint <- if (missing(target_low)) "To have the count chosen, call `find_clusters(X)`." else hint
    return(check_count(target_low, 1, n, hint, call = call))
  }
  if (is_given(target_low)) {
    stop_clustrust(
      "`target_low` and `", count_name(k), "` both set the count: give only one.",
      hint = "The number of neighbours is the `k` of `sparse_weights()`.", call = call
    )
  }
  check_count(count, 1, n, hint, count_name(k), call)
}

#' Stops if the search found nothing, and warns if it ran out of lambdas on the way
#' @param found List: the native search's result.
#' @param search List: its settings.
#' @inheritParams shared_arguments
#' @noRd
check_targets_found <- function(found, search, call = caller_env()) {
  counts <- found$fit$clusters
  go_further <- "Raise `max_iter_phase_1`, `factor` or `lambda_init`."
  if (length(counts) > 0) {
    if (found$exhausted) {
      warn_convergence(
        "The search reached `max_iter_phase_1` after ", count_of(min(counts), "cluster"), ".",
        hint = go_further
      )
    }
    return(invisible())
  }
  targets <- paste(unique(c(search$target_low, search$target_high)), collapse = " to ")
  if (found$components > search$target_high) {
    stop_clustrust(
      "No lambda gives a cluster count of ", targets, ": `W` has ", found$components,
      " components that are not connected, so the nearest count is ", found$components, ".",
      hint = "Use `connected = TRUE` or a larger `k` in `sparse_weights()`.", call = call
    )
  }
  stop_clustrust(
    "No lambda was found for a cluster count of ", targets, ". The nearest reached: ",
    paste(found$nearest, collapse = " and "), ".",
    hint = if (found$exhausted) go_further else "Widen `target_low` and `target_high`.",
    call = call
  )
}
