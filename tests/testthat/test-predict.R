test_that("a new row gets the label of its nearest training row", {
  fit <- arrests_path()
  new <- arrests[1:20, ] + make_blobs(20, 4, groups = 1) / 10
  nearest <- apply(new, 1, function(row) which.min(colSums((t(arrests) - row)^2)))
  want <- setNames(clusters(fit, 5)[nearest], rownames(new))
  expect_identical(predict(fit, new, 5), want)
  expect_identical(predict(fit, data.frame(id = "a", new[, 4:1]), 5), want)
  expect_identical(predict(fit, new[3, ], 5), unname(want[3]))
  expect_identical(predict(fit, n_clusters = 5), predict(fit, arrests, 5))
})

test_that("new data must have the fit's columns", {
  fit <- arrests_path()
  expect_refusal(predict(fit, arrests[, -2], 3), "lacks columns of the fit: `Assault`")
  expect_refusal(predict(fit, unname(arrests[, -2]), 3), "has 3 columns, but the fit has 4")
  fit$data <- NULL
  expect_refusal(predict(fit, 1, 2), "does not hold its training data")
})

test_that("new rows take the label of their nearest row, after scaling", {
  fit <- arrests_carp()
  new <- USArrests[4:1]
  new$Assault <- new$Assault + 8
  expect_equal(predict(fit, new, 10), clusters(fit, 10))
  expect_equal(predict(fit, percent = 0.2), clusters(fit, percent = 0.2))
})
