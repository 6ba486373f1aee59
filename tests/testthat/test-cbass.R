X <- chequerboard()

test_that("every variant finds the rows' and the columns' groups", {
  variants <- list(NULL, list(norm = 1), list(back_track = TRUE), list(exact = TRUE, t = 1.2))
  for (variant in variants) {
    fit <- do.call(quiet_cbass, c(list(X), variant))
    expect_equal(unname(clusters(fit, 3)), rep(1:3, 4))
    expect_equal(unname(clusters(fit, 2, type = "col")), rep(1:2, 4))
  }
})

test_that("labels have defaults, and repeats get a suffix", {
  fit <- quiet_cbass(X, col_labels = rep("a", 8))
  expect_equal(dimnames(fit$X), list(paste0("Row", 1:12), c("a", paste0("a_", 1:7))))
})

test_that("centring is recorded, and undone in the centroids", {
  for (center in c(TRUE, FALSE)) {
    fit <- quiet_cbass(X, X.center.global = center)
    expect_equal(fit$mean_adjust, center * mean(X))
    expect_equal(unname(get_clustered_data(fit, percent = 0, refit = FALSE)), X)
  }
})

test_that("missing cells are marked, and filled in the clustered data", {
  withr::local_seed(1)
  fit <- quiet_cbass(replace(X, c(1, 30), NA))
  expect_equal(which(fit$M == 0), c(1, 30))
  expect_false(anyNA(get_clustered_data(fit, percent = 0)))
  expect_equal(unname(clusters(fit, 3)), rep(1:3, 4))
})

test_that("a 2 x 2 matrix and a constant one fuse", {
  for (odd in list(matrix(c(1, 2, 4, 8), 2), matrix(1, 3, 3))) {
    expect_equal(unique(c(get_cluster_centroids(quiet_cbass(odd), percent = 1))), mean(odd))
  }
})

test_that("bad input is refused by name", {
  expect_refusal(quiet_cbass(X[, 1]), "two columns")
  expect_refusal(quiet_cbass(iris), "Species")
  expect_refusal(quiet_cbass(replace(X, 1:12, NA)), "no observed cell")
  expect_refusal(quiet_cbass(X, weights = 1), "Unknown argument `weights`")
  expect_refusal(quiet_cbass(X, col_labels = 1:2), "each of 8 columns")
  expect_refusal(quiet_cbass(X, col_weights = matrix(1, 12, 12)), "`col_weights`")
  expect_refusal(quiet_cbass(X, row_weights = diag(12)), "`row_weights`")
  expect_refusal(quiet_cbass(X, X.center.global = NA), "`X.center.global`")
  expect_refusal(quiet_cbass(X, t = 1), "`t`")
})
