test_that("each order is followed", {
  fit <- saved_result("fit")
  expect_identical(lengths(sort(fit, TRUE, "size")@clusters), c(7L, 5L, 3L, 1L))
  expect_false(is.unsorted(names(sort(fit, sortBy = "nameExemplar")@exemplars)))
  expect_identical(sort(fit, TRUE, "noExemplar")@exemplars, rev(fit@exemplars))
  expect_identical(sort(fit)@exemplars, fit@exemplars[aggExCluster(x = fit)@order])
})

test_that("centres and labels follow their clusters", {
  fit <- sort(apcluster(negDistMat(r = 2), arrests, seed = 1), TRUE, "size")
  expect_equal(fit@centers, arrests[fit@exemplars, ], ignore_attr = TRUE)
  expect_identical(predict(fit, arrests), clusters(fit))
})

test_that("an order needs what it is based on", {
  fit <- saved_result("unnamed")
  expect_refusal(sort(fit), "includeSim = TRUE")
  expect_refusal(sort(fit, sortBy = "nameExemplar"), "no names")
  expect_length(sort(saved_result("empty")), 0)
})
