set <- plain_groups()

test_that("every form of the same data gives the same clusters and names", {
  X <- set$x
  rownames(X) <- paste0("r", 1:250)
  sparse <- Matrix::Matrix(X, sparse = TRUE)
  forms <- list(
    X, as.data.frame(X), dist(X), sparse, methods::as(sparse, "TsparseMatrix"), Matrix::Matrix(X),
    X %*% c(1, 3), drop(X %*% c(1, 3))
  )
  for (x in forms) {
    expect_identical(clusters(find_clusters(x)), setNames(set$truth, rownames(X)))
  }
})

test_that("a sparse matrix is never made dense", {
  withr::local_seed(1)
  withr::local_options(clustrust.memory = 1e8)
  truth <- rep(1:2, c(120, 80))
  words <- c(replicate(200, sample(30, 12))) + 30 * rep(truth, each = 12)
  X <- Matrix::sparseMatrix(rep(1:200, each = 12), words, dims = c(200, 1e5))
  fit <- find_clusters(X, distance = "cosine", standardize = TRUE)
  expect_identical(predict(fit, X), truth)
  expect_named(augment(fit, X), c(".cluster", ".outlier_score", ".confidence"))
})

test_that("a matrix is standardised only when asked, and a sparse one is not centred", {
  X <- cbind(set$x[, 1], 1000 * set$x[, 2], 7)
  expect_identical(encoded(X), X)
  expect_equal(encoded(X, standardize = TRUE), cbind(scale(X[, 1:2]), 0))
  sparse <- encoded(Matrix::Matrix(pmax(X, 0), sparse = TRUE), standardize = TRUE)
  expect_equal(Matrix::as.matrix(sparse)[, 2], pmax(X[, 2], 0) / sd(pmax(X[, 2], 0)))
  expect_identical(sparse[, 3], X[, 3])
  expect_equal(encoded(X * 1e300, standardize = TRUE), encoded(X, standardize = TRUE))
})

test_that("a row is placed by the cells that it has, and one with none is NA everywhere", {
  X <- cbind(set$x, set$x + plain_groups(seed = 2)$x, NA)
  X[cbind(c(5, 130, 240), 1:3)] <- NA
  empty <- c(1, 100, 250)
  X[empty, ] <- NA
  expect_message(fit <- find_clusters(X), "column 5: it has no values")
  expect_identical(clusters(fit), replace(set$truth, empty, NA))
  lacking <- list(
    clusters(fit, 2), augment(fit)$.outlier_score, cutree(fit, 2:3)[, 2], predict(fit, X)
  )
  for (values in lacking) {
    expect_equal(unname(which(is.na(values))), empty)
  }
  expect_whole_tree(as.hclust(fit), 250)
  expect_same_partition(stats::cutree(as.hclust(fit), 3)[-empty], set$truth[-empty])
  expect_output(print(fit), "No label: 3 rows without a value (1, 100, 250)", fixed = TRUE)
  expect_refusal(quiet_find(X, k = 248), "247 rows with a value")
})

test_that("rows without a direction are named, and get no label", {
  X <- plain_groups(p = 4)$x
  X[3, ] <- 0
  X[9, ] <- 2
  for (x in list(X, Matrix::Matrix(X, sparse = TRUE))) {
    expect_message(fit <- find_clusters(x, distance = "cosine"), "only zeros, so no cosine: 3\\.")
    expect_identical(which(is.na(clusters(fit))), 3L)
    expect_identical(predict(fit, x), clusters(fit))
    expect_message(find_clusters(x, distance = "correlation"), "no correlation: 3, 9\\.")
  }
  expect_refusal(find_clusters(X[, 1], distance = "correlation"), "Every row")
})

test_that("distances are checked, and settings that need columns are noted", {
  d <- dist(set$x)
  expect_refusal(find_clusters(replace(d, 250, NA)), "between rows 2 and 3 of `x` is NA")
  expect_refusal(find_clusters(replace(d, length(d), -1)), "rows 249 and 250")
  expect_refusal(find_clusters(structure(d, Size = 9L)), "a distance for each pair")
  expect_message(find_clusters(d, distance = "cosine"), "`distance` has no effect")
  expect_message(find_clusters(d, standardize = TRUE), "`standardize` has no effect")
  expect_message(find_clusters(as.matrix(dist(set$x[1:30, ]))), "as.dist")
})

test_that("what is not data is refused with the cause", {
  expect_refusal(find_clusters(), "not missing")
  expect_refusal(find_clusters(as.matrix(iris)), "in a data frame")
  expect_refusal(find_clusters(set$x[0, ]), "no rows")
  expect_refusal(find_clusters(set$x * NA), "no column to cluster by")
  expect_refusal(find_clusters(replace(set$x, 252, Inf)), "Column 2 of `x` has Inf in row 2")
  expect_refusal(find_clusters(Matrix::Matrix(replace(set$x, 3, NA), sparse = TRUE)), "NA in row 3")
})

test_that("similarities that are a kind of `dist` are not taken for distances", {
  distances <- dist(cluster::ruspini)
  x <- structure(max(distances) - distances, class = c("simil", "dist"))
  expect_error(find_clusters(x), "similarities", class = "clustrust_error")
  expect_error(adaptive_weights(x), "similarities", class = "clustrust_error")
  expect_equal(find_clusters(as.dist(max(x) - as.matrix(x)))$n_clusters, 4)
})
