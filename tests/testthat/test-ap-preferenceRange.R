test_that("the range follows its definition", {
  s <- negDistMat(arrests[1:12, ], r = 2)
  two <- max(combn(12, 2, function(k) sum(pmax(s[, k[1]], s[, k[2]]))))
  nearest <- apply(`diag<-`(s, -Inf), 1, max)
  expect_equal(preferenceRange(s, exact = TRUE), c(max(colSums(s)) - two, max(nearest)))
  expect_equal(preferenceRange(s)[1], max(colSums(s)) - sum(sort(nearest)[-(1:2)]))
})

test_that("forbidden pairs are left out, however they are written", {
  s <- rbind(c(0, -1, -Inf, -8), c(-2, 0, -16, NA), c(-Inf, -32, 0, -64), c(-128, -Inf, -256, 0))
  expect_warning(expect_equal(preferenceRange(s), c(-30, -1)), "forbids some pairs")
  expect_equal(preferenceRange(as.SparseSimilarityMatrix(s), exact = TRUE), c(-9, -1))
  expect_refusal(preferenceRange(matrix(-Inf, 2, 2)), "permits no pair")
})
