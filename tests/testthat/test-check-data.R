test_that("every form of the same numbers gives the same weights", {
  skip_if_not_installed("tibble")
  X <- as.matrix(USArrests[, 2:3])
  want <- sparse_weights(X + 0, 3, 1)
  forms <- list(
    X, USArrests[, 2:3], tibble::as_tibble(X), Matrix::Matrix(X, sparse = TRUE), Matrix::Matrix(X),
    ts(X), as.table(X), data.frame(both = I(X))
  )
  for (form in forms) expect_identical(sparse_weights(form, 3, 1), want)
  expect_identical(sparse_weights(X[, 1], 3, 1), sparse_weights(X[, 1, drop = FALSE], 3, 1))
})

test_that("a column that is not numeric is named, with its first odd cell", {
  expect_refusal(sparse_weights(iris, 3, 1), "`Species` of `X` must be numeric, not factor")
  expect_refusal(sparse_weights(data.frame(a = c("1", "2", "3,5")), 1, 1), "row 3 is \"3,5\"")
  expect_refusal(sparse_weights(data.frame(a = c("1", "\xff", "3")), 1, 1), "row 2 is")
  expect_refusal(sparse_weights(data.frame(day = Sys.Date() + 1:3), 1, 1), "`day`")
})

test_that("names are never read as formats", {
  odd <- data.frame(`%s%n{x}` = c(1, NA), check.names = FALSE)
  expect_refusal(sparse_weights(odd, 1, 1), "`%s%n{x}` of `X` has NA in row 2")
})

test_that("cells that are not finite are located", {
  for (bad in c(NA, NaN, Inf, -Inf)) {
    expect_refusal(sparse_weights(replace(arrests, 103, bad), 3, 1), "`UrbanPop`")
    expect_refusal(sparse_weights(replace(unname(arrests), 103, bad), 3, 1), "in row 3")
  }
})

test_that("empty data and other objects are refused", {
  expect_refusal(sparse_weights(USArrests[0, ], 1, 1), "no rows")
  expect_refusal(sparse_weights(USArrests[, 0], 1, 1), "no columns")
  others <- list(NULL, letters, list(1, 2), dist(1:4), array(0, c(2, 2, 2)), mean, 1:3 * 1i)
  for (other in others) expect_refusal(sparse_weights(other, 1, 1), "`X` must be a numeric matrix")
  expect_refusal(sparse_weights(k = 1, phi = 1), "not missing")
})

test_that("the user's objects are unchanged", {
  X <- arrests + 0
  W <- sparse_weights(X, 5, 1)
  before <- serialize(list(X, W), NULL)
  withr::local_seed(1)
  stream <- .Random.seed
  convex_clusterpath(X, W)
  convex_clustering(X, W, 3)
  expect_identical(serialize(list(X, W), NULL), before)
  expect_identical(.Random.seed, stream)
})
