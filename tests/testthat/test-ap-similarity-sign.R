distances <- as.matrix(dist(arrests[1:20, ]))
precomputed <- function(x) affinity_propagation(x, affinity = "precomputed", seed = 1)

test_that("a dist with negative values is refused, unless they are rounding errors", {
  d <- as.dist(distances)
  expect_refusal(affinity_propagation(-d), "negative values")
  expect_refusal(affinity_propagation(replace(d, 3, -0.1)), "down to -0.1")
  expect_silent(affinity_propagation(replace(d, 3, -2e-16), seed = 1))
  expect_refusal(aggExCluster(-d, precomputed(d)), "negative values")
  expect_identical(precomputed(as.matrix(-d))@idx, precomputed(d)@idx)
  expect_refusal(affinity_propagation(structure(1:4, Size = 3, class = "dist")), "`Size`")
})

test_that("the similarities of the proxy package keep their sign", {
  s <- cor(t(arrests[1:20, ]))
  simil <- structure(as.dist(s), class = c("simil", "dist"))
  expect_identical(affinity_propagation(simil, seed = 1)@idx, precomputed(s)@idx)
})

test_that("distances given as similarities get a warning, in every form", {
  forms <- list(
    distances, as.data.frame(distances), round(distances), distances / 10,
    distances + 1e-12 * upper.tri(distances, TRUE), Matrix::Matrix(distances, sparse = FALSE),
    Matrix::Matrix(distances, sparse = TRUE)
  )
  for (x in forms) {
    said <- capture_warnings(precomputed(x))
    expect_match(said, "looks like distances", all = FALSE)
  }
})

test_that("distances in a file get the warning too", {
  skip_if_not_installed("hdf5r")
  path <- withr::local_tempfile(fileext = ".h5")
  with_hdf5(path, "w", function(file) {
    file$create_group("aff_prop_group")$create_dataset("similarities", unname(distances))
  })
  expect_match(capture_warnings(precomputed(path)), "looks like distances", all = FALSE)
})

test_that("similarities and graphs get no such warning", {
  kernel <- exp(-distances)
  forms <- list(
    -distances, kernel, as.SparseSimilarityMatrix(kernel), (distances > 2) + 0, distances > 2,
    distances * upper.tri(distances), `diag<-`(distances, 1), replace(distances, c(40, 382), -1),
    Matrix::Matrix(distances > 2, sparse = TRUE), matrix(0, 3, 3)
  )
  for (x in forms) {
    expect_false(any(grepl("distances", capture_warnings(precomputed(x)))))
  }
})
