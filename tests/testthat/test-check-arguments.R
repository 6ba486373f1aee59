test_that("a bad setting is named, with what it must be and what it was", {
  expect_refusal(arrests_path(tau = 1), "`tau` must be a finite number that is above 0 and below 1")
  expect_refusal(arrests_path(burnin_iter = 2.5), "a whole number of at least 0, not 2.5")
  expect_refusal(arrests_path(center = NA), "`center` must be TRUE or FALSE, not NA")
  expect_refusal(arrests_path(eps_conv = 1:2), "not an integer vector of length 2")
  expect_refusal(sparse_weights(arrests, 5, 1, connection_type = "x"), "one of \"SC\", \"MST\"")
  expect_refusal(sparse_weights(arrests, 5), "`phi` must be a finite number that is at least 0")
})

test_that("the error blames the function that the user called", {
  error <- rlang::catch_cnd(convex_clusterpath(arrests, diag(50), tau = -1))
  expect_identical(error$call[[1]], quote(convex_clusterpath))
})

test_that("a limit too large for an integer means no limit", {
  expect_identical(arrests_path(1, max_iter_conv = 1e12)$info, arrests_path(1)$info)
})

test_that("an unknown argument is refused", {
  expect_refusal(clusters(arrests_path(), h = 3), "Unknown argument `h`")
})
