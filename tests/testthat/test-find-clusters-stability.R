test_that("stability agrees with a bootstrap of whole fits", {
  skip_if_not_installed("fpc")
  X <- withr::with_seed(1, rbind(matrix(rnorm(1500), 300), matrix(rnorm(400, 8), 80)))
  fit <- find_clusters(X, k = 4)
  method <- clusterboot_method(find_clusters, k = 4)
  withr::local_seed(1)
  theirs <- fpc::clusterboot(X, B = 30, clustermethod = method, count = FALSE)$bootmean
  expect_lt(max(abs(tidy(fit)$stability - theirs)), 0.15)
  expect_gt(tidy(fit)$stability[fit$cluster[380]], 0.95)
})

test_that("plain groups are stable in every kind of fit, and a finer level is not", {
  X <- plain_groups(p = 6)$x
  nearest <- t(apply(as.matrix(dist(X)), 1, order))[, 2:11]
  for (fit in list(
    find_clusters(dist(X)), find_clusters(Matrix::Matrix(X, sparse = TRUE)),
    find_clusters(X, neighbours = nearest), find_clusters(X, weights = rep_len(c(0, 1, 900), 250)),
    find_clusters(rbind(X, X, NA))
  )) {
    expect_gt(min(tidy(fit)$stability), 0.9)
  }
  expect_lt(min(suppressMessages(tidy(fit, k = 7))$stability), 0.7)
  expect_length(tidy(fit, min_size = 120)$stability, 2)
})

test_that("large data is thinned, and a small cluster stays in", {
  fit <- find_clusters(plain_groups(c(15000, 7000, 30))$x)
  expect_gt(min(tidy(fit, resamples = 2)$stability), 0.95)
})

test_that("stability can be left out, and is NA without the data", {
  fit <- find_clusters(arrests)
  expect_named(tidy(fit, resamples = 0), c("cluster", "size", "separation", "outliers"))
  fit$data <- NULL
  expect_message(expect_true(all(is.na(tidy(fit)$stability))), "Put it back as `\\$data`")
})
