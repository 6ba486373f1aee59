test_that("results that apcluster saved work without loading it", {
  skip_if_not_installed("callr")
  loaded <- callr::r(function(file) {
    results <- readRDS(file)$results
    loadNamespace("Matrix")
    loadNamespace("clustrust")
    grDevices::pdf(NULL)
    for (result in results) {
      methods::show(result)
      print(summary(result))
      plot(result)
      plot(result, USArrests[1:16, ])
      result[seq_len(length(result))]
    }
    fit <- results$fit
    list(fit[[1]], labels(fit), clustrust::clusters(fit), sort(fit), stats::as.dendrogram(fit))
    list(clustrust::heatmap(fit), clustrust::cutree(results$tree, 2), clustrust::similarity(fit))
    loadedNamespaces()
  }, list(normalizePath(test_path("fixtures", "apcluster-1.4.10.rds"))))
  expect_false("apcluster" %in% loaded)
})

test_that("slots that a saved result lacks get their defaults", {
  fit <- saved_result("fit")
  expect_true(methods::validObject(fit))
  expect_identical(fit@converged, NA)
  expect_identical(dim(fit@centers), c(0L, 0L))
})

test_that("results saved by clustrust 0.1.0 still work", {
  # From X <- scale(USArrests)[1:16, ]: fit is apcluster(negDistMat(r = 2), X, details = TRUE,
  # seed = 1), tree is aggExCluster(x = fit), and level is cutree(tree, 2).
  saved <- readRDS(test_path("fixtures", "ap-results-0.1.0.rds"))
  withr::local_pdf(NULL)
  for (result in saved) {
    expect_output(print(result), "Number of samples += +16")
    expect_output(print(summary(result)), "16 rows")
    plot(result)
    heatmap(result)
  }
  expect_identical(predict(saved$fit, arrests[1:16, ]), clusters(saved$fit))
  expect_identical(clusters(saved$tree, 2), clusters(saved$level))
})
