test_that("a SingleCellExperiment is clustered on the reduction that is named, and it is kept", {
  found <- with_cells("SingleCellExperiment", {
    reductions <- list(PCA = scores * 0, harmony = scores)
    cells <- SingleCellExperiment::SingleCellExperiment(list(counts = counts))
    SingleCellExperiment::reducedDims(cells) <- reductions
    fit <- find_clusters(cells, reduction = "Harmony")
    raw <- suppressMessages(summary(fit, data = cells, max_columns = 3))
    SingleCellExperiment::logcounts(cells) <- log1p(counts)
    logged <- summary(fit, data = cells[, 200:1], max_columns = 3)
    list(
      labels = list(clusters(fit), predict(fit, cells), clusters(update(fit, cells))),
      blocks = c(block(raw), block(logged)), default = find_clusters(cells)$n_clusters,
      same = all.equal(logged, summary(fit, data = log1p(counts), max_columns = 3))
    )
  })
  expect_identical(unique(found$labels), list(found$type))
  expect_equal(found$blocks, rep(rep(1:3, each = 3), 2))
  expect_identical(found[c("default", "same")], list(default = 1L, same = TRUE))
})
