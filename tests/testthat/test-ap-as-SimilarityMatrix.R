triples <- rbind(c(1, 2, 0), c(2, 2, 5), c(4, 1, -3), c(3, 1, -8))

test_that("a stored 0 is a value, and an absent entry is filled", {
  dense <- as.DenseSimilarityMatrix(as.SparseSimilarityMatrix(triples), fill = NA)
  expect_identical(dense, replace(matrix(NA_real_, 4, 4), c(5, 4, 3), c(0, -3, -8)))
})

test_that("the diagonal, NA and all at or below `lower` are dropped, but no row is", {
  expect_identical(as.SparseSimilarityMatrix(replace(matrix(1:16, 4), 15, NA), 13)@x, 14)
  expect_identical(dim(as.SparseSimilarityMatrix(triples, lower = -1)), c(4L, 4L))
})

test_that("every class of input gives the same matrix", {
  s <- -unname(as.matrix(dist(arrests[1:5, ])))
  expected <- replace(s, row(s) == col(s), -Inf)
  symmetric <- Matrix::Matrix(s, sparse = TRUE)
  listed <- data.frame(c(row(s)), c(col(s)), c(s))
  inputs <- list(s, Matrix::Matrix(s), symmetric, methods::as(symmetric, "RsparseMatrix"), listed)
  for (input in inputs) {
    sparse <- as.SparseSimilarityMatrix(input)
    expect_s4_class(sparse, "dgTMatrix")
    expect_identical(as.DenseSimilarityMatrix(sparse), expected)
  }
})

test_that("implied entries count as stored", {
  expect_identical(as.DenseSimilarityMatrix(Matrix::Diagonal(2), 0), diag(2))
  pattern <- Matrix::sparseMatrix(1, 2, dims = c(2, 2))
  expect_identical(as.SparseSimilarityMatrix(pattern)@x, 1)
})

test_that("the last of a repeated triple counts", {
  expect_identical(as.SparseSimilarityMatrix(rbind(c(1, 2, 3), c(1, 2, 4)))@x, 4)
})

test_that("bad input is refused", {
  expect_refusal(as.SparseSimilarityMatrix(arrests), "square or have three columns")
  expect_refusal(as.DenseSimilarityMatrix(diag(4)), "sparse or have three columns")
  expect_refusal(as.DenseSimilarityMatrix(replace(triples, 6, 0.5)), "0.5 in row 2")
  expect_refusal(as.DenseSimilarityMatrix(Matrix::sparseMatrix(1, 2, x = 1)), "must be square")
  expect_refusal(as.SparseSimilarityMatrix(triples, lower = NA), "`lower`")
  expect_refusal(as.DenseSimilarityMatrix(triples, fill = 1:2), "`fill`")
})

test_that("a dense matrix that cannot fit is refused", {
  withr::local_options(clustrust.memory = 1e6)
  expect_error(as.DenseSimilarityMatrix(cbind(1, 1000, 0)), class = "clustrust_error_memory")
})
