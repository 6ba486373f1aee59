skip_if_not_installed("units")

X <- plain_groups()$x
km <- metres <- list2DF(list(a = units::set_units(X[, 1], "km"), b = X[, 2]))
units(metres$a) <- "m"

test_that("each method converts new rows to the units of its fit, or refuses them", {
  fits <- list(
    find_clusters(km), kmedians(km, 3, seed = 1), affinity_propagation(km, k = 3, seed = 1)
  )
  for (fit in fits) {
    expect_identical(predict(fit, metres), predict(fit, km))
    expect_identical(predict(fit, data.frame(a = X[, 1], b = X[, 2])), predict(fit, km))
    seconds <- data.frame(a = units::set_units(1, "s"), b = 1)
    expect_refusal(predict(fit, seconds), "`a` of `newdata` is in s, but the fit's was in km")
  }
})

test_that("a vector is converted too", {
  fit <- find_clusters(km$a)
  expect_identical(predict(fit, metres$a), clusters(fit))
})
