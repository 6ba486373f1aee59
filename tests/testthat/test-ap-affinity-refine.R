x <- make_blobs(120, 3)
s <- negDistMat(x, r = 2)
refined <- function(data = x, ...) affinity_propagation(data, ..., refine = TRUE, seed = 1)
from_matrix <- function(s, ...) refined(s, affinity = "precomputed", ...)

net_similarity <- function(s, p, exemplars) {
  best <- apply(s[-exemplars, exemplars, drop = FALSE], 1, max)
  sum(best, rep_len(p, nrow(s))[exemplars])
}

test_that("refinement is off for an exact run, and on for partitions", {
  expect_false(affinity_propagation(x)@settings$refine)
  expect_null(affinity_propagation(x)@settings$gain)
  expect_true(affinity_propagation(x, partitions = 2)@settings$refine)
  expect_refusal(affinity_propagation(x, refine = "yes"), "`refine`")
})

test_that("with every affinity, the score rises by the gain that is reported", {
  for (affinity in names(affinity_metrics)) {
    fit <- refined(affinity = affinity, preset = "hana")
    expect_gte(fit@settings$gain, 0)
    expect_equal(fit@netsim, update(fit, refine = FALSE)@netsim + fit@settings$gain)
    expect_identical(predict(fit, x), clusters(fit))
  }
  expect_output(print(fit), "Gain from refinement")
})

test_that("a few rows get the best exemplars of all, with a preference for each", {
  withr::local_seed(1)
  skewed <- s[1:14, 1:14] * runif(196, 0.5, 2)
  p <- -runif(14, 5, 30)
  best <- max(combn(14, 3, function(rows) net_similarity(skewed, p, rows)))
  expect_equal(from_matrix(skewed, preference = p, n_clusters = 3)@netsim, best)
})

test_that("the count is met, whether the messages found more or fewer", {
  for (k in c(1, 2, 60, 120)) {
    fit <- expect_no_warning(refined(k = k))
    expect_length(fit, k)
    expect_equal(fit@netsim, if (k == 120) 120 * fit@p else net_similarity(s, fit@p, fit@exemplars))
    expect_identical(predict(fit, x), clusters(fit))
  }
  expect_gte(refined(k = 2)@netsim, affinity_propagation(x, k = 2, seed = 1)@netsim)
  expect_length(expect_no_warning(refined(k = 3, preference = 1)), 3)
  expect_refusal(refined(x[c(1:3, 1:3), ], k = 4), "only 3 distinct rows")
})

test_that("a run that found no exemplar is refined from nothing", {
  expect_warning(fit <- refined(max_iter = 1, k = 4), class = "clustrust_warning_convergence")
  expect_equal(fit@netsim, refined(k = 4)@netsim)
})

test_that("sparse similarities and sparse data give what their dense twins give", {
  near <- replace(s, s < quantile(s, 0.8), -Inf)
  fit <- from_matrix(as.SparseSimilarityMatrix(near), preference = -20)
  expect_equal(fit@netsim, net_similarity(near, -20, fit@exemplars))
  expect_equal(fit@netsim, from_matrix(near, preference = -20)@netsim, tolerance = 0.01)
  expect_identical(refined(Matrix::Matrix(x, sparse = TRUE), k = 7)@idx, refined(k = 7)@idx)
})

test_that("too few exemplars for a graph's components give one warning", {
  apart <- replace(s[1:6, 1:6], outer(1:6 %% 3, 1:6 %% 3, "!="), -Inf)
  expect_warning(fit <- from_matrix(apart, k = 2), "forbidden pairs")
  expect_length(fit, 2)
  expect_true(is.finite(from_matrix(apart, k = 3)@netsim))
})

test_that("after a leveraged run, any row can be an exemplar", {
  fit <- refined(seed_ratio = 0.1, k = 20)
  expect_equal(fit@netsim, net_similarity(s, fit@p, fit@exemplars))
  expect_true(all(fit@exemplars %in% fit@sel))
  expect_s4_class(aggExCluster(x = fit), "AggExResult")
})

test_that("a seed fixes the result on any number of threads, and leaves R's stream alone", {
  many <- make_blobs(2100, 2)
  withr::local_seed(1)
  before <- .Random.seed
  on <- function(ratio) refined(many, partitions = 7, k = 25, thread_ratio = ratio)@idx
  expect_identical(on(0), on(1))
  expect_identical(.Random.seed, before)
})
