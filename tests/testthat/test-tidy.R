results <- every_result()

test_that("the three tables of every result agree with its labels", {
  for (fit in results) {
    labels <- on_one_clustering(clusters, fit)
    expect_identical(on_one_clustering(tidy, fit)$size, tabulate(labels))
    rows <- on_one_clustering(augment, fit, USArrests[1:20, ])
    score <- if (inherits(fit, "found_clusters")) c(".outlier_score", ".confidence")
    expect_named(rows, c(".rownames", names(USArrests), ".cluster", score))
    expect_identical(rows$.rownames, rownames(USArrests)[1:20])
    expect_identical(rows$.cluster, factor(unname(labels)))
    expect_identical(on_one_clustering(augment, fit)$.cluster, rows$.cluster)
    expect_identical(glance(fit)$nobs, 20L)
    expect_lte(glance(fit)$n_clusters, max(labels))
  }
})

test_that("the tables are valid tibbles", {
  skip_if_not_installed("tibble")
  for (fit in results) {
    for (table in list(tidy(fit), glance(fit), on_one_clustering(augment, fit))) {
      expect_identical(table, tibble::as_tibble(as.list(table)))
    }
  }
})

test_that("without a choice, a tree lists its levels", {
  expect_identical(tidy(results$CARP)$n_clusters, 20:1)
  expect_identical(tidy(results$CBASS, type = "col")$n_clusters, 4:1)
  expect_identical(tidy(results$cvxclust)$loss, results$cvxclust$info$loss)
  expect_identical(tidy(results$AggExResult)$objective[-1], results$AggExResult@height)
  expect_refusal(augment(results$CBASS), "Give exactly one of")
})

test_that("clusters come with their exemplars or centres", {
  expect_identical(tidy(results$APResult)$exemplar_name, names(results$APResult@exemplars))
  expect_identical(tidy(results$kmedians)$Murder, results$kmedians$centers$Murder)
  expect_equal(sum(tidy(results$kmedians)$distance), results$kmedians$total_distance)
  expect_named(tidy(kmedians(data.frame(size = 1:9), 2))[4], "size.1")
})

test_that("the columns of a biclustering can be the subject", {
  columns <- augment(results$CBASS, n_clusters = 2, type = "col")
  expect_identical(columns$.rownames, colnames(arrests))
  expect_identical(columns$Alabama, unname(arrests["Alabama", ]))
})

test_that("new rows are labelled by predict(), and other data is refused", {
  fit <- results$APResult
  expect_identical(augment(fit, newdata = arrests)$.cluster, factor(unname(predict(fit, arrests))))
  expect_refusal(augment(fit, arrests), "has 50 rows, but the result has 20")
  expect_refusal(augment(fit, arrests, newdata = arrests), "not both")
  expect_identical(augment(fit, augment(fit)), augment(fit))
})

test_that("a table that was sorted after the fit is labelled by its names", {
  rows <- arrests[1:20, ]
  for (fit in list(results$APResult, results$kmedians, quiet_find(rows, n_clusters = 3))) {
    expect_identical(lapply(augment(fit, rows[20:1, ]), rev), as.list(augment(fit, rows)))
  }
})

test_that("`newdata` is suggested only where it can be used", {
  expect_refusal(augment(results$kmedians, arrests), "use `newdata`")
  expect_refusal(augment(results$CBASS, arrests, k = 2), "the rows that were clustered")
})
