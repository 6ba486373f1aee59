similar <- negDistMat(arrests, r = 2)
keyed <- data.frame(state = rownames(arrests), arrests, note = "a", row.names = NULL)

test_that("a fit that holds its data is merged and sorted by its own similarity", {
  fit <- affinity_propagation(keyed, key = "state", features = 2:5, seed = 1)
  want <- aggExCluster(similar, fit)
  expect_equal(result_similarities(fit), similar)
  expect_equal(aggExCluster(x = fit)@sim, similar)
  expect_equal(aggExCluster(x = fit, includeSim = FALSE)@height, want@height)
  expect_equal(as.hclust(fit), as.hclust(want))
  expect_equal(as.dendrogram(fit), as.dendrogram(want))
  expect_identical(sort(fit)@exemplars, fit@exemplars[want@order])
  expect_equal(aggExCluster(keyed, fit)@height, want@height)
})

test_that("every way to fit data gives its similarities back", {
  x <- as.matrix(USArrests)
  similarities <- function(x, ...) result_similarities(affinity_propagation(x, ..., seed = 1))
  expect_equal(similarities(x, affinity = "standardized_euclidean", n_clusters = 2), similar)
  expect_equal(similarities(arrests, partitions = 2), similar)
  cosine <- linKernel(x, normalize = TRUE) - 1
  expect_equal(similarities(Matrix::Matrix(x, sparse = TRUE), affinity = "cosine"), cosine)
  expect_equal(similarities(unname(cbind(1:50, arrests)), key = 1), similar, ignore_attr = TRUE)
  sampled <- affinity_propagation(arrests, seed_ratio = 0.5, seed = 1)
  expect_equal(result_similarities(sampled), similar[, sampled@sel])
  expect_s3_class(as.hclust(sampled), "hclust")
})

test_that("the tree of a fit needs no matrix", {
  fit <- affinity_propagation(make_blobs(1000, 2), seed = 1)
  withr::local_options(clustrust.memory = 4e6)
  expect_refusal(result_similarities(fit), "`as.hclust()`")
  expect_s3_class(as.hclust(fit), "hclust")
})

test_that("what was fitted is taken afterwards, and the hints work", {
  d <- dist(arrests)
  s <- -as.matrix(d)
  for (input in list(d, s, as.data.frame(s), as.SparseSimilarityMatrix(s))) {
    fit <- affinity_propagation(input, affinity = "precomputed", seed = 1)
    expect_no_match(conditionMessage(expect_refusal(as.hclust(fit), "as `s`")), "includeSim")
    expect_length(as.hclust(fit, s = input)$order, length(fit))
    expect_equal(result_similarities(fit, input)[2:3, 1], s[2:3, 1], ignore_attr = TRUE)
  }
  expect_refusal(sort(fit), "fit@sim <- s")
  fit@sim <- s
  expect_identical(sort(fit)@exemplars, fit@exemplars[aggExCluster(s, fit)@order])
  for (f in list(negDistMat(r = 2), function(x) negDistMat(x, r = 2))) {
    lean <- apcluster(f, arrests, includeSim = FALSE, seed = 1)
    expect_refusal(aggExCluster(x = lean), "Give the data")
    expect_equal(result_similarities(lean, arrests), similar)
  }
})

test_that("a file is read again", {
  skip_if_not_installed("hdf5r")
  s <- unname(similar) * rep(1:2, 25)
  path <- withr::local_tempfile(fileext = ".h5")
  with_hdf5(path, "w", function(file) {
    file$create_group("aff_prop_group")$create_dataset("similarities", t(s))
  })
  fit <- affinity_propagation(path, seed = 1)
  expect_equal(result_similarities(fit), s)
  expect_equal(aggExCluster(path, fit)@height, aggExCluster(s, fit)@height)
  expect_equal(aggExCluster(x = fit)@height, aggExCluster(s, fit)@height)
})

test_that("square data is told from a similarity matrix, and other data gets a warning", {
  x <- unname(make_blobs(12, 12))
  s <- unname(negDistMat(x, r = 2))
  fit <- affinity_propagation(x, seed = 1)
  expect_equal(result_similarities(fit, x), s, ignore_attr = TRUE)
  expect_identical(result_similarities(fit, 2 * s), 2 * s)
  fit <- affinity_propagation(arrests, seed = 1)
  expect_warning(aggExCluster(USArrests, fit), "as it was fitted")
  expect_refusal(aggExCluster(arrests[-1, ], fit), "`s` has 49 rows, but the result has 50")
})
