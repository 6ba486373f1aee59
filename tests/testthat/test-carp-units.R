test_that("columns are centred and scaled as scale() does it", {
  X <- as.matrix(USArrests)
  for (center in c(FALSE, TRUE)) for (scale in c(FALSE, TRUE)) {
    fit <- quiet_carp(X, X.center = center, X.scale = scale)
    expect_equal(fit$U[, , 1], scale(X, center, scale)[, ])
  }
})

test_that("a constant column survives scaling and changes no cluster", {
  fit <- quiet_carp(cbind(USArrests, same = 0.1), X.scale = TRUE)
  expect_equal(fit$scale_vector[["same"]], 1)
  expect_equal(clusters(fit, 4), clusters(arrests_carp(), 4))
})

test_that("scaling copes with values whose squares overflow", {
  fit <- quiet_carp(arrests * 1e200, X.scale = TRUE)
  expect_equal(clusters(fit, 4), clusters(arrests_carp(), 4))
})

test_that("the attributes of scaled input do not leak into the result", {
  fit <- quiet_carp(arrests)
  expect_equal(fit$scale_vector, rep(1, 4))
  expect_equal(get_clustered_data(fit, k = 50, refit = FALSE), arrests[, ])
})
