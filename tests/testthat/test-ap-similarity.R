mixed_signs <- replace(arrests[1:40, ], c(3, 50, 51, 130), c(0, 0, NA, 0))

test_that("distances are those of dist(), with and without missing cells", {
  for (x in list(abs(arrests), abs(mixed_signs))) {
    for (method in dist_methods) {
      expect_equal(negDistMat(x, method = method, p = 3), -as.matrix(dist(x, method, p = 3)))
    }
  }
})

test_that("Canberra divides by the size of the sum, and discrepancy is Weyl's", {
  expect_equal(negDistMat(rbind(c(3, 1), c(-1, 1)), method = "canb")[1, 2], -2)
  gaps <- arrests[1, ] - arrests[2, ]
  runs <- outer(1:4, 1:4, Vectorize(function(a, b) abs(sum(gaps[a:b]))))
  expect_equal(negDistMat(arrests, method = "discrepancy")[1, 2], -max(runs))
})

test_that("each transform follows its formula", {
  d <- as.matrix(dist(arrests))
  expect_equal(negDistMat(arrests, r = 1.5), -d^1.5)
  expect_equal(expSimMat(arrests, r = 3, w = 2), exp(-(d / 2)^3))
  expect_equal(linSimMat(arrests, w = 2), pmax(1 - d / 2, 0))
  expect_equal(linKernel(arrests), tcrossprod(arrests))
  expect_equal(linKernel(arrests, normalize = TRUE), cov2cor(tcrossprod(arrests)))
  expect_equal(linKernel(c(0, 2), normalize = TRUE), diag(0:1), ignore_attr = TRUE)
})

test_that("correlations are those of cor(), with ties", {
  x <- round(make_blobs(12, 9))
  for (method in c("pearson", "kendall", "spearman")) {
    want <- cor(t(x), method = method)
    expect_equal(corSimMat(x, r = 2, method = method), sign(want) * want^2, ignore_attr = TRUE)
    expect_equal(corSimMat(x, signed = FALSE, method = method), abs(want), ignore_attr = TRUE)
  }
  expect_warning(flat <- corSimMat(rbind(0.1, 1:3)), "Constant rows")
  expect_equal(flat, matrix(c(1, NA, NA, 1), 2), ignore_attr = TRUE)
})

test_that("sel picks columns, and a call without data gives a function", {
  for (similarity in built_in_similarities()) {
    expect_equal(similarity()(arrests, sel = c(7, 2)), similarity(arrests)[, c(7, 2)])
  }
  expect_identical(dimnames(negDistMat(c(1, 5))), list(c("1", "2"), c("1", "2")))
})

test_that("columns that are not numeric are dropped, with a message", {
  expect_message(s <- negDistMat(iris[1:5, ]), "`Species`", class = "clustrust_message")
  expect_identical(s, negDistMat(iris[1:5, 1:4]))
})

test_that("bad settings and data are refused", {
  expect_refusal(negDistMat(arrests, r = 0), "`r`")
  expect_refusal(expSimMat(w = -1), "`w`")
  expect_refusal(negDistMat(arrests, method = "ma"), "`method` must be one of")
  expect_refusal(negDistMat(arrests, sel = 51), "`sel` must be row numbers from 1 to 50")
  expect_refusal(negDistMat(c(1, Inf)), "Inf in row 2")
  expect_refusal(negDistMat(iris["Species"]), "`Species`")
  expect_error(negDistMat(seq_len(3e6)), class = "clustrust_error_memory")
})
