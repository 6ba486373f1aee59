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

#' Runs independent jobs, and returns their results in order
#' @param items List or vector, with an element for each job.
#' @param prepare Function from an item to the plain data that its job needs. It runs here.
#' @param work Function of that data and of `call`. It must be defined at the top level of the
#'   package, since a closure would take its whole frame to the worker.
#' @param call Environment: the frame to blame.
#' @param here Flag: stay in this process, whatever the plan?
#' @noRd
map_jobs <- function(items, prepare, work, call, here = FALSE) {
  if (here || length(items) < 2 || worker_count() == 0) {
    return(lapply(items, function(item) work(prepare(item), call)))
  }
  rlang::local_options(future.globals.maxSize = Inf)
  shares <- worker_options(min(length(items), worker_count()), call)
  launch <- function(item) {
    job <- list(work = work, input = prepare(item), options = shares)
    future::future(job_code, substitute = FALSE, globals = list(job = job))
  }
  tryCatch(
    lapply(lapply(items, launch), future::value),
    error = function(error) stop_for_worker(error, call)
  )
}

job_code <- quote({
  loadNamespace("clustrust")
  rlang::with_options(job$work(job$input, NULL), !!!job$options)
})

#' Workers on this machine share its threads and memory; others have their own
#' @param busy Number of workers that run at once.
#' @param call Environment: the frame to blame.
#' @noRd
worker_options <- function(busy, call) {
  if (!inherits(future::plan(), c("multisession", "multicore", "callr"))) {
    return(Filter(Negate(is.null), options("clustrust.threads", "clustrust.instructions")))
  }
  list(
    clustrust.instructions = choose_instructions(call),
    clustrust.threads = max(1, thread_count(call) %/% busy),
    clustrust.memory = memory_budget(call) / busy
  )
}

#' @param error Condition from a worker, or from future about a worker.
#' @param call Environment: the frame to blame.
#' @noRd
stop_for_worker <- function(error, call) {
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
}
