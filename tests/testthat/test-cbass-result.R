fit <- quiet_cbass(chequerboard())

test_that("print has the lines that scripts match", {
  lines <- c(
    "CBASS Fit Summary", "Algorithm: CBASS (t = 1.01) ", "Number of Rows: 12 ",
    "Number of Columns: 8 ", " - Global centering: TRUE ", "Row Weights:", "Column Weights:"
  )
  expect_equal(setdiff(lines, capture.output(fit)), character())
})

test_that("summary lists both sides", {
  found <- summary(fit, max_rows = 3)
  expect_equal(c(found$rows$sizes[3], found$columns$sizes[2]), c("4, 4, 4", "4, 4"))
  expect_output(print(found), "Columns:\nclusters")
})

test_that("both trees convert", {
  expect_whole_tree(as.hclust(fit), 12)
  expect_whole_tree(as.hclust(fit, type = "col"), 8)
  expect_setequal(labels(as.dendrogram(fit, type = "col")), colnames(fit$X))
})

test_that("a path that was cut short says so, and has no tree", {
  local_carp_options(max_iter = 60)
  expect_warning(short <- quiet_cbass(chequerboard()), class = "clustrust_warning_convergence")
  expect_output(print(short), "Unfinished")
  expect_refusal(as.hclust(short), "Raise `max_iter`")
  expect_draws(plot(short, percent = 1))
})

test_that("a damaged fit is refused", {
  fit$blocks <- fit$blocks[-1]
  expect_refusal(get_cluster_centroids(fit, k.row = 2, refit = FALSE), "damaged")
})

test_that("a fit saved in format 1 still works", {
  fit <- readRDS(test_path("fixtures", "cbass-format-1.rds"))
  expect_output(print(summary(fit)), "Number of Rows: 12")
  expect_equal(clusters(fit, 2, type = "col"), cutree(as.hclust(fit, type = "col"), 2))
  expect_equal(fit$row_fusions$U[, , 1] + fit$mean_adjust, fit$X)
  expect_draws(plot(fit, k.row = 3))
})
