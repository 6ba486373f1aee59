#' Affinity propagation with a chosen number of clusters
#'
#' Searches for a preference at which [apcluster()] gives about `K` clusters. It tries three
#' preferences near the top of [preferenceRange()], and then bisects.
#'
#' @section Choosing the parameters:
#' Each step is a whole run, so allow the slack that you can in `prc`. The number of clusters does
#' not fall smoothly with the preference, and some numbers have no preference at all. For exactly
#' `K` in every case, cut the tree of [aggExCluster()].
#'
#' @inheritParams apcluster
#' @param K,n_clusters,k Number, from 2 to one less than the rows: the clusters wanted, under any of
#'   these names. If `K` is given, the other two go to a similarity function that takes them.
#' @param prc Number, at least 0: by how many percent the count may miss `K`.
#' @param bimaxit Whole number: the most bisections. Missing `K` after them gives a warning.
#' @param exact Flag, passed to [preferenceRange()].
#' @param verbose Flag: print each preference and its number of clusters?
#' @return The [APResult-class] object of the last run.
#' @examples
#' fit <- apclusterK(negDistMat(r = 2), scale(USArrests), K = 4, prc = 0)
#' fit@exemplars
#' @export
setGeneric("apclusterK", function(s, x, ...) standardGeneric("apclusterK"))

#' `apclusterK()` for a similarity matrix
#' @inheritParams apclusterK
#' @noRd
count_search_on_matrix <- function(s, x, K, prc = 10, bimaxit = 20, exact = FALSE, maxits = 1000,
                                   convits = 100, lam = 0.9, includeSim = FALSE, details = FALSE,
                                   nonoise = FALSE, seed = NA, verbose = TRUE, ...,
                                   n_clusters = NULL, k = NULL) {
  call <- caller_env()
  check_no_dots(..., .call = call)
  source <- lone_matrix_source(s, x, call = call)
  counts <- list(K = if (!missing(K)) K, n_clusters = n_clusters, k = k)
  goal <- count_goal(source$n, counts, prc, bimaxit, exact, verbose, call)
  keep <- check_loose_flag(includeSim, call = call)
  settings <- engine_settings(maxits, convits, lam, details, nonoise, seed, call)
  finish_ap_result(search_count(source, goal, settings, call), if (keep) source$sim, NULL, call)
}

#' `apclusterK()` for a similarity function and data
#' @inheritParams apclusterK
#' @noRd
count_search_on_data <- function(s, x, K, prc = 10, bimaxit = 20, exact = FALSE, maxits = 1000,
                                 convits = 100, lam = 0.9, includeSim = TRUE, details = FALSE,
                                 nonoise = FALSE, seed = NA, verbose = TRUE, ...,
                                 n_clusters = NULL, k = NULL) {
  call <- caller_env()
  s <- as_similarity_function(s, caller_env(2), call)
  counts <- list(K = if (!missing(K)) K, n_clusters = n_clusters, k = k)
  counts <- Filter(Negate(is.null), counts)
  # The first is the count. A later one can be the function's own, such as its number of neighbours.
  own <- names(formals(s))
  passed <- seq_along(counts) > 1 & (!is.na(pmatch(names(counts), own)) | "..." %in% own)
  task <- similarity_task(s, x, c(list(...), counts[passed]), caller_env(2), call)
  goal <- count_goal(task$n, counts[!passed], prc, bimaxit, exact, verbose, call)
  keep <- keeps_matrix(includeSim, missing(includeSim), task, call)
  settings <- engine_settings(maxits, convits, lam, details, nonoise, seed, call)
  source <- task$source(whole = keep)
  finish_ap_result(search_count(source, goal, settings, call), if (keep) source$sim, task, call)
}

#' Checks what the search aims at
#' @param n Number of rows.
#' @param counts List of the user's `K`, `n_clusters` and `k`.
#' @inheritParams apclusterK
#' @inheritParams shared_arguments
#' @noRd
count_goal <- function(n, counts, prc, bimaxit, exact, verbose, call) {
  counts <- Filter(Negate(is.null), counts)
  other <- either_count(counts[["n_clusters"]], counts[["k"]], call)
  K <- loose_number(counts[["K"]] %||% other)
  if (!is.null(counts[["K"]]) && !is.null(other) && !isTRUE(all.equal(counts[["K"]], other))) {
    stop_clustrust("`K` and `", names(counts)[2], "` both set the count: give one.", call = call)
  }
  # A count with a fraction, such as a share of the rows, is met within `prc` like any other.
  if (!is_number(K) || K < 2 || K >= n) {
    stop_wanted(
      K, paste("a whole number from 2 to", format_count(n - 1)), c(names(counts), "K")[1], call,
      paste0("There are ", count_of(n, "row"), ".")
    )
  }
  list(
    K = as.double(K),
    prc = check_loose_number(prc, min = 0, call = call),
    bimaxit = check_loose_count(bimaxit, round = ceiling, call = call),
    exact = check_loose_flag(exact, call = call),
    verbose = check_loose_flag(verbose, call = call)
  )
}

#' Bisects the preference until a run has about the wanted number of clusters
#' @param goal List from `count_goal()`.
#' @param settings List from `engine_settings()`.
#' @inheritParams ap_arguments
#' @noRd
search_count <- function(source, goal, settings, call) {
  range <- source_range(source, goal$exact, call)$range
  if (range[1] > range[2]) {
    stop_clustrust(
      "Too many pairs are forbidden to bound the preference: `preferenceRange()` runs backwards, ",
      "from ", signif(range[1], 4), " to ", signif(range[2], 4), ".",
      hint = "Call `apcluster()` with your own `p`, or permit more pairs.", call = call
    )
  }
  say <- function(...) if (goal$verbose) cat(...)
  attempt <- function(p, ending = "\n") {
    say("Trying p =", p, ending)
    fit <- propagate(source, p, settings, call)
    say("   Number of clusters:", length(fit@exemplars), "\n")
    fit
  }
  count <- function(fit) length(fit@exemplars)
  misses <- function(fit) 100 * abs(count(fit) - goal$K) / goal$K > goal$prc

  # The lower end of the range is usually far too low, which would waste the first bisections.
  for (share in c(0.001, 0.01, 0.1)) {
    fit <- attempt(range[2] - share * diff(range))
    if (count(fit) < goal$K) {
      range[1] <- fit@p
      break
    }
  }
  step <- 0
  while (misses(fit) && step < goal$bimaxit) {
    step <- step + 1
    fit <- attempt(sum(range / 2), paste("(bisection step no.", step, ")\n"))
    range[if (count(fit) < goal$K) 1 else 2] <- fit@p
  }
  say("\nNumber of clusters:", count(fit), "for p =", fit@p, "\n")
  if (misses(fit)) {
    warn_convergence(
      "The search ended with ", count_of(count(fit), "cluster"), ", not ", goal$K, ".",
      hint = "Raise `bimaxit` or `prc`, or cut the tree of `aggExCluster()`."
    )
  }
  fit
}

#' @rdname apclusterK
setMethod("apclusterK", c("matrix", "missing"), count_search_on_matrix)

#' @rdname apclusterK
setMethod("apclusterK", c("ANY", "ANY"), count_search_on_matrix)

#' @rdname apclusterK
setMethod("apclusterK", c("function", "ANY"), count_search_on_data)

#' @rdname apclusterK
setMethod("apclusterK", c("character", "ANY"), count_search_on_data)
