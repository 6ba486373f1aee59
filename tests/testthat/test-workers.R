test_that("results are the same on workers as in this process", {
  x <- make_blobs(300, 2)
  fits <- function() {
    list(
      affinity_propagation(x, partitions = 3, seed = 1),
      affinity_propagation(x, seed_ratio = 0.2, times = 4, seed = 1),
      kmedians(x, 7, init = "no_replace", nstart = 5, seed = 1),
      withr::with_seed(1, list(affinity_propagation(x, partitions = 2), runif(1)))
    )
  }
  here <- fits()
  local_workers()
  expect_identical(fits(), here)
})

test_that("jobs leave this process, keep their errors, and report a dead worker", {
  local_workers()
  run <- function(work) map_jobs(1:2, identity, rlang::set_env(work, baseenv()), NULL)
  expect_false(Sys.getpid() %in% run(function(...) Sys.getpid()))
  expect_error(
    affinity_propagation(arrests, partitions = 2, memory_limit = 10),
    class = "clustrust_error_memory"
  )
  expect_error(
    run(function(item, call) if (item == 2) tools::pskill(Sys.getpid(), tools::SIGKILL)),
    class = "clustrust_error_worker"
  )
})

test_that("a limit on the size of future's globals does not apply to jobs", {
  withr::local_options(future.globals.maxSize = 1e5)
  local_workers()
  work <- rlang::set_env(function(x, call) length(x), baseenv())
  expect_identical(map_jobs(c(a = 1e5, b = 2e5), numeric, work, NULL), list(a = 1e5L, b = 2e5L))
})

test_that("an error in preparing a job is not blamed on a worker", {
  local_workers()
  prepare <- function(item) rlang::abort("No data.", class = "own")
  expect_error(map_jobs(1:2, prepare, propagate_job, NULL), class = "own")
})
