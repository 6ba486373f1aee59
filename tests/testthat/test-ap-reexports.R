test_that("the generics that apcluster exports are R's own", {
  expect_identical(clustrust::plot, base::plot)
  expect_identical(clustrust::labels, base::labels)
  expect_identical(clustrust::as.hclust, stats::as.hclust)
  expect_identical(clustrust::as.dendrogram, stats::as.dendrogram)
})
