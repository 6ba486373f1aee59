similar <- negDistMat(arrests, r = 2)

test_that("the search finds the count, from a matrix, sparse or dense, or from data", {
  find <- function(...) apclusterK(..., K = 4, prc = 0, verbose = FALSE, nonoise = TRUE)
  fit <- find(similar)
  expect_length(fit, 4)
  expect_identical(fit@idx, apcluster(similar, p = fit@p, nonoise = TRUE)@idx)
  expect_identical(find(negDistMat(r = 2), arrests, includeSim = FALSE)@idx, fit@idx)
  expect_equal(find(as.SparseSimilarityMatrix(similar))@idx, unname(fit@idx))
})

test_that("verbose prints each step", {
  expect_output(apclusterK(similar, K = 4), "Trying p = .*Number of clusters: 4 for p = ")
})

test_that("a missed count warns, and an impossible one is refused", {
  expect_warning(
    apclusterK(similar, K = 20, bimaxit = 0, verbose = FALSE), "not 20",
    class = "clustrust_warning_convergence"
  )
  expect_refusal(apclusterK(similar, K = 50), "`K` must be a whole number from 2 to 49")
  expect_refusal(apclusterK(similar), "`K`")
})

test_that("the count is `K`, `k` or `n_clusters`", {
  find <- function(...) apclusterK(..., verbose = FALSE, nonoise = TRUE)@idx
  want <- find(similar, K = 4)
  expect_identical(find(similar, k = 4), want)
  expect_identical(find(negDistMat(r = 2), arrests, n_clusters = 4), want)
  expect_refusal(find(similar, K = 4, k = 5), "both set the count")
  expect_refusal(find(similar, k = 50), "`k` must be")
})

test_that("beside `K`, `k` goes to a similarity function that takes it", {
  powered <- function(x, k) negDistMat(x, r = k)
  for (count in list(list(K = 4), list(n_clusters = 4))) {
    fit <- do.call(apclusterK, c(list(powered, arrests, k = 2, verbose = FALSE), count))
    expect_length(fit, 4)
    expect_identical(fit@sim, similar)
  }
})
