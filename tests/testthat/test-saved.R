# The fixtures were saved by releases, so they are never made again.
saved_fits <- function() {
  files <- list.files(test_path("fixtures"), "-format-.*rds$", full.names = TRUE)
  c(lapply(files, readRDS), unname(readRDS(test_path("fixtures", "ap-results-0.1.0.rds"))))
}

test_that("there is a saved fit of every class, and every new one has a format version", {
  fresh <- every_result()
  expect_setequal(vapply(saved_fits(), function(fit) class(fit)[[1]], ""), names(fresh))
  for (fit in c(fresh, sort(fresh$APResult), cutree(fresh$APResult))) {
    version <- if (isS4(fit)) attr(fit, "format_version") else fit$format_version
    expect_identical(version, if (inherits(fit, "found_clusters")) 2L else 1L)
  }
})

test_that("every saved fit prints, plots, and gives labels and tables", {
  withr::local_pdf(NULL)
  for (fit in saved_fits()) {
    expect_output(print(fit))
    expect_output(print(summary(fit)))
    picture <- plot(fit)
    if (inherits(picture, "ggplot")) print(picture)
    labels <- on_one_clustering(clusters, fit)
    expect_identical(length(labels), glance(fit)$nobs)
    if (inherits(fit, c("cvxclust", "CARP", "kmedians"))) {
      rows <- if (inherits(fit, "CARP")) fit$X else fit$data
      expect_identical(unname(on_one_clustering(predict, fit, rows)), unname(labels))
    }
    if (isS4(fit)) expect_true(methods::validObject(fit))
  }
})

test_that("a fit of `find_clusters()` in format version 1 gives the answers that it gave", {
  # Release 3e0d5c5 saved these fits, each with its labels, cuts, predictions and other counts.
  for (saved in readRDS(test_path("fixtures", "found-clusters-answers-1.rds"))) {
    fit <- saved$fit
    expect_identical(clusters(fit), saved$labels)
    expect_identical(suppressMessages(lapply(c(2, 5), clusters, obj = fit)), saved$cuts)
    expect_identical(predict(fit, saved$new, outliers = NA), saved$predicted)
    expect_equal(suppressMessages(augment(fit, newdata = saved$new))$.outlier_score, saved$scores)
    expect_identical(summary(fit)$clusterings, saved$counts)
    if (fit$sampled) expect_output(print(fit), "A sample of")
  }
})

test_that("a result from a later release is refused with that reason", {
  for (fit in saved_fits()) {
    if (isS4(fit)) attr(fit, "format_version") <- 3L else fit$format_version <- 3L
    expect_refusal(glance(fit), "from a later clustrust")
  }
})

test_that("a saved HDF5 file gives the clusters that it gave", {
  skip_if_not_installed("hdf5r")
  # From `Concurrent_AP -f` on the first 16 rows of `arrests`.
  path <- withr::local_tempfile(fileext = ".h5")
  file.copy(test_path("fixtures", "concurrent-ap-format-1.h5"), path, copy.mode = FALSE)
  from_file <- affinity_propagation(path, affinity = "precomputed", seed = 1)
  from_rows <- affinity_propagation(arrests[1:16, ], seed = 1)
  expect_identical(unname(clusters(from_file)), unname(clusters(from_rows)))
  expect_output(print(from_file), "16")
})

test_that("a fit whose times were dropped, to compare it with another, still works", {
  for (fit in Filter(is.list, saved_fits())) {
    labels <- on_one_clustering(clusters, fit)
    fit[c("elapsed_time", "fit_time", "time")] <- NULL
    expect_identical(on_one_clustering(clusters, fit), labels)
    expect_output(print(fit))
  }
})
