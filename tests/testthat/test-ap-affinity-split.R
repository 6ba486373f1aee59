test_that("parts have equal sizes, and hold each row once", {
  withr::local_seed(1)
  for (x in list(make_blobs(103, 3), matrix(1, 103, 2), make_blobs(103, 1) * 1e150)) {
    for (count in c(1, 2, 7, 103)) {
      parts <- compact_parts(x, 1:103, count)
      expect_length(parts, count)
      expect_identical(sort(unlist(parts)), 1:103)
      expect_lte(diff(range(lengths(parts))), 1)
    }
  }
})

test_that("parts follow the groups of dense and sparse rows, far from the origin too", {
  withr::local_seed(1)
  group <- rep(1:4, 50)
  x <- 1e6 + outer(group, c(10, -10, 0)) + rnorm(600)
  for (data in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    expect_setequal(compact_parts(data, 1:200, 4), unname(split(1:200, group)))
  }
})
