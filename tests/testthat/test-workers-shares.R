test_that("the workers of a cluster on this machine share its threads and memory", {
  skip_on_cran()
  skip_if_not_installed("future")
  nodes <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(nodes))
  old <- future::plan(future::cluster, workers = nodes)
  withr::defer(future::plan(old))
  withr::local_options(clustrust.threads = 2, clustrust.memory = 1e7)
  tell <- rlang::set_env(function(...) c(thread_count(), memory_budget()), environment(map_jobs))
  expect_identical(map_jobs(1:3, identity, tell, NULL), rep(list(c(1, 5e6)), 3))
})

test_that("only the workers on one host share it", {
  withr::local_options(clustrust.threads = 2, clustrust.memory = 1.2e7)
  shares <- worker_shares(6, NULL, c(host_name(), "far", "far", host_name(), host_name(), "away"))
  expect_identical(worker_options(shares, is_local = TRUE)$clustrust.memory, 4e6)
  expect_equal(shares$neighbours, c(away = 1, far = 2))
  remote <- function() unlist(worker_options(shares, FALSE))[names(machine_share(1, NULL))]
  expect_equal(remote(), c(clustrust.threads = 2, clustrust.memory = 1.2e7))
  shares$neighbours[host_name()] <- 2
  expect_equal(remote(), c(clustrust.threads = 1, clustrust.memory = 6e6))
})

test_that("a worker on another host is not held to the one core that future gives it", {
  withr::local_options(clustrust.threads = NULL, mc.cores = NULL)
  shares <- worker_shares(2, NULL, c("far", "away"))
  own <- thread_budget()
  withr::local_options(mc.cores = 1)
  expect_equal(worker_options(shares, is_local = FALSE)$clustrust.threads, own)
})

test_that("the caller's machine has both its name and its folder", {
  expect_true(is_callers_machine(list(host = host_name(), folder = tempdir())))
  expect_false(is_callers_machine(list(host = host_name(), folder = tempfile())))
  expect_false(is_callers_machine(list(host = paste0(host_name(), "2"), folder = tempdir())))
})
