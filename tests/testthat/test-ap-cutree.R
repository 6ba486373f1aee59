test_that("a cut agrees with stats::cutree() on the same tree", {
  tree <- saved_result("tree")
  for (k in c(1, 4, 16)) {
    level <- cutree(tree, k)
    expect_same_partition(clusters(level), stats::cutree(as.hclust(tree), k))
    expect_equal(level@idx, level@exemplars[clusters(level)], ignore_attr = TRUE)
  }
})

test_that("h keeps the merges that are at least that good, and k wins over it", {
  tree <- saved_result("merged")
  count_at <- function(h) length(suppressMessages(cutree(tree, h = h)))
  counts <- vapply(c(0, tree@height, -99), count_at, 1L)
  expect_identical(counts, c(4L, 3L, 2L, 1L, 1L))
  expect_length(cutree(tree, k = 2, h = 0), 2)
})

test_that("a run becomes an ExClust, and says that it cannot be cut", {
  fit <- saved_result("fit")
  expect_identical(class(cutree(fit))[1], "ExClust")
  expect_identical(cutree(fit)@clusters, fit@clusters)
  expect_message(cutree(fit, 2), "one level", class = "clustrust_message")
})

test_that("a cut must exist", {
  tree <- saved_result("merged")
  expect_refusal(cutree(tree), "Give `k` or `h`")
  expect_refusal(cutree(tree, 5), "from 1 to 4")
  expect_refusal(cutree(tree, h = "low"), "`h`")
})

test_that("other trees go to stats::cutree()", {
  tree <- as.hclust(arrests_path())
  expect_identical(cutree(tree, 2:3), stats::cutree(tree, 2:3))
  expect_identical(cutree(tree, h = 5), stats::cutree(tree, h = 5))
})

test_that("the count is `k` or `n_clusters`, for any tree", {
  tree <- aggExCluster(negDistMat(r = 2), arrests)
  expect_identical(cutree(tree, n_clusters = 3)@idx, cutree(tree, 3)@idx)
  expect_refusal(cutree(tree, n_clusters = 51), "`n_clusters` must be")
  expect_refusal(cutree(tree, 2, n_clusters = 3), "both set the count")
  plain <- hclust(dist(arrests))
  expect_identical(cutree(plain, n_clusters = 2:3), stats::cutree(plain, 2:3))
})

test_that("a cut at `h` says that it differs from apcluster's", {
  tree <- aggExCluster(negDistMat(r = 2), arrests)
  expect_message(cutree(tree, h = -2), "differs from apcluster", class = "clustrust_message")
  expect_silent(cutree(tree, k = 3, h = -2))
})
