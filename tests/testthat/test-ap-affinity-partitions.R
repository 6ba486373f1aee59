x <- make_blobs(600, 2)
fit_parts <- function(data = x, ..., partitions = 3) {
  affinity_propagation(data, ..., partitions = partitions, seed = 1)
}

test_that("partitions score close to the exact run", {
  exact <- fit_parts(preference = -50, partitions = 1)
  expect_gt(fit_parts(preference = -50)@netsim, 1.005 * exact@netsim)
  expect_gt(fit_parts(preference = -50, partitions = 40)@netsim, 1.005 * exact@netsim)
  expect_gt(fit_parts(preference = -50, refine = FALSE)@netsim, 1.1 * exact@netsim)
})

test_that("too many exemplars for one run are pooled in more levels", {
  source <- formula_source(distance_definition("negated", "euclidean", 2, r = 2), x)
  engine <- preset_engine(fit_parts()@settings)
  pooled <- withr::with_seed(1, pool_exemplars(source, 1:600, 50, -50, engine, NULL))
  expect_length(pooled$fits, 1)
  expect_identical(pooled$idx[pooled$idx], pooled$idx)
  expect_lt(length(unique(pooled$idx)), 30)
})

test_that("every row has its most similar exemplar, and the score adds up", {
  p <- -40 - seq_len(600) / 100
  fit <- fit_parts(preference = p)
  expect_identical(predict(fit, x), clusters(fit))
  expect_equal(fit@netsim, sum(p[fit@exemplars]) - sum((x - x[fit@idx, ])^2))
})

test_that("n_clusters, predict() and update() work with partitions", {
  for (refine in c(FALSE, TRUE)) {
    fit <- fit_parts(quantile = 0.9, n_clusters = 3, refine = refine)
    expect_length(fit@exemplars, 3)
    expect_identical(predict(fit, x), clusters(fit))
  }
  expect_identical(update(fit, n_clusters = 2)@settings$partitions, 3L)
})

test_that("names and sparse data are kept", {
  sparse <- Matrix::Matrix(arrests[, ], sparse = TRUE)
  expect_identical(clusters(fit_parts(sparse)), clusters(fit_parts(arrests)))
  expect_named(clusters(fit_parts(arrests, partitions = 50)), rownames(arrests))
})

test_that("a part's source holds nothing of the other rows", {
  source <- function(x) formula_source(distance_definition("negated", "euclidean", 2, r = 2), x)
  part <- function(x) serialize(select_rows(source(x), 1:5), NULL)
  expect_identical(part(x), part(x[1:5, ]))
})

test_that("a run that does not converge gives one warning", {
  expect_warning(fit <- fit_parts(max_iter = 2), class = "clustrust_warning_convergence")
  expect_false(fit@converged)
})

test_that("partitions that cannot work are refused", {
  expect_refusal(fit_parts(partitions = 601), "from 1 to 600")
  expect_refusal(fit_parts(seed_ratio = 0.5), "not both")
  expect_refusal(fit_parts(dist(x)), "needs data")
})

test_that("no row of any part stays with an exemplar that costs more than standing alone", {
  for (seed in 1:4) {
    x <- withr::with_seed(seed, matrix(rt(600, 2), 300))
    fit <- affinity_propagation(x, preference = -2, partitions = 6, seed = seed, refine = seed > 2)
    costs <- replace(-rowSums((x - x[fit@idx, ])^2), fit@exemplars, -2)
    expect_gte(min(costs), -2)
    expect_equal(fit@netsim, sum(costs))
    expect_length(update(fit, n_clusters = 3), 3)
  }
})
