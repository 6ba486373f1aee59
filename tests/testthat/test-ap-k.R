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
