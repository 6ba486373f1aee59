# Our results against those that data-raw/ccmmr-fixtures.R recorded.

ours <- ccmmr_runs()
recorded <- readRDS(test_path("fixtures", "ccmmr-0.2.1.rds"))

test_that("sparse_weights() gives CCMMR's keys and values", {
  expect_equal(ours$weights, recorded$weights, tolerance = 1e-12)
})

test_that("a path has CCMMR's loss, counts and clusters, with and without scaling", {
  for (name in c("scaled", "unscaled")) {
    got <- ours$paths[[name]]
    want <- recorded$paths[[name]]
    # Both solvers stop when a step gains under 1e-6 of the loss, and not at the same step.
    excess <- got$loss[-1] / want$loss[-1] - 1
    expect_lt(max(excess), 3e-6)
    expect_gt(min(excess), -3e-5)
    expect_identical(got$counts, want$counts)
    expect_equal(got$eps_fusions, want$eps_fusions, tolerance = 1e-12)
    expect_equal(got$centroids, want$centroids, tolerance = 2e-4)
    Map(expect_same_partition, got$labels, want$labels)
  }
})

test_that("a search finds CCMMR's clusters, within one step of its lambdas", {
  got <- ours$search
  want <- recorded$search
  expect_identical(got$counts, want$counts)
  expect_lt(max(abs(got$lambda / want$lambda - 1)), 0.025)
  expect_lt(max(abs(got$loss / want$loss - 1)), 0.006)
  Map(expect_same_partition, got$labels, want$labels)
})
