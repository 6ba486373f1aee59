path_with <- function(W, X = arrests) convex_clusterpath(X, W, c(1, 20))$info

test_that("every form of the same weights gives the same path", {
  W <- sparse_weights(arrests, 5, 1)
  dense <- weight_matrix(W)
  sparse <- Matrix::Matrix(dense, sparse = TRUE)
  backwards <- rev(seq_along(W$values))
  as_in_ccmmr <- list(keys = W$keys[backwards, ] + 0, values = W$values[backwards])
  forms <- list(
    dense, dense + diag(50), sparse, methods::as(sparse, "TsparseMatrix"),
    Matrix::Matrix(dense, sparse = FALSE), structure(as_in_ccmmr, class = "sparseweights")
  )
  for (form in forms) expect_identical(path_with(form), path_with(W))
  expect_identical(path_with(dense > 0), path_with(sparse_weights(arrests, 5, 0)))
})

test_that("weights for other data are refused", {
  W <- sparse_weights(arrests[1:40, ], 5, 1)
  expect_refusal(path_with(W), "made for data with 40 rows, but `X` has 50")
  expect_refusal(path_with(W, arrests[1:30, ]), "made for data with 40 rows")
  expect_refusal(path_with(structure(W, n = NULL), arrests[1:30, ]), "names row 40")
  expect_refusal(path_with(diag(3)), "it is 3 x 3")
  expect_refusal(path_with("W"), "`W` must be the result of `sparse_weights()`")
})

test_that("damaged keys and values are refused", {
  W <- sparse_weights(arrests, 5, 1)
  damaged <- function(...) path_with(utils::modifyList(W, list(...)))
  for (bad in c(-5, 0, NA, 1.5, Inf)) {
    expect_refusal(damaged(keys = replace(W$keys, 2, bad)), "its row 2 has")
  }
  expect_refusal(damaged(keys = replace(W$keys, 2, 1e12)), "names row 1,000,000,000,000")
  expect_refusal(damaged(keys = NULL), "`W$keys` must be a numeric matrix")
  expect_refusal(damaged(values = W$values[-1]), "a value for each pair")
  expect_refusal(damaged(values = -W$values), "`W$values` must be finite and not negative")
})

test_that("a matrix must be symmetric, finite and not negative", {
  ones <- matrix(1, 50, 50)
  expect_refusal(path_with(replace(ones, 2, 3)), "symmetric")
  expect_refusal(path_with(replace(ones, 2, NA)), "`W[2, 1]` is NA")
  expect_refusal(path_with(-ones), "is -1")
})
