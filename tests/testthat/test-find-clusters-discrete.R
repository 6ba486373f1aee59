agreeing <- function(truth, share) {
  letters[ifelse(runif(length(truth)) < share, truth, sample(3, length(truth), TRUE))]
}
unrelated <- function(truth, x) {
  n <- length(truth)
  region <- sample(6, n, TRUE)
  c(
    list(sex = runif(n) < 0.5, year = sample(2001:2004, n, TRUE), job = sample(letters, n, TRUE)),
    list(claim = rbinom(n, 1, 0.1) * runif(n, 50, 900)), data.frame(outer(region, 1:6, "==") + 0)
  )
}

test_that("unrelated discrete columns split nothing, at any size", {
  for (n in c(200, 3000)) {
    fit <- expect_found(groups_with(unrelated, n))
    expect_true(all(summary(fit)$decisions$weight[-(1:2)] < 0.2))
  }
  expect_message(find_clusters(groups_with(unrelated)$x), "nothing to do with the other columns")
})

test_that("nor do columns that are partly related, repeat each other, or mark ranges", {
  kinds <- list(
    function(truth, x) list(kind = agreeing(truth, 0.6)),
    function(truth, x) list(kind = agreeing(truth, 0.95)),
    function(truth, x) list(sex = sex <- runif(2000) < 0.5, a = x$a + 1.5 * sex),
    function(truth, x) list(sex = sex <- runif(2000) < 0.5, title = ifelse(sex, "Ms", "Mr")),
    function(truth, x) list(band = cut(x$a, 6)),
    function(truth, x) list(kids = rpois(2000, truth))
  )
  for (more in kinds) expect_found(groups_with(more, 2000))
  expect_message(find_clusters(groups_with(kinds[[5]])$x), "only marks ranges of column `a`")
})

test_that("discrete columns with a joint pattern decide, alone or beside one without groups", {
  answers <- function(truth, x) {
    c(list(a = rnorm(1500), b = NULL), data.frame(replicate(6, agreeing(truth, 0.9))))
  }
  set <- groups_with(answers, 1500)
  expect_identical(decision_for(expect_found(set, share = 0.02), "a")$transform, "round")
  set$x$a <- NULL
  expect_found(set, share = 0.02)
  set$x <- set$x[1:4]
  expect_found(set, share = 0.02)
})

test_that("among discrete columns, one that has no part in their pattern is left out", {
  set <- groups_with(function(truth, x) list(a = truth, b = letters[truth], sex = runif(300) < 0.5))
  expect_identical(decision_for(expect_found(set), "sex")$weight, 0)
  expect_identical(quiet_find(set$x, column_weights = c(sex = 1))$n_clusters, 6L)
})

test_that("a step of a scale is no gap, but its valleys part groups", {
  level <- function(truth) pmin(12, pmax(1, round(4.5 * truth - 2.5 + rnorm(2000, sd = 0.6))))
  ranks <- groups_with(function(truth, x) list(a = ordered(level(truth)), b = rnorm(2000)), 2000)
  expect_identical(decision_for(expect_found(ranks, share = 0.02), "a")$transform, "blur")
  expect_found(groups_with(function(truth, x) list(a = round(2.5 * x$a)), 6000))
})

test_that("the order of rows and columns, and copies of all rows, change no decision", {
  more <- function(truth, x) {
    list(kind = agreeing(truth, 0.6), kids = rpois(1200, truth), coin = runif(1200) < 0.5)
  }
  x <- groups_with(more, 1200)$x
  weights <- function(x) with(summary(quiet_find(x))$decisions, weight[order(column)])
  expect_identical(weights(x[1200:1, 5:1]), weights(x))
  expect_equal(weights(rbind(x, x)), weights(x), tolerance = 0.05)
})

test_that("relatedness is Cohen's kappa between neighbours", {
  withr::local_seed(1)
  X <- cbind(z <- rnorm(200), rnorm(200), z + rnorm(200, sd = 0.5) > 0)
  clipped <- apply(X[, 1:2], 2, function(x) pmin(pmax(x, sort(x)[2]), sort(x)[199]))
  near <- t(apply(as.matrix(dist(clipped)), 1, function(row) order(row)[2:6]))
  share <- mean(X[, 3])
  kappa <- 1 - mean(X[near, 3] != X[, 3]) / (2 * share * (1 - share))
  expect_equal(relatedness(X, list(3)), kappa, tolerance = 0.01)
})
