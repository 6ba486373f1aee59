scores <- withr::with_seed(1, unname(prcomp(plain_groups(p = 30)$x)$x))
expect_one_unit <- function(block, ...) {
  ratios <- head(column_sds(encoded(data.frame(block, ...))), ncol(block)) / column_sds(block)
  expect_equal(ratios, rep(ratios[1], ncol(block)))
}

test_that("components keep their unit: all, the first few, some of their rows, and beside others", {
  expect_message(find_clusters(data.frame(scores)), "30 columns, `X1` to `X30`: components")
  expect_one_unit(scores)
  expect_one_unit(scores[, 1:3])
  expect_one_unit(scores[seq(1, 250, 2), ])
  expect_one_unit(scores, depth = 1000 * sin(1:250))
  expect_one_unit(`colnames<-`(scores[1:200, c(1, 9)], c("PC_1", "PC_9")))
  expect_equal(encoded(data.frame(scores), standardize = TRUE), scale(scores), ignore_attr = TRUE)
})

test_that("counts, embeddings and coordinates keep their unit", {
  withr::local_seed(1)
  expect_one_unit(matrix(rpois(20000, rep(30 / (1:100)^1.5 + 0.05, each = 200)), 200))
  expect_one_unit(matrix(rnorm(8000, 0.3, 0.05), 200), price = rnorm(200, 500, 90))
  expect_one_unit(cbind(pickup_lat = runif(99, 0, 40), pickup_lon = runif(99)))
  expect_one_unit(cbind(Easting = runif(99, 0, 4e4), Northing = runif(99, 0, 100)))
})

test_that("columns in different units are no block, even if centred or many", {
  withr::local_seed(1)
  for (units in list(10^(5:0), 10^runif(30, -2, 3))) {
    table <- data.frame(matrix(rnorm(200 * length(units)), 200) %*% diag(units))
    expect_equal(encoded(table), scale(table), ignore_attr = TRUE)
  }
})

test_that("a list of vectors is a matrix column, and an empty cell is a missing row", {
  X <- plain_groups()$x
  listed <- list2DF(list(e = replace(asplit(X, 1), 3, list(NULL))))
  fit <- find_clusters(listed)
  expect_identical(clusters(fit), replace(plain_groups()$truth, 3, NA))
  expect_identical(predict(fit, listed), clusters(fit))
  expect_identical(unname(predict(fit, data.frame(e = I(X[c(1, 250), ])))), c(1L, 3L))
  listed$e[[3]] <- 1:5
  expect_refusal(find_clusters(listed), "Column `e`")
})
