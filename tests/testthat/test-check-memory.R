test_that("a result too large for memory is refused with its size and the alternative", {
  X <- make_blobs(20000, 2)
  W <- sparse_weights(X, 2, 1)
  error <- expect_error(convex_clusterpath(X, W, seq_len(5e6)), class = "clustrust_error_memory")
  expect_match(conditionMessage(error), "save_clusterpath = FALSE", fixed = TRUE)
  expect_error(sparse_weights(seq_len(1e6), 9e5, 1), class = "clustrust_error_memory")
})

test_that("the memory option caps a job", {
  withr::local_options(clustrust.memory = 1e5)
  expect_refusal(sparse_weights(moons, 100, 1), "but 100 kB is available")
})

test_that("a path that chose its lambdas keeps as many centroids as the budget allows", {
  whole <- arrests_path()
  withr::local_options(clustrust.memory = 2e5)
  thinned <- arrests_path()
  steps <- thinned$coordinate_steps
  expect_identical(thinned$info, whole$info)
  expect_lt(length(steps), 15)
  expect_identical(range(steps), c(1L, nrow(whole$info)))
  expect_identical(thinned$coordinates, do.call(rbind, lapply(steps, centroids_at, fit = whole)))
})

test_that("sizes are read in decimal and binary units", {
  sizes <- list("2GB", "1.5 kb", "1MiB", "3G", "100", 100L)
  expect_identical(vapply(sizes, check_bytes, 1), c(2e9, 1500, 2^20, 3e9, 100, 100))
  for (bad in list("lots", "2 GiG", -1, NA)) expect_refusal(check_bytes(bad), "a number of bytes")
})
