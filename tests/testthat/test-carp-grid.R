test_that("two rows move towards each other at the speed of lambda, until they meet", {
  fit <- quiet_grid(c(10, 14), lambda_grid = c(1, 3), weights = 1 - diag(2))
  expect_equal(unname(fit$U[, 1, ]), cbind(c(10, 14), c(11, 13), 12), tolerance = 1e-3)
  expect_equal(fit$lambda_grid, c(0, 1, 3))
})

test_that("the reported loss is that of U, and its gap is small", {
  for (norm in 1:2) {
    fit <- arrests_grid(norm = norm)
    U <- scale(fit$U[, , 4], fit$center_vector, fit$scale_vector)
    penalty <- sum(fit$weights * as.matrix(dist(U, "minkowski", p = norm))) / 2
    expect_equal(fit$loss[4], sum((arrests - U)^2) / 2 + fit$lambda_grid[4] * penalty)
    expect_true(all(fit$duality_gap <= 2e-6 * fit$loss))
  }
})

test_that("missing cells are filled", {
  fit <- quiet_grid(replace(arrests, 7, NA), lambda_grid = 1, impute_func = fill_with_zero)
  expect_false(anyNA(fit$U))
  expect_equal(which(fit$M == 0), 7)
})

test_that("an unsorted grid is sorted, with a warning", {
  expect_warning(fit <- quiet_grid(arrests, lambda_grid = 2:1), "unsorted")
  expect_equal(fit$lambda_grid, 0:2)
})

test_that("a bad grid is refused", {
  for (grid in list(0:2, -1, c(1, NA), numeric(), "1", NULL)) {
    expect_refusal(quiet_grid(arrests, lambda_grid = grid), "`lambda_grid`")
  }
})

grid_fits <- list(
  function(...) quiet_grid(arrests, lambda_grid = c(1, 4), ...),
  function(...) suppressMessages(convex_biclustering(arrests, lambda_grid = c(20, 80), ...))
)

test_that("the gap's tolerance is set by an argument, or else by `stopping_threshold`", {
  for (fit in grid_fits) {
    usual <- fit()
    loose <- fit(gap_tolerance = 1e-2)
    tight <- fit(gap_tolerance = 1e-9)
    expect_identical(fit(gap_tolerance = 1e-6)$U, usual$U)
    expect_lt(sum(loose$iterations), sum(usual$iterations))
    expect_true(all(loose$duality_gap <= 1e-2 * loose$loss, tight$duality_gap <= 1e-9 * tight$loss))
    local({
      local_carp_options(stopping_threshold = 1e-2)
      expect_identical(fit()$U, loose$U)
      expect_identical(fit(gap_tolerance = 1e-9)$U, tight$U)
    })
    expect_refusal(fit(gap_tolerance = 0), "`gap_tolerance`")
  }
})

test_that("each cap ends a grid, and the warning names it", {
  for (fit in grid_fits) {
    for (cap in c("max_iter", "max_inner_iter")) {
      local({
        local_carp_options(stats::setNames(list(12), cap))
        text <- paste0("`", cap, "` \\(12\\)")
        expect_warning(short <- fit(), text, class = "clustrust_warning_convergence")
        expect_identical(short$iterations[-1], rep(if (cap == "max_iter") 6L else 12L, 2))
        expect_false(all(short$converged))
      })
    }
  }
})
