set <- groups_with(function(truth, x) list(b = exp(x$b / 2), kind = letters[truth %% 2 + 1]))
times <- withr::with_seed(1, sample(0:4, 300, TRUE))

test_that("a whole weight is like repeating the row, for each kind of data", {
  X <- as.matrix(groups_with()$x)
  repeats <- rep(1:300, times)
  tables <- list(set$x, X, Matrix::Matrix(X, sparse = TRUE))
  for (x in tables) {
    weighted <- quiet_find(x, weights = times, standardize = TRUE, n_clusters = 6)
    repeated <- quiet_find(x[repeats, ], standardize = TRUE, n_clusters = 6)
    expect_identical(unname(clusters(weighted)[repeats]), unname(clusters(repeated)))
    expect_equal(weighted$encoding$scale, repeated$encoding$scale)
    expect_equal(weighted$profile$inside, repeated$profile$inside)
    expect_identical(which(is.na(clusters(weighted))), which(times == 0))
  }
  weighted <- find_clusters(dist(X), weights = times)
  expect_identical(clusters(weighted)[repeats], clusters(find_clusters(dist(X[repeats, ]))))
  expect_false(anyNA(predict(weighted, as.matrix(dist(X)))))
})

test_that("the same holds where columns are rounded", {
  cars <- ggplot2::mpg
  repeats <- rep(1:234, times[1:234])
  weighted <- quiet_find(cars, weights = times[1:234])
  expect_true("round" %in% summary(weighted)$decisions$transform)
  expect_identical(clusters(weighted)[repeats], clusters(quiet_find(cars[repeats, ])))
})

test_that("weights are the density on a grid, whole or not", {
  density <- dnorm(1:40, 11, 3) + dnorm(1:40, 30, 3)
  for (weights in list(round(1000 * density) + 1, density, round(1e12 * density))) {
    expect_identical(find_clusters(1:40, weights = weights)$n_clusters, 2L)
  }
  expect_identical(find_clusters(c(1, 5, 20), weights = 1e12 + 1:3)$n_clusters, 3L)
})

test_that("a column's weight multiplies it, in place of any other, and 0 leaves it unread", {
  x <- groups_with(function(truth, x) list(coin = runif(300) < 0.5, id = 1:300, z = 1i))$x
  expect_equal(encoded(x, by = c(a = 3, z = 0)), cbind(a = 3 * x$a, b = x$b))
  expect_identical(encoded(x, by = c(3, 1, 0, 0, 0)), encoded(x, by = c(a = 3, z = 0)))
  expect_identical(quiet_find(x, column_weights = c(coin = 1, z = 0))$n_clusters, 6L)
  expect_true("id" %in% colnames(encoded(x, by = c(id = 1, z = 0))))
  X <- as.matrix(x[1:2])
  for (table in list(X, Matrix::Matrix(X, sparse = TRUE))) {
    expect_equal(as.matrix(encoded(table, by = c(b = 2))), X * rep(1:2, each = 300))
  }
  nested <- data.frame(m = I(X), c = x$a)
  expect_equal(encoded(nested, by = c(2, 1)), cbind(x$a, 2 * X), ignore_attr = TRUE)
  expect_identical(encoded(nested, by = c(m = 2)), encoded(nested, by = c(2, 1)))
})

test_that("bad weights are refused with the cause", {
  expect_refusal(find_clusters(set$x, weights = 1:3), "use `column_weights`")
  expect_refusal(find_clusters(set$x, weights = replace(times, 4, NA)), "number 4 is NA")
  expect_refusal(find_clusters(set$x, weights = 0 * times), "not all of them 0")
  expect_refusal(find_clusters(set$x, weights = "b"), "a vector of numbers")
  expect_refusal(find_clusters(set$x, column_weights = c(q = 1)), "lacks: q")
  expect_refusal(find_clusters(set$x, column_weights = 1:2), "each of the 3 columns")
  expect_refusal(find_clusters(set$x, column_weights = numeric(3)), "no column to cluster by")
  expect_refusal(find_clusters(set$x, transform = "sqrt"), "`transform`")
})

test_that("all decisions come in one message, and in the summary", {
  x <- cbind(set$x, id = 1:300)
  expect_length(capture_messages(fit <- find_clusters(x)), 1)
  expect_output(print(summary(fit)), "id +numbers +0 +it holds unique IDs")
  expect_null(summary(find_clusters(plain_groups()$x))$decisions)
})

test_that("Inf in a dist is no link, in curved shapes too", {
  X <- as.matrix(two_half_moons[, 1:2])
  apart <- dist(X)
  apart[apart > 0.5] <- Inf
  expect_same_partition(clusters(fit <- find_clusters(apart)), clusters(find_clusters(X)))
  expect_identical(unname(predict(fit, as.matrix(apart))), unname(clusters(fit)))
})
