truth <- rep(1:5, c(200, 120, 90, 60, 40))
X <- withr::with_seed(1, cbind(c(0, 100, 200, 209, 218)[truth], 0) + rnorm(1020))
fit <- find_clusters(X, k = 3)

test_that("the pieces get the parent's number and new ones, and nothing else moves", {
  finer <- subcluster(fit, 2)
  expect_identical(clusters(finer), c(1L, 3L, 2L, 4L, 5L)[truth])
  expect_identical(predict(finer, X), clusters(finer))
  expect_identical(summary(finer)$centres$cluster, 1:5)
  expect_output(print(finer), "Split: 2 into 2, 4, 5.")
  expect_gt(min(tidy(finer)$stability), 0.95)
  expect_identical(clusters(subcluster(fit, tidy(fit, resamples = 0)$cluster[2])), clusters(finer))
})

test_that("the tree passes through the pieces and the old clusters, with true heights", {
  for (number in 1:3) {
    finer <- subcluster(subcluster(find_clusters(rbind(X, NA), k = 3), number, 3), 4, 2)
    labels <- finer$cluster[1:510]
    expect_whole_tree(as.hclust(finer), 511)
    expect_same_partition(stats::cutree(as.hclust(finer), 6)[1:510], labels)
    expect_identical(clusters(finer, 3), c(fit$cluster, NA))
    within <- sum((X - apply(X, 2, stats::ave, labels))^2) / sum(scale(X, scale = FALSE)^2)
    expect_equal(finer$height[511 - 6], within)
  }
})

test_that("a cluster without groups is left as it is, unless a count is given", {
  expect_message(same <- subcluster(fit, 1), "shows no groups")
  expect_identical(same, fit)
  expect_identical(subcluster(fit, c(1, 3), into = 2)$n_clusters, 5L)
})

test_that("another level can be split, and so can a fit of distances", {
  expect_identical(subcluster(fit, 1, 2, k = 2)$n_clusters, 3L)
  expect_same_partition(clusters(subcluster(find_clusters(dist(X), k = 3), 2)), truth)
})

test_that("a wrong cluster or count is refused with what would do", {
  expect_refusal(subcluster(fit, 9), "The fit has 1, 2, 3.")
  expect_refusal(subcluster(fit, 1, n_clusters = 2), "`into` is the number of pieces")
  expect_refusal(subcluster(fit, 3, into = 500), "has 120 rows")
})
