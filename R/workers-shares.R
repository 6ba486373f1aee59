# The workers on one machine share its threads and memory. The kind of plan does not say where a
# worker is, so each finds that out for itself.

#' What a worker needs to work out its share
#' @param busy Number of workers that run at once.
#' @inheritParams shared_arguments
#' @param hosts Character from `worker_hosts()`.
#' @return List of the `caller`'s machine; the options for `local` workers; the user's own options,
#'   for `remote` ones; and the count of `neighbours` on each other host.
#' @noRd
worker_shares <- function(busy, call, hosts = worker_hosts()) {
  caller <- list(host = host_name(), folder = tempdir(check = TRUE))
  is_local <- hosts == caller$host
  local_count <- if (any(is_local)) min(busy, sum(is_local)) else busy
  list(
    caller = caller,
    local = c(machine_share(local_count, call), clustrust.instructions = choose_instructions(call)),
    remote = Filter(Negate(is.null), options("clustrust.threads", "clustrust.instructions")),
    neighbours = pmin(c(table(hosts[!is_local])), busy)
  )
}

#' The options under which a worker runs its job
#' @param shares List from `worker_shares()`.
#' @param is_local Flag: is this worker on the caller's machine?
#' @noRd
worker_options <- function(shares, is_local) {
  if (is_local) {
    return(shares$local)
  }
  # future sets `mc.cores` to 1 on every worker, even one that has a host to itself.
  rlang::local_options(mc.cores = NULL, !!!shares$remote)
  count <- max(1, shares$neighbours[host_name()], na.rm = TRUE)
  utils::modifyList(shares$remote, machine_share(count, NULL))
}

#' The options that give a process its part of this machine
#' @param count Number of processes that share it.
#' @inheritParams shared_arguments
#' @noRd
machine_share <- function(count, call) {
  list(
    clustrust.threads = max(1, thread_budget(call) %/% count),
    clustrust.memory = max(1, memory_budget(call, shared_only = TRUE) / count)
  )
}

#' The host of each worker of a cluster. Other plans do not tell, and give none.
#' @noRd
worker_hosts <- function() {
  if (!inherits(future::plan(), "cluster")) {
    return(character())
  }
  nodes <- if (utils::packageVersion("future") >= "1.40.0") {
    future::plan("backend")[["workers"]]
  } else {
    future::plan()(NULL, envir = baseenv(), globals = FALSE, lazy = TRUE)[["workers"]]
  }
  own <- host_name()
  host <- function(node) {
    name <- node[["session_info"]][["system"]][["nodename"]] %||% node[["host"]] %||% own
    if (name %in% c("localhost", "127.0.0.1", "::1")) own else as.character(name)
  }
  vapply(unclass(nodes), host, "", USE.NAMES = FALSE)
}

#' Whether this process is on the caller's machine
#'
#' Machines can have one name, or one folder on a network drive, but hardly both.
#'
#' @param caller List of its `host` and its temporary `folder`.
#' @noRd
is_callers_machine <- function(caller) {
  host_name() == caller$host && can_enter(caller$folder)
}

#' The name of this machine
#' @noRd
host_name <- function() {
  Sys.info()[["nodename"]]
}
