X <- chequerboard()
fit <- quiet_bigrid(
  X,
  lambda_grid = c(1, 30, 1e4), row_weights = 1 - diag(12), col_weights = 1 - diag(8)
)

test_that("the solutions run from the data to its mean, with small gaps", {
  expect_equal(unname(fit$U[, , 1]), X)
  expect_equal(c(fit$U[, , 4]), rep(mean(X), 96), tolerance = 1e-5)
  expect_true(all(fit$duality_gap <= 1e-6 * fit$loss))
})

test_that("the reported loss is that of the centroids", {
  penalty <- function(U, w) sum(w * as.matrix(dist(U))) / (sum(w) * sqrt(nrow(U)))
  U <- fit$U[, , 3]
  penalties <- penalty(U, fit$row_weights) + penalty(t(U), fit$col_weights)
  expect_equal(fit$loss[3], sum((X - U)^2) / 2 + 30 * penalties)
})

test_that("clusters, summary and plot agree on both sides", {
  counts <- summary(fit)$clusterings
  expect_equal(max(clusters(fit, lambda = 30)), counts$row_clusters[3])
  expect_equal(max(clusters(fit, lambda = 30, type = "col")), counts$col_clusters[3])
  expect_draws(plot(fit, lambda = 30))
})

test_that("the differences fit the centroids", {
  expect_equal(c(ncol(fit$D_row), nrow(fit$D_col)), dim(X))
})

test_that("a bad grid is refused, and an unsorted one warns", {
  expect_refusal(quiet_bigrid(X), "`lambda_grid`")
  expect_refusal(quiet_bigrid(X, lambda_grid = 0), "above 0")
  expect_warning(quiet_bigrid(X, lambda_grid = 2:1), "unsorted")
})

test_that("a fit saved in format 1 still works", {
  fit <- readRDS(test_path("fixtures", "convexbiclustering-format-1.rds"))
  expect_output(print(summary(fit)), "Number of Columns: 8")
  expect_length(clusters(fit, type = "col"), 8)
  expect_equal(dim(fit$row_weights), c(12, 12))
})
