test_that("the training rows get their own labels, under any similarity and after saving", {
  own <- function(x) -as.matrix(dist(x[c("Murder", "Rape")]))
  for (similarity in list(negDistMat(r = 2), expSimMat(w = 3), corSimMat(), own)) {
    fit <- unserialize(serialize(apcluster(similarity, as.data.frame(arrests), seed = 1), NULL))
    expect_identical(predict(fit, arrests[, 4:1]), clusters(fit))
  }
})

test_that("labels follow a sorted result", {
  fit <- sort(apcluster(negDistMat(r = 2), arrests, seed = 1), sortBy = "size")
  expect_identical(predict(fit, arrests), predict(fit))
})

test_that("a row with no permitted exemplar gets NA", {
  fit <- apcluster(negDistMat(r = 2), arrests, seed = 1)
  expect_identical(is.na(predict(fit, rbind(c(1, NA, 1, 1), NA))), c(FALSE, TRUE))
})

test_that("a fit without data, or data without its columns, is refused", {
  expect_refusal(predict(apcluster(negDistMat(arrests)), arrests), "no exemplars' data")
  expect_refusal(predict(apcluster(negDistMat(), arrests), iris), "lacks columns")
})

test_that("a count is taken under either name, if it is the fit's own", {
  fit <- affinity_propagation(arrests, n_clusters = 3, seed = 1)
  expect_identical(predict(fit, arrests, k = 3), predict(fit, arrests))
  expect_identical(predict(fit, n_clusters = 3), clusters(fit))
  expect_refusal(predict(fit, arrests, n_clusters = 2), "`n_clusters` must be 3")
})
