overlapping <- function(n, p, seed) {
  withr::local_seed(seed)
  cbind(rep(c(-1.5, 1.5), length.out = n), matrix(0, n, p - 1)) + rnorm(n * p)
}

test_that("probabilities are near the true ones for overlapping Gaussians", {
  for (p in c(2, 12)) {
    X <- overlapping(1000, p, 1)
    new <- overlapping(300, p, 2)
    between <- as.matrix(dist(rbind(new, X)))[1:300, -(1:300)]
    for (case in list(list(X, new), list(dist(X), between))) {
      fit <- find_clusters(case[[1]], k = 2)
      found <- predict(fit, case[[2]], type = "probability")
      expect_equal(unname(rowSums(found)), rep(1, 300))
      right <- fit$cluster[which.max(X[, 1])]
      expect_lt(mean(abs(found[, right] - stats::plogis(3 * new[, 1]))), 0.04)
    }
  }
})

test_that("a training row's label is its likeliest cluster, and gives its confidence", {
  fit <- quiet_find(iris[1:4], k = 3)
  for (k in 2:4) {
    found <- suppressMessages(predict(fit, type = "probability", k = k))
    labels <- suppressMessages(clusters(fit, k))
    expect_identical(max.col(found), labels)
    expect_equal(suppressMessages(augment(fit, k = k))$.confidence, found[cbind(1:150, labels)])
  }
  expect_equal(augment(fit, newdata = iris)$.confidence, augment(fit)$.confidence)
})

test_that("bent clusters are sure of their rows", {
  confidence <- augment(find_clusters(two_half_moons[, 1:2]))$.confidence
  expect_true(mean(confidence) > 0.95 && max(confidence) <= 1)
})

test_that("a row without a value, or an outlier on request, has no probabilities", {
  fit <- find_clusters(plain_groups()$x)
  new <- rbind(a = c(20, 0), b = NA, c = 1e200)
  expect_equal(rowSums(predict(fit, new, type = "prob")), c(a = 1, b = NA, c = 1))
  expect_equal(rowSums(predict(fit, new, type = "prob", outliers = NA)), c(a = 1, b = NA, c = NA))
  fit$data <- NULL
  expect_message(expect_true(all(is.na(augment(fit)$.confidence))), "Put it back")
})
