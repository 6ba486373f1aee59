skip_on_cran()
skip_if_not_installed("mirai")
X <- make_blobs(300, 2)

mirai::daemons(2, .compute = "clustrust")
withr::defer(mirai::daemons(0, .compute = "clustrust"))

test_that("daemons of mirai give the results of this process, by each method", {
  calls <- alist(
    tidy(find_clusters(X)), kmedians(X, 7, nstart = 5, seed = 1),
    affinity_propagation(X, partitions = 3, seed = 1), clusters(CARP(X), 3)
  )
  run <- function(call, X) suppressMessages(eval(call, list(X = X), asNamespace("clustrust")))
  run <- rlang::set_env(run, baseenv())
  jobs <- mirai::mirai_map(calls, run, .args = list(X = X), .compute = "clustrust")
  expect_identical(jobs[], lapply(calls, run, X))
})

test_that("a fit goes to a daemon that has not loaded the package, and errors come back", {
  mirai::everywhere(unloadNamespace("clustrust"), .compute = "clustrust")
  fit <- find_clusters(X)
  job <- mirai::mirai(clustrust::cluster_map(fit), fit = fit, .compute = "clustrust")
  expect_identical(job[], cluster_map(fit))
  job <- mirai::mirai(clustrust::kmedians(X, 1000), X = X, .compute = "clustrust")
  expect_true("clustrust_error" %in% job[]$condition.class)
})
