fit <- quiet_cbass(chequerboard())

test_that("each side's centroids start at the data, and have a slice for each clustering", {
  for (side in list(fit$row_fusions, fit[["col_fusions"]])) {
    expect_equal(dim(side$U)[3], max(side$cluster_membership$Iter))
    expect_equal(unique(side$cluster_membership$NCluster), rev(seq_along(side$labels)))
  }
  expect_equal(fit$col_fusions$U[, , 1], t(fit$X) - fit$mean_adjust)
})

test_that("the columns' differences multiply from the right", {
  expect_equal(dim(fit$row_fusions$D), c(sum(fit$row_fusions$weights > 0) / 2, 12))
  expect_equal(dim(fit$col_fusions$D), c(8, sum(fit$col_fusions$weights > 0) / 2))
})

test_that("a side prints briefly", {
  expect_output(print(fit$col_fusions), "The fusions of 8 columns")
})
