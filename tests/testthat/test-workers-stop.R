# Runs two jobs. The first would never end, and once it is under way the second calls `upset()`.
run_endless_job <- function(upset) {
  started <- withr::local_tempfile()
  work <- function(job, call) {
    if (job$is_endless) {
      s <- clustrust::negDistMat(sin(seq_len(100)), r = 2)
      file.create(job$started)
      clustrust::apcluster(s, maxits = 2e9, convits = 2e9)
    }
    while (!file.exists(job$started)) Sys.sleep(0.01)
    job$upset(job$caller)
  }
  upset <- rlang::set_env(upset, baseenv())
  job <- function(is_endless) {
    list(is_endless = is_endless, started = started, upset = upset, caller = Sys.getpid())
  }
  map_jobs(c(TRUE, FALSE), job, rlang::set_env(work, baseenv()), NULL)
}

# Each of two jobs waits for the other, so this passes only if both workers are free.
expect_free_workers <- function() {
  meet <- function(folder, call) {
    file.create(file.path(folder, Sys.getpid()))
    give_up <- Sys.time() + 300
    while (length(dir(folder)) < 2 && Sys.time() < give_up) Sys.sleep(0.01)
    length(dir(folder))
  }
  folders <- rep(withr::local_tempdir(), 2)
  met <- map_jobs(folders, identity, rlang::set_env(meet, baseenv()), NULL)
  testthat::expect_identical(met, list(2L, 2L))
}

expect_jobs_stop <- function() {
  testthat::expect_error(run_endless_job(function(caller) stop("No luck")), "No luck")
  expect_free_workers()
  if (.Platform$OS.type == "unix") {
    skip_if_ctrl_c_is_ignored()
    ctrl_c <- function(caller) tools::pskill(caller, tools::SIGINT)
    testthat::expect_s3_class(tryCatch(run_endless_job(ctrl_c), interrupt = identity), "interrupt")
    expect_free_workers()
  }
  testthat::expect_length(dir(tempdir(), "^clustrust-jobs-"), 0)
}

test_that("an error or Ctrl-C stops the jobs on a cluster, and frees its workers", {
  local_workers()
  expect_jobs_stop()
})

test_that("an error or Ctrl-C stops the jobs of workers on another host", {
  local_workers()
  # The workers cannot tell a caller with another name from one on another host.
  real <- host_name
  utils::assignInNamespace("host_name", function() "elsewhere", "clustrust")
  withr::defer(utils::assignInNamespace("host_name", real, "clustrust"))
  expect_jobs_stop()
})

test_that("an error or Ctrl-C stops the jobs of workers that have no socket", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_if_not(future::supportsMulticore())
  old <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(old))
  expect_jobs_stop()
})

test_that("a worker that gets Ctrl-C itself still answers", {
  local_workers()
  expect_error(
    run_endless_job(function(caller) rlang::interrupt()), "interrupted",
    class = "clustrust_error_worker"
  )
  expect_free_workers()
})

test_that("Ctrl-C waits for the end of a message to a worker, unless it is repeated", {
  steps_before_stop <- function(presses) {
    steps <- 0
    press <- function() {
      for (step in seq_len(presses)) {
        rlang::interrupt()
        steps <<- step
      }
    }
    tryCatch(defer_interrupt(press()), interrupt = function(signal) steps)
  }
  expect_equal(steps_before_stop(1), 1)
  expect_equal(steps_before_stop(3), 1)
})
