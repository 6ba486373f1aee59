fit <- arrests_grid()

test_that("clusters are the rows with equal centroids", {
  labels <- clusters(fit, lambda = 2)
  expect_same_partition(labels, apply(fit$U[, , 5], 1, toString))
  expect_equal(clusters(fit, max(labels)), labels)
  expect_named(labels, rownames(USArrests))
})

test_that("a grid of one lambda needs no choice", {
  expect_equal(max(clusters(quiet_grid(arrests[, 1], lambda_grid = 1e6))), 1)
  expect_refusal(clusters(fit), "Give one of")
})

test_that("a lambda or a count that the grid lacks is refused", {
  expect_refusal(clusters(fit, lambda = 3), "`lambda` must be on the fit's grid")
  expect_refusal(clusters(fit, 51), "`n_clusters` must be a count that the grid gave")
  expect_refusal(clusters(fit, 1, lambda = 2), "not both")
})

test_that("print and summary report the grid and the gap", {
  expect_output(print(fit), "Grid: 9 values of lambda. \nLargest Duality Gap:", fixed = TRUE)
  expect_equal(summary(fit)$clusterings$clusters[c(1, 9)], c(50, 1))
  expect_output(print(summary(fit)), "lambda +clusters +loss +duality_gap +sizes")
})

test_that("the grid is drawn whole, or up to a lambda", {
  expect_draws(plot(fit))
  expect_draws(plot(fit, lambda = 2, axis = c("Murder", "PC3")))
  expect_draws(plot(quiet_grid(unname(arrests[, 1]), lambda_grid = 1:2)))
})

test_that("a fit saved in format 1 still works", {
  saved <- readRDS(test_path("fixtures", "convexclustering-format-1.rds"))
  expect_output(print(summary(saved)), "Number of Observations: 12")
  expect_equal(max(clusters(saved, lambda = 16)), 1)
  expect_equal(dim(saved$weights), c(12, 12))
})
