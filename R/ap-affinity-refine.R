# Merging is quadratic, so it gives the search its start only up to this many rows.
most_rows_merged_first <- 2000

#' Improves the exemplars of a fit by local search. It draws the search's seed.
#' @param best List from `pass_messages()`.
#' @inheritParams ap_arguments
#' @return An `APResult`, with the gain among its settings.
#' @noRd
refine_fit <- function(best, task, settings, call) {
  fit <- best$fit
  wanted <- if (settings$n_clusters > 0) settings$n_clusters
  if (isTRUE(wanted > length(fit@exemplars))) {
    check_distinct_rows(wanted, task, call)
  } else if (!is.null(wanted) && task$n <= most_rows_merged_first) {
    fit <- merge_down(fit, best$source, best$among, wanted, call)
  }
  # Any row can become an exemplar, also after a leveraged run.
  source <- task$source()
  start <- if (length(fit@exemplars) > 0) fit@idx else rep(1L, task$n)
  rules <- list(search = TRUE, count = wanted, release_stranded = TRUE, seed = stats::runif(1))
  refined <- search_exemplars(source, fit@p, start, rules, call)
  # The core measures its gain from after it has assigned the rows and reached the count. The
  # user's gain includes that assignment, unless the start had another count or no finite score.
  before <- if (is.null(wanted) || wanted == length(fit@exemplars)) fit@netsim
  fit <- set_clustering(fit, refined$clustering, source$names)
  fit@settings$gain <- if (isTRUE(is.finite(before))) max(0, fit@netsim - before) else refined$gain
  if (length(fit@sel) > 0) {
    sel <- sort(union(fit@sel, fit@exemplars))
    fit@sel <- stats::setNames(sel, source$names[sel])
  }
  fit
}

#' Gives each row its most similar exemplar, after a local search if that is asked for
#' @param source List: square similarities.
#' @param idx Numeric: each row's exemplar at the start.
#' @param rules List of `search`, `count`, `release_stranded` and `seed`.
#' @inheritParams ap_arguments
#' @return List of the `clustering`, as `set_clustering()` takes it, and the `gain`.
#' @noRd
search_exemplars <- function(source, p, idx, rules, call) {
  n <- source$n
  what <- paste("Choosing exemplars for", count_of(n, "row"))
  check_memory(500 * n + 40 * stored_count(source), what, "Use fewer rows.", call)
  run_on_source(
    rust_ap_refine, source, rep_len(as.double(p), n), c(rules, list(idx = as.integer(idx))),
    task = "Refining", call = call
  )
}
