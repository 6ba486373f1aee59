#' Leveraged affinity propagation
#'
#' Runs [apcluster()] with only a subset of the rows as possible exemplars, which is quicker and
#' usually scores a little lower. From data, it tries several subsets and keeps the best result.
#' Each subset has the best exemplars so far, and random other rows.
#'
#' @section Choosing the parameters:
#' Try the exact [apcluster()] first: it handles tens of thousands of rows. Otherwise pick `frac` so
#' that the smallest cluster that matters has several rows in a subset, and 3 to 5 `sweeps`. Give
#' `p`, so that all sweeps are scored alike; without it each takes a quantile of its own subset.
#'
#' @inheritParams apcluster
#' @param s Matrix of similarities with a row for each row and a column for each of `sel`. Or a
#'   similarity function that takes `sel`, or the name of one.
#' @param sel Increasing whole numbers: the rows that the columns of `s` stand for.
#' @param frac Number above 0, and at most 1: the share of the rows in each subset.
#' @param sweeps Whole number: how many subsets to try. It stops early if a whole subset is
#'   exemplars.
#' @return An [APResult-class] object, with the best subset in `@sel` and each sweep's score in
#'   `@netsimLev`.
#' @examples
#' x <- scale(quakes[, 1:3])
#' fit <- apclusterL(negDistMat(r = 2), x, frac = 0.1, sweeps = 3, p = -50, seed = 1)
#' fit@netsimLev
#' table(clusters(fit))
#' @export
setGeneric("apclusterL", function(s, x, ...) standardGeneric("apclusterL"))

#' `apclusterL()` for the similarities to one subset
#' @inheritParams apclusterL
#' @noRd
leveraged_on_matrix <- function(s, x, sel, p = NA, q = NA, maxits = 1000, convits = 100, lam = 0.9,
                                includeSim = FALSE, nonoise = FALSE, seed = NA, ...) {
  call <- caller_env()
  check_no_dots(..., .call = call)
  rows <- check_row_numbers(sel, if (missing(s)) Inf else NROW(s), call = call)
  if (is.unsorted(rows, strictly = TRUE)) {
    stop_clustrust("`sel` must be increasing, without repeats.", call = call)
  }
  source <- lone_matrix_source(s, x, rows, call)
  keep <- check_loose_flag(includeSim, call = call)
  settings <- engine_settings(maxits, convits, lam, FALSE, nonoise, seed, call)
  fit <- propagate(source, resolve_preference(source, p, q, call), settings, call)
  finish_ap_result(fit, if (keep) source$sim, NULL, call)
}

#' `apclusterL()` for a similarity function and data
#' @inheritParams apclusterL
#' @noRd
leveraged_on_data <- function(s, x, frac, sweeps, p = NA, q = NA, maxits = 1000, convits = 100,
                              lam = 0.9, includeSim = TRUE, nonoise = FALSE, seed = NA, ...) {
  call <- caller_env()
  task <- similarity_task(s, x, list(...), caller_env(2), call)
  frac <- check_number(frac, above = 0, max = 1, call = call)
  sweeps <- check_loose_count(sweeps, 1, call = call)
  keep <- keeps_matrix(includeSim, missing(includeSim), task, call)
  seed <- check_seed(loose_number(seed, text = TRUE), "seed", call)
  best <- with_optional_seed(seed, own_kind = FALSE, {
    first <- first_subset(task$n, frac)
    settings <- engine_settings(maxits, convits, lam, FALSE, nonoise, NA, call)
    best_sweep(task, first, sweeps, function(source) {
      propagate(source, resolve_preference(source, p, q, call), settings, call)
    })
  })
  sim <- if (keep) source_matrix(best$source, "Use `includeSim = FALSE`.", call)
  finish_ap_result(best$fit, sim, task, call)
}

#' Draws the possible exemplars of the first sweep
#' @param n Number of rows.
#' @param share Number: the share of them to draw.
#' @noRd
first_subset <- function(n, share) {
  sort(sample.int(n, min(n, max(2, ceiling(share * n)))))
}

#' Runs sweeps, of which each keeps the best exemplars so far and draws its other rows afresh
#' @param task List from `similarity_task()`.
#' @param sel Row numbers: the first subset.
#' @param sweeps Number of subsets.
#' @param run Function from a source to an `APResult`.
#' @return List of the `fit` with the highest net similarity, and its `source`.
#' @noRd
best_sweep <- function(task, sel, sweeps, run) {
  best <- NULL
  scores <- numeric()
  repeat {
    source <- task$source(sel)
    fit <- run(source)
    scores <- c(scores, fit@netsim)
    if (is.null(best) || is.nan(best$fit@netsim) || isTRUE(fit@netsim > best$fit@netsim)) {
      best <- list(fit = fit, source = source)
    }
    kept <- as.integer(best$fit@exemplars)
    if (length(scores) == sweeps || length(kept) >= length(sel)) {
      break
    }
    others <- setdiff(seq_len(task$n), kept)
    sel <- sort(c(kept, others[sample.int(length(others), length(sel) - length(kept))]))
  }
  best$fit@sweeps <- as.double(length(scores))
  best$fit@netsimLev <- scores
  names(best$fit@sel) <- best$source$names[best$fit@sel]
  best
}

#' @rdname apclusterL
setMethod("apclusterL", c("matrix", "missing"), leveraged_on_matrix)

#' @rdname apclusterL
setMethod("apclusterL", c("ANY", "ANY"), leveraged_on_matrix)

#' @rdname apclusterL
setMethod("apclusterL", c("function", "ANY"), leveraged_on_data)

#' @rdname apclusterL
setMethod("apclusterL", c("character", "ANY"), leveraged_on_data)
