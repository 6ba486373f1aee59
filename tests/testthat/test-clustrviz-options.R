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

test_that("options that contradict each other are set, with a warning", {
  withr::defer(clustRviz_reset_options())
  warns <- function(..., text) {
    clustRviz_reset_options()
    expect_warning(clustRviz_options(...), text, class = "clustrust_warning")
  }
  warns(burn_in = 4999900, text = "`burn_in`.*`max_iter`")
  warns(max_iter = 25000, text = "`max_inner_iter`.*`max_iter`")
  warns(viz_small_step = 1.1, text = "`viz_small_step`.*`viz_initial_step`")
  expect_identical(clustRviz_options()$viz_small_step, 1.1)
  expect_silent(clustRviz_options(keep = 2))
  expect_silent(clustRviz_options(viz_small_step = 1.2, viz_initial_step = 1.5))
  expect_silent(clustRviz_reset_options())
})

test_that("every option changes a path", {
  path <- function(options, ...) {
    local_carp_options(options)
    fit <- suppressWarnings(quiet_carp(arrests[1:12, ], ...))
    c(fit$path, fit["debug"])
  }
  changes <- list(
    rho = 3, stopping_threshold = 1e-3, max_iter = 200, max_inner_iter = 3, burn_in = 5,
    viz_initial_step = 2, viz_small_step = 1.05, viz_max_inner_iter = 1, keep = 3, epsilon = 1e-3,
    keep_debug_info = TRUE
  )
  expect_named(changes, names(default_carp_options))
  usual <- path(list(), back_track = TRUE, exact = TRUE)
  changes$viz_max_inner_iter <- NULL
  for (name in names(changes)) {
    changed <- path(changes[name], back_track = TRUE, exact = TRUE)
    expect_false(identical(changed, usual), label = name)
  }
  bisected <- function(times) {
    long_steps <- list(viz_initial_step = 3, viz_small_step = 2)
    path(c(long_steps, viz_max_inner_iter = times), back_track = TRUE)
  }
  expect_false(identical(bisected(1), bisected(15)))
})
