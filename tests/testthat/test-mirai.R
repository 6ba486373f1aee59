skip_on_cran()
skip_if_not_installed("mirai")
X <- make_blobs(300, 2)

test_that("a daemon of mirai gives the fit of this process", {
  mirai::daemons(1, .compute = "clustrust")
  withr::defer(mirai::daemons(0, .compute = "clustrust"))
  job <- mirai::mirai(clustrust::find_clusters(X), X = X, .compute = "clustrust")
  expect_identical(tidy(job[]), tidy(find_clusters(X)))
})

test_that("a cluster of mirai takes our jobs, with the same results and errors", {
  skip_if_not_installed("future")
  fit_both <- function() {
    list(affinity_propagation(X, partitions = 3, seed = 1), kmedians(X, 7, nstart = 5, seed = 1))
  }
  here <- fit_both()
  workers <- mirai::make_cluster(2)
  withr::defer(mirai::stop_cluster(workers))
  old <- future::plan(future::cluster, workers = workers)
  withr::defer(future::plan(old))
  process <- rlang::set_env(function(job, call) Sys.getpid(), baseenv())
  expect_false(Sys.getpid() %in% map_jobs(1:2, identity, process, NULL))
  expect_identical(fit_both(), here)
  expect_error(
    affinity_propagation(X, partitions = 2, memory_limit = 10),
    class = "clustrust_error_memory"
  )
  expect_identical(fit_both(), here)
})
