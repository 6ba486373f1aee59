# Tests a future::cluster plan against the two hosts that workers.sh has made.
library(clustrust)

hosts <- c("host1", "host2")
set.seed(1)
x <- matrix(rnorm(600), 300) + 6 * (seq_len(300) %% 3)

#' Starts a worker on each host, and plans to use them until the calling test ends
#' @param frame Environment: that test's frame.
local_cluster <- function(frame = parent.frame()) {
  workers <- parallelly::makeClusterPSOCK(
    hosts,
    rshcmd = normalizePath("remote-shell.sh"),
    master = "192.0.2.254", revtunnel = FALSE, connectTimeout = 600
  )
  pids <- unlist(parallel::clusterCall(workers, Sys.getpid))
  withr::defer(tools::pskill(pids, tools::SIGKILL), frame)
  future::plan(future::cluster, workers = workers)
  withr::defer(future::plan(future::sequential), frame)
  list(workers = workers, pids = pids)
}

#' Makes every worker evaluate `code` as it enters native code
#' @param cluster List from `local_cluster()`.
#' @param code A call.
on_native_entry <- function(cluster, code) {
  parallel::clusterCall(cluster$workers, function(code) {
    trace("run_native", code, print = FALSE, where = asNamespace("clustrust"))
  }, code)
}

#' Fits each method that hands jobs to workers
fit_all <- function() {
  list(
    affinity_propagation(x, partitions = 3, seed = 1),
    affinity_propagation(x, seed_ratio = 0.2, times = 4, seed = 1),
    kmedians(x, 7, init = "no_replace", nstart = 5, seed = 1)
  )
}
here <- fit_all()

test_that("each worker has its own name, network and temporary folder", {
  workers <- local_cluster()$workers
  ask <- function(question, ...) unlist(parallel::clusterCall(workers, question, ...))
  network <- function() Sys.readlink("/proc/self/ns/net")
  expect_identical(ask(function() Sys.info()[["nodename"]]), hosts)
  expect_length(unique(c(network(), ask(network))), 3)
  expect_identical(ask(dir.exists, tempdir()), c(FALSE, FALSE))
  expect_false(any(dir.exists(ask(tempdir))))
})

test_that("both hosts do work, and give the results of this process", {
  cluster <- local_cluster()
  on_native_entry(cluster, quote(file.create("/tmp/worked")))
  expect_identical(fit_all(), here)
  worked <- parallel::clusterCall(cluster$workers, file.exists, "/tmp/worked")
  expect_identical(worked, list(TRUE, TRUE))
})

test_that("a worker's refusal keeps its class", {
  local_cluster()
  expect_error(
    affinity_propagation(x, partitions = 2, memory_limit = 10),
    class = "clustrust_error_memory"
  )
})

test_that("a worker that is killed in a job gives the documented error, and its hint works", {
  local({
    cluster <- local_cluster()
    victim <- cluster$pids[2]
    on_native_entry(cluster, bquote(if (Sys.getpid() == .(victim)) tools::pskill(.(victim), 9)))
    expect_error(fit_all(), "A worker failed or died", class = "clustrust_error_worker")
  })
  local_cluster()
  expect_identical(fit_all(), here)
})
