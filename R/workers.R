# Independent jobs run wherever the user's `future::plan()` says. A job draws no random numbers: its
# caller draws them all beforehand, so the plan cannot change a result.

#' The number of workers in the user's plan; 0 if work stays in this process
#' @noRd
worker_count <- function() {
  # A plan needs future to be loaded, or else one of its own two settings.
  planned <- isNamespaceLoaded("future") || nzchar(Sys.getenv("R_FUTURE_PLAN")) ||
    !is.null(getOption("future.plan"))
  if (!planned || !has_package("future")) {
    return(0)
  }
  if (inherits(future::plan(), "sequential")) 0 else future::nbrOfWorkers()
}

#' Runs independent jobs, and returns their results in order. Ctrl-C or an error stops them all.
#' @param items List or vector, with an element for each job.
#' @param prepare Function from an item to the plain data that its job needs. It runs here.
#' @param work Function of that data and of `call`. It must be defined at the top level of the
#'   package, since a closure would take its whole frame to the worker.
#' @inheritParams shared_arguments
#' @param here Flag: stay in this process, whatever the plan?
#' @noRd
map_jobs <- function(items, prepare, work, call, here = FALSE) {
  if (here || length(items) < 2 || worker_count() == 0) {
    return(lapply(items, function(item) work(prepare(item), call)))
  }
  busy <- min(length(items), worker_count())
  common <- list(work = work, shares = worker_shares(busy, call), lifeline = new_lifeline())
  batch <- rlang::env(futures = list(), running = integer(), results = list())
  on.exit(stop_jobs(batch$futures[batch$running], common$lifeline))
  for (number in seq_along(items)) {
    job <- c(common, list(input = prepare(items[[number]])))
    if (length(batch$running) == busy) {
      await_job(batch, call)
    }
    launch_job(batch, number, job, call)
  }
  while (length(batch$running) > 0) {
    await_job(batch, call)
  }
  stats::setNames(batch$results, names(items))
}

#' Sends a job to a worker
#' @param batch Environment with the `futures`, the numbers of those `running`, and the `results`.
#' @param number Number of the item.
#' @param job List for `run_job()`.
#' @inheritParams shared_arguments
#' @noRd
launch_job <- function(batch, number, job, call) {
  # The job is part of the code, because the plan fixes a limit on the size of globals. As an
  # environment, it stays short when an error message quotes that code.
  code <- bquote(tryCatch(
    get("run_job", loadNamespace("clustrust"))(.(list2env(job, parent = emptyenv()))),
    # A terminal sends Ctrl-C to local workers too, and each must still answer.
    interrupt = function(signal) NULL
  ))
  launch <- function() {
    batch$futures[[number]] <- future::future(code, baseenv(), substitute = FALSE, globals = FALSE)
    batch$running <- c(batch$running, number)
  }
  with_worker_errors(call, {
    # A wait for the user's other futures must stay open to Ctrl-C.
    sends_at_once <- inherits(future::plan(), "cluster") && future::nbrOfFreeWorkers() > 0
    if (sends_at_once) defer_interrupt(launch()) else launch()
  })
}

#' Waits until a running job ends, and raises its error if it failed
#' @inheritParams launch_job
#' @noRd
await_job <- function(batch, call) {
  repeat {
    for (number in batch$running) {
      if (with_worker_errors(call, defer_interrupt(has_succeeded(batch$futures[[number]])))) {
        batch$running <- setdiff(batch$running, number)
        return(collect_results(batch))
      }
    }
    Sys.sleep(0.005)
  }
}

#' Takes the results that are ready, with what their jobs printed and signalled, in the jobs' order
#' @inheritParams launch_job
#' @noRd
collect_results <- function(batch) {
  ready <- seq_len(min(batch$running - 1, length(batch$futures)))
  for (number in ready[ready > length(batch$results)]) {
    batch$results[number] <- future::value(batch$futures[[number]])
    # A future holds on to its job's data.
    batch$futures[number] <- list(NULL)
  }
}

#' Whether a job has given its result. It fails if the job has ended without one.
#' @param future A future from `launch_job()`.
#' @noRd
has_succeeded <- function(future) {
  if (!future::resolved(future)) {
    return(FALSE)
  }
  # Newer versions of future warn of a dead worker, as well as failing.
  outcome <- suppressWarnings(future::value(future, stdout = FALSE, signal = FALSE))
  if (inherits(outcome, "error")) {
    stop(outcome)
  }
  if (is.null(outcome) || inherits(outcome, "condition")) {
    stop("its job was interrupted.")
  }
  TRUE
}

#' Runs a job on its worker
#' @param job Environment with the `work`, its `input`, the `shares` from `worker_shares()`, and the
#'   `lifeline` from `new_lifeline()`.
#' @return List of the result alone, or `NULL` if the job was stopped.
#' @noRd
run_job <- function(job) {
  is_local <- is_callers_machine(job$shares$caller)
  rlang::local_options(!!!worker_options(job$shares, is_local))
  rlang::local_bindings(is_abandoned = watch_lifeline(job$lifeline, is_local), .env = current_job)
  tryCatch(list(job$work(job$input, NULL)), clustrust_abandoned = function(signal) NULL)
}

#' Turns the errors of a worker, and those of future about a worker, into ours
#' @inheritParams shared_arguments
#' @param code Code.
#' @noRd
with_worker_errors <- function(call, code) {
  tryCatch(code, error = function(error) {
    if (inherits(error, "clustrust_error")) {
      error$call <- rlang::frame_call(call)
      stop(error)
    }
    stop_clustrust(
      "A worker failed or died, so there is no result: ", conditionMessage(error),
      hint = c(
        "Every worker needs this version of clustrust, and enough memory for its job.",
        "Set `future::plan()` again to get new workers."
      ),
      class = "clustrust_error_worker", call = call
    )
  })
}
