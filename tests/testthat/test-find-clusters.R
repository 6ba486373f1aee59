set <- plain_groups()
fit <- find_clusters(set$x)

test_that("plain groups are found, with the largest first", {
  expect_s3_class(fit, c("found_clusters", "cvxclust", "hclust"), exact = TRUE)
  expect_identical(clusters(fit), set$truth)
  expect_identical(fit$size, c(120L, 80L, 50L))
  expect_false(fit$sampled || fit$approximate)
})

test_that("data without groups is one cluster", {
  withr::local_seed(1)
  expect_identical(find_clusters(matrix(rnorm(3000), ncol = 3))$n_clusters, 1L)
})

test_that("the count can be given under either name", {
  two <- find_clusters(set$x, n_clusters = 2)
  expect_identical(two$n_clusters, 2L)
  expect_identical(clusters(find_clusters(set$x, k = 2)), clusters(two))
  expect_refusal(find_clusters(set$x, n_clusters = 2, k = 3), "give only one")
  expect_refusal(find_clusters(set$x, k = 251), "`k` must be a whole number from 1 to 250")
})

test_that("min_size is the fewest rows in a cluster", {
  large <- find_clusters(set$x, min_size = 60)
  expect_identical(large$min_size, 60L)
  expect_gte(min(large$size), 60)
})

test_that("every distance finds groups that differ in direction", {
  withr::local_seed(1)
  truth <- rep(1:3, c(70, 50, 30))
  X <- 10 * diag(6)[truth, ] + rnorm(900)
  for (distance in row_distances) {
    expect_identical(clusters(find_clusters(X, distance = distance)), truth, label = distance)
  }
})

test_that("tiny and constant data is one cluster, on which every method works", {
  withr::local_pdf(NULL)
  tables <- list(5, c(1, 2), matrix(1, 30, 3), data.frame(a = 1, b = "x"), matrix(1:6, 2), dist(1))
  for (x in tables) {
    tiny <- find_clusters(x)
    expect_identical(unique(clusters(tiny)), 1L)
    expect_output(print(summary(tiny)), "no separation was found")
    expect_identical(augment(tiny)$.cluster, factor(clusters(tiny)))
    expect_identical(plot(tiny), plot(tiny, type = "dendrogram"))
  }
})

test_that("a bad setting is refused by name", {
  expect_refusal(find_clusters(set$x, 3), "`n_clusters`")
  expect_refusal(find_clusters(set$x, neighbors = 3), "`neighbours`")
  expect_refusal(find_clusters(set$x, distance = "chord"), "`distance`")
  expect_refusal(find_clusters(set$x, standardize = NA), "`standardize`")
  expect_refusal(find_clusters(set$x, min_size = 0), "`min_size`")
  expect_refusal(find_clusters(set$x, seed = "a"), "`seed`")
  expect_refusal(find_clusters(matrix(1, 30, 2), k = 2), "distinct")
})

test_that("a job that cannot fit is refused", {
  withr::local_options(clustrust.memory = 1e5)
  expect_error(find_clusters(set$x), "Clustering 250 rows", class = "clustrust_error_memory")
})

test_that("the random stream is left alone, and the fit keeps all of large data", {
  large <- plain_groups(c(20000, 8000))
  withr::local_seed(1)
  before <- .Random.seed
  fit <- find_clusters(large$x)
  expect_identical(.Random.seed, before)
  expect_identical(clusters(fit), large$truth)
  expect_identical(fit$data, large$x)
  expect_identical(predict(fit, large$x[c(1, 28000), ]), 1:2)
  expect_match(ggplot2::autoplot(fit)$labels$caption, "of 28,000 rows")
})

test_that("the seed varies an approximate search, and not the clusters", {
  large <- plain_groups(c(5000, 3500), p = 30)
  fits <- lapply(1:2, function(seed) find_clusters(large$x, seed = seed))
  expect_true(fits[[1]]$approximate)
  expect_false(identical(fits[[1]]$outlier_score, fits[[2]]$outlier_score))
  expect_identical(clusters(fits[[1]]), clusters(fits[[2]]))
})
