run_demo <- function(...) {
  withr::local_pdf(NULL)
  capture.output(demo <- apclusterDemo(...))
  demo
}

test_that("the demonstration returns its points, similarities and fit", {
  demo <- run_demo(20, 3, seed = 1, p = -0.5)
  expect_identical(demo[[1]], withr::with_seed(1, matrix(runif(60), 20)))
  expect_identical(demo[[2]], negDistMat(demo[[1]], r = 2))
  expect_equal(demo[[3]]@p, -0.5)
})

test_that("a seed leaves the caller's random stream alone", {
  withr::local_seed(5)
  before <- .Random.seed
  run_demo(20, seed = 1)
  expect_identical(.Random.seed, before)
})

test_that("the demonstration needs two points", {
  expect_refusal(apclusterDemo(1), "`l`")
})
