test_that("sparse and large data get the components that a full decomposition gives", {
  withr::local_seed(1)
  groups <- Matrix::sparseMatrix(1:510, rep(1:3, c(300, 150, 60)), x = 8, dims = c(510, 520))
  sparse <- groups + Matrix::rsparsematrix(510, 520, 0.01)
  dense <- as.matrix(sparse)
  exact <- prcomp(dense)
  shares <- sprintf("PC%d (%.0f%% of variance)", 1:2, 100 * exact$sdev[1:2]^2 / sum(exact$sdev^2))
  for (X in list(sparse, dense)) {
    plane <- plane_of(X)
    expect_equal(abs(plane$project(X)), abs(exact$x[, 1:2]), tolerance = 1e-4, ignore_attr = TRUE)
    expect_identical(plane$titles, shares)
  }
})

test_that("sparse data without any spread lies at the origin", {
  X <- Matrix::sparseMatrix(1, 1, x = 0, dims = c(3, 5))
  expect_equal(plane_of(X)$project(X), matrix(0, 3, 2), ignore_attr = TRUE)
})
