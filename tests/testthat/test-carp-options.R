test_that("setting options returns the old ones, which restore them", {
  defaults <- clustRviz_options()
  old <- expect_invisible(clustRviz_options(rho = 2, keep = 3))
  expect_identical(clustRviz_options()[c("rho", "keep")], list(rho = 2, keep = 3L))
  clustRviz_options(old)
  expect_identical(clustRviz_options(), defaults)
})

test_that("resetting restores the defaults", {
  clustRviz_options(burn_in = 1)
  clustRviz_reset_options()
  expect_identical(clustRviz_options()$burn_in, 50L)
})

test_that("a bad option is refused, and none is set", {
  expect_refusal(clustRviz_options(keep = 2, rho = 0), "`rho`")
  expect_refusal(clustRviz_options(viz_small_step = 1), "above 1")
  expect_refusal(clustRviz_options(burn_in = 1.5), "`burn_in`")
  expect_refusal(clustRviz_options(speed = 1), "Unknown argument `speed`")
  expect_refusal(clustRviz_options(1), "without a name")
  expect_identical(clustRviz_options()$keep, 10L)
})

test_that("options reach the solver", {
  local_carp_options(epsilon = 0.01, burn_in = 5)
  gamma <- arrests_carp()$path$gamma
  expect_equal(gamma[1:5], rep(0.01, 5))
  expect_gt(gamma[8], 0.01)
})
