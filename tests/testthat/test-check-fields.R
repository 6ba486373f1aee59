results <- every_result()

test_that("the error names the damaged field, however deep it is", {
  fit <- results$CBASS
  fit$col_fusions$path$gamma[2] <- NA
  expect_refusal(print(fit), "`CBASS` object is damaged: `$col_fusions$path$gamma`")
  fit <- results$APResult
  fit@exemplars[1] <- 99
  expect_refusal(clusters(fit), "`APResult` object is damaged: `@exemplars`")
})

test_that("a rule can be optional, nested, or use the fields before it", {
  layout <- expression(n = of_counts(), part = optional(expression(x = of_numbers(n, 0))))
  fault <- function(...) damaged_field(list(...), layout, environment(check_fields))
  expect_null(fault(n = 2))
  expect_null(fault(n = 2, part = list(x = 0:1)))
  expect_identical(fault(n = 0.5), "$n")
  expect_identical(fault(n = 2, part = 1), "$part")
  for (x in list(1, c(1, NA), c(1, Inf), c(1, -1), c("a", "b"), diag(2))) {
    expect_identical(fault(n = 2, part = list(x = x)), "$part$x")
  }
})

test_that("changed labels and heights are kept", {
  fit <- results$CARP
  fit$dendrogram$labels <- rownames(fit$X) <- letters[1:20]
  fit$dendrogram$height <- sqrt(fit$dendrogram$height)
  expect_identical(as.hclust(fit), fit$dendrogram)
  expect_named(clusters(fit, 2), letters[1:20])

  tree <- results$AggExResult
  tree@labels <- letters[1:20]
  tree@height <- 2 * tree@height
  expect_identical(as.hclust(tree)$labels, letters[1:20])

  fit <- results$kmedians
  fit$cluster[fit$cluster == 3] <- 1L
  expect_identical(tidy(fit)$size, tabulate(fit$cluster, 3))
  expect_output(print(summary(fit)))
})

test_that("large parts can be dropped to save room", {
  fit <- results$cvxclust
  fit$coordinates <- fit$data <- NULL
  expect_identical(clusters(fit, 3), unname(clusters(results$cvxclust, 3)))
  fit <- results$APResult
  for (none in list(NULL, matrix(), matrix(0, 0, 0))) {
    fit@sim <- none
    expect_identical(clusters(fit), clusters(results$APResult))
  }
})

test_that("values that overflow on the way to the solver are refused", {
  X <- sign(arrests[1:12, ]) * 1.7e308
  expect_refusal(CARP(X), "too large to centre")
  expect_refusal(CBASS(X), "too large to centre")
  expect_refusal(kmedians(X, 2, seed = 1), "too large to compute")
  expect_refusal(ggplot2::autoplot(results$APResult, rbind(X, X)[1:20, ]), "too large to draw")
})
