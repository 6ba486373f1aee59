# Jobs that nobody waits for stop by themselves, so their workers live on and remove their files.
# A worker on another host cannot see that, and gets `future::cancel()`, which kills it. Versions of
# future that lack that function leave only the worker's connection.

current_job <- new.env(parent = emptyenv())
current_job$is_abandoned <- function() FALSE

#' Ends the job of this worker, if it has one that is no longer wanted
#' @noRd
stop_if_abandoned <- function() {
  if (current_job$is_abandoned()) {
    stop(errorCondition("The job was stopped.", class = "clustrust_abandoned"))
  }
}

#' How jobs can tell that they are still wanted
#' @return List of a `file` that exists for as long as they are, or `NULL` if none could be made;
#'   the `caller`'s process; and `has_socket`, if workers must be told through their connection.
#' @noRd
new_lifeline <- function() {
  path <- tempfile("clustrust-jobs-", tempdir(check = TRUE))
  list(
    file = if (file.create(path, showWarnings = FALSE)) path,
    caller = Sys.getpid(), has_socket = inherits(future::plan(), "cluster") && !can_cancel()
  )
}

#' Whether the installed future can cancel a job
#' @noRd
can_cancel <- function() {
  "cancel" %in% getNamespaceExports("future")
}

#' A function that tells a worker whether its job has been abandoned
#' @param lifeline List from `new_lifeline()`.
#' @param is_local Flag: is this worker on the caller's machine?
#' @noRd
watch_lifeline <- function(lifeline, is_local) {
  socket <- if (lifeline$has_socket) socket_to_caller()
  if (!is.null(socket)) {
    # Nothing arrives during a job, unless the caller says to stop, or has died.
    function() socketSelect(list(socket), timeout = 0)
  } else {
    # A caller that was killed leaves its file behind.
    caller <- if (is_local) tryCatch(ps::ps_handle(lifeline$caller), error = function(error) NULL)
    function() {
      is_removed <- is_local && !is.null(lifeline$file) && !file.exists(lifeline$file)
      is_removed || (!is.null(caller) && !ps::ps_is_running(caller))
    }
  }
}

#' The connection on which this worker of a socket cluster gets its jobs, or `NULL`
#' @noRd
socket_to_caller <- function() {
  for (frame in rev(sys.frames())) {
    is_parallels <- environmentName(parent.env(frame)) == "parallel"
    master <- if (is_parallels) get0("master", frame, inherits = FALSE)
    if (is.list(master) && inherits(master[["con"]], "sockconn")) {
      return(master[["con"]])
    }
  }
  NULL
}

#' Stops the jobs that still run, and frees their workers
#' @param futures List of futures.
#' @param lifeline List from `new_lifeline()`.
#' @noRd
stop_jobs <- function(futures, lifeline) {
  unlink(lifeline$file)
  # A worker may be dead, and that must not hide why the call is ending.
  quietly <- function(code) tryCatch(suppressWarnings(code), error = function(error) NULL)
  # future may have reset the job of a dead worker, and to ask after it would start it again.
  futures <- Filter(function(future) !identical(future[["state"]], "created"), futures)
  for (future in futures[lifeline$has_socket]) {
    quietly(send_stop(future))
  }
  collect <- function(future) {
    ended <- future::resolved(future)
    if (ended) future::value(future, stdout = FALSE, signal = FALSE)
    ended
  }
  # Ctrl-C must return within a second. future collects a slower job when it needs the worker.
  deadline <- Sys.time() + 0.5
  while (length(futures) > 0 && Sys.time() < deadline) {
    Sys.sleep(0.005)
    futures <- Filter(function(future) isFALSE(quietly(defer_interrupt(collect(future)))), futures)
  }
  has_remote <- !isTRUE(quietly(all(worker_hosts() == host_name())))
  for (future in futures) {
    if (has_remote || !inherits(future, c("ClusterFuture", "MulticoreFuture"))) {
      quietly(getExportedValue("future", "cancel")(future))
      # Otherwise future would warn of it in the next call.
      quietly(collect(future))
    }
  }
}

#' Tells the worker of a socket cluster to stop, on whichever host it is
#' @param future A future that has been launched.
#' @noRd
send_stop <- function(future) {
  if (inherits(future, "ClusterFuture")) {
    nodes <- future[["backend"]][["workers"]] %||% future[["workers"]]
    socket <- nodes[[future[["node"]]]][["con"]]
    # After the job, the worker reads this, and skips it as a type that it does not know.
    if (inherits(socket, "sockconn")) serialize(list(type = "STOP"), socket)
  }
}

#' Holds Ctrl-C back until `code` ends, since half a message would ruin a worker's connection
#'
#' A second Ctrl-C gets through. `suspendInterrupts()` would not do: R lifts it to wait on a socket.
#'
#' @param code Code.
#' @noRd
defer_interrupt <- function(code) {
  is_pending <- FALSE
  on.exit(if (is_pending) rlang::interrupt())
  withCallingHandlers(code, interrupt = function(signal) {
    is_pending <<- !is_pending && !is.null(findRestart("resume"))
    if (is_pending) invokeRestart("resume")
  })
}
