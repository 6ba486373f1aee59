test_that("an argument of the other form is refused", {
  W <- sparse_weights(arrests, 5, 1)
  expect_refusal(quiet_grid(arrests, W, lambda_grid = 1), "`W` cannot be used with")
  expect_refusal(quiet_grid(arrests, lambda_grid = 1, scale = TRUE), "`scale` cannot be used with")
  expect_refusal(convex_clustering(arrests, W, 2, norm = 2), "`norm` cannot be used without")
  expect_refusal(convex_clustering(arrests, W, 2, speed = 2), "Unknown argument `speed`")
})
