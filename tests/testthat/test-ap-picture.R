exemplars <- apcluster(negDistMat(r = 2), arrests, q = 0, seed = 1)

test_that("each row is joined to its exemplar", {
  picture <- exemplar_picture(exemplars, arrests[, 1:2], picture_limits$static)
  expect_equal(picture$twigs$x_end, unname(arrests[exemplars@idx, 1]))
})

test_that("without data, each cluster has a bar that is named after its exemplar", {
  bars <- sizes_picture(exemplars)$bars
  expect_equal(bars$y, lengths(exemplars@clusters), ignore_attr = TRUE)
  expect_identical(bars$label, names(exemplars@exemplars))
})
