#' Checks the settings that apcluster's functions share
#' @inheritParams apcluster
#' @inheritParams shared_arguments
#' @return List: the `settings` of the native engine.
#' @noRd
engine_settings <- function(maxits, convits, lam, details, nonoise, seed, call = caller_env()) {
  seed <- check_seed(loose_number(seed, text = TRUE), "seed", call)
  maxits <- loose_number(maxits, text = TRUE)
  convits <- loose_number(convits, text = TRUE)
  lam <- loose_number(lam, text = TRUE)
  list(
    max_iterations = check_loose_count(maxits, 1, arg = "maxits", call = call),
    stable_iterations = check_loose_count(convits, 1, arg = "convits", call = call),
    damping = check_number(lam, min = 0.5, below = 1, arg = "lam", call = call),
    adapt_damping = FALSE, min_iterations = 0, re_elect = TRUE, release_stranded = FALSE,
    verbose = FALSE, trace = check_loose_flag(details, call = call),
    noise_seed = if (!check_loose_flag(nonoise, call = call)) {
      with_optional_seed(seed, stats::runif(1), own_kind = FALSE)
    }
  )
}

#' The preferences: as given, or else a quantile of the similarities
#' @param p,q The user's preferences and quantile.
#' @inheritParams ap_arguments
#' @noRd
resolve_preference <- function(source, p, q, call = caller_env()) {
  q <- if (is_unset(q)) 0.5 else check_number(q, min = 0, max = 1, call = call)
  p <- plain_numbers(p)
  if (is.null(p) || (is.atomic(p) && length(p) > 0 && all(is.na(p)))) {
    return(summarise_similarities(source, q, call = call))
  }
  check_preference(p, source$n, "p", call)
}

#' A quantile or the mean of the permitted similarities
#' @param probability Number: that of a quantile, or `NULL` for the mean.
#' @param diagonal Flag: whether the diagonal counts too.
#' @inheritParams ap_arguments
#' @noRd
summarise_similarities <- function(source, probability, diagonal = FALSE, call = caller_env()) {
  value <- run_on_source(
    rust_ap_summary, source, probability, diagonal,
    task = "Finding the preference", call = call
  )
  # Without any permitted pair, every row is alone whatever it prefers.
  if (is.na(value)) 0 else value
}

#' Checks a preference, or one for each row
#' @param p Any object.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @noRd
check_preference <- function(p, n, arg, call) {
  if (!is.numeric(p) || !length(p) %in% c(1, n)) {
    stop_wanted(p, paste("one preference, or one for each of the", count_of(n, "row")), arg, call)
  }
  p <- plain_numbers(p)
  bad <- match(TRUE, is.na(p) | p > 1e290)
  if (!is.na(bad)) {
    stop_clustrust(
      "A preference must be finite or -Inf, but `", arg, "[", bad, "]` is ", p[bad], ".",
      call = call
    )
  }
  c(p)
}

#' One run of the engine
#' @param settings List from `engine_settings()`. It may also have `memory_limit` in bytes; `spill`,
#'   to use a file beyond that; and `message_files`, for the final messages.
#' @inheritParams ap_arguments
#' @return An `APResult`, without its call, matrix or centres.
#' @noRd
propagate <- function(source, p, settings, call = caller_env()) {
  n <- source$n
  what <- paste("Affinity propagation on", count_of(n, "row"))
  spill <- isTRUE(settings[["spill"]])
  first_entries <- if (spill || source$kind == "sparse") 0 else 16 * min(n, 128)
  check_memory(n * (500 + first_entries) + 60 * stored_count(source), what, "Use fewer rows.", call)
  available <- 0.9 * memory_budget(call)
  would_fit <- available >= 600 * n
  settings$memory_limit <- min(settings[["memory_limit"]], available)
  if (settings$memory_limit < 600 * n) {
    stop_memory(
      what, " needs about ", format_bytes(600 * n), " of memory, even if it spills, ",
      "but the limit is ", format_bytes(settings$memory_limit), ".",
      hint = if (would_fit) "Raise `memory_limit`." else "Use fewer rows.",
      call = call
    )
  }
  if (spill) {
    settings$spill_file <- tempfile("clustrust-spill-", tempdir(check = TRUE))
    on.exit(unlink(settings$spill_file))
  }
  run <- run_on_source(
    rust_ap_propagate, source, rep_len(as.double(p), n), settings,
    task = "Passing messages", call = call
  )
  unnamed <- is.null(source$names) || is.null(run$clustering)
  fit <- new_ap_object(
    "APResult",
    l = n, it = run$iterations, p = p, converged = run$converged, idx = rep(NaN, n),
    sel = as.double(source$sel), recipe = list(unsettled = run$unsettled),
    settings = list(
      damping = run$damping, max_iter = settings$max_iterations,
      convergence_iter = settings$stable_iterations
    ),
    rowNames = as.character(if (unnamed) source$names %||% source$row_names)
  )
  if (!is.null(run$clustering)) {
    fit <- set_clustering(fit, run$clustering, source$names)
  }
  if (settings$trace) set_traces(fit, run, source$names, call) else fit
}

#' Writes a clustering from the native code into the slots of a result
#' @param clustering List of `idx`, `dpsim` and `expref`.
#' @inheritParams ap_arguments
#' @noRd
set_clustering <- function(fit, clustering, names) {
  idx <- clustering$idx
  exemplars <- which(idx == seq_along(idx))
  fit@exemplars <- stats::setNames(as.double(exemplars), names[exemplars])
  fit@clusters <- unname(split(stats::setNames(seq_along(idx), names), idx))
  fit@idx <- stats::setNames(as.double(idx), names[idx])
  if (!is.null(names)) {
    fit@rowNames <- character()
  }
  fit@dpsim <- clustering$dpsim
  fit@expref <- clustering$expref
  fit@netsim <- fit@dpsim + fit@expref
  fit
}

#' Spreads the clusterings, which the engine keeps only when they change, over the iterations
#' @param run List: the engine's result.
#' @inheritParams ap_arguments
#' @noRd
set_traces <- function(fit, run, names, call) {
  check_memory(16 * fit@l * fit@it, "The trace of every iteration", "Use `details = FALSE`.", call)
  in_force <- findInterval(seq_len(fit@it), run$changes)
  each <- function(field, size) {
    vapply(run$traced, function(state) state[[field]] %||% rep(NaN, size), numeric(size))
  }
  fit@dpsimAll <- each("dpsim", 1)[in_force]
  fit@exprefAll <- each("expref", 1)[in_force]
  fit@netsimAll <- fit@dpsimAll + fit@exprefAll
  states <- matrix(each("idx", fit@l), fit@l, dimnames = if (!is.null(names)) list(names, NULL))
  fit@idxAll <- states[, in_force, drop = FALSE]
  fit
}

#' Adds what only the chosen run needs, and warns if that run did not converge
#' @param fit An `APResult` from `propagate()`.
#' @param sim Matrix to keep, or `NULL`.
#' @param task List from `similarity_task()`, or `NULL` without data.
#' @param call Environment: the user's call.
#' @param limit,damping Strings: what the user's function calls these settings.
#' @noRd
finish_ap_result <- function(fit, sim, task, call, limit = "maxits", damping = "lam") {
  if (!fit@converged) {
    warn_convergence(
      "Affinity propagation did not converge in ", count_of(fit@it, "iteration"), ": ",
      count_of(fit@recipe$unsettled, "exemplar"), " still changing. ",
      if (length(fit@exemplars) == 0) "No exemplar: labels are NA." else "Its labels are kept.",
      hint = paste0("Raise `", limit, "`; if the exemplars oscillate, raise `", damping, "` too.")
    )
  }
  fit@call <- call_text(call)
  fit@recipe <- list()
  if (!is.null(sim)) {
    fit@sim <- sim
  }
  if (!is.null(task$data)) {
    fit@centers <- task$data[fit@exemplars, , drop = FALSE]
    fit@recipe <- task$recipe
  }
  fit
}

#' The user's call as text, for the slot `call`
#' @param call Environment: a frame.
#' @noRd
call_text <- function(call) {
  # A call from `do.call()` holds whole matrices.
  deparse(rlang::frame_call(call), nlines = 10)
}
