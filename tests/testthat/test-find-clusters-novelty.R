# Documents on a few topics. Each subject varies along directions of its own, as embeddings do.
documents <- function(n, subject, seed, p = 120) {
  basis <- withr::with_seed(subject, matrix(rnorm(30 * p), 30))
  withr::local_seed(seed)
  X <- (4 * diag(30)[rep_len(1:5, n), ] + rnorm(30 * n)) %*% basis + rnorm(n * p, sd = 3)
  X / sqrt(rowSums(X^2))
}
flagged <- function(fit, new, ...) mean(is.na(predict(fit, new, outliers = NA, ...)))

test_that("documents on another subject are flagged, and few of the fit's own", {
  for (p in c(40, 120)) {
    fit <- find_clusters(documents(800, 1, 10, p))
    expect_gt(flagged(fit, documents(300, 2, 11, p)), if (p > 64) 0.95 else 0.5)
    expect_lt(flagged(fit, documents(1000, 1, 12, p)), 0.05)
    expect_identical(predict(fit, fit$data, outliers = NA), clusters(fit, outliers = NA))
  }
})

test_that("a fit of distances flags them too", {
  between <- as.matrix(dist(rbind(documents(500, 1, 10), documents(100, 2, 11))))
  fit <- find_clusters(as.dist(between[1:400, 1:400]))
  expect_gt(flagged(fit, between[501:600, 1:400]), 0.9)
  expect_lt(flagged(fit, between[401:500, 1:400]), 0.1)
})

test_that("a higher cut-off flags fewer, and is not passed over in silence", {
  fit <- find_clusters(documents(400, 1, 10))
  new <- documents(300, 1, 12)
  shares <- vapply(c(0.5, 0.9, 3), function(cutoff) flagged(fit, new, cutoff = cutoff), 0)
  expect_true(shares[1] == 1 && shares[2] > 0.05 && shares[2] < 0.9 && shares[3] == 0)
  expect_message(predict(fit, new, cutoff = 2), "`cutoff` has no effect")
})

test_that("neither the holes in a cloud nor the rows of a sparse cluster are new in kind", {
  withr::local_seed(1)
  draw <- function(n, p) rbind(matrix(runif(40 * n * p), ncol = p), matrix(rnorm(n * p, 30, 3), n))
  expect_lt(flagged(find_clusters(draw(40, 2)), draw(40, 2)[1:1600, ]), 0.01)
  expect_lt(flagged(find_clusters(draw(40, 20)), draw(100, 20)[-(1:4000), ]), 0.1)
})
