test_that("a seed fixes the draws, and leaves the stream and its kind as they were", {
  withr::local_seed(5, .rng_kind = "L'Ecuyer-CMRG")
  stream <- .Random.seed
  expect_identical(with_optional_seed(1L, runif(2)), with_optional_seed(1L, runif(2)))
  expect_error(with_optional_seed(1L, stop("failed")), "failed")
  expect_identical(.Random.seed, stream)
  expect_identical(with_optional_seed(NULL, runif(2)), withr::with_seed(5, runif(2)))
  RNGkind("default")
})

test_that("a seed starts no stream where there was none", {
  withr::local_seed(1)
  rm(".Random.seed", envir = globalenv())
  with_optional_seed(1L, runif(1))
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("a seed gives the draws of R's default kind under any other", {
  want <- withr::with_seed(1, c(runif(1), rnorm(1), sample(100, 2)))
  kinds <- c("Wichmann-Hill", "Box-Muller", "Rounding")
  withr::local_preserve_seed()
  withr::defer(RNGkind("default", "default", "default"))
  suppressWarnings(do.call(RNGkind, as.list(kinds)))
  expect_silent(found <- with_optional_seed(1L, c(runif(1), rnorm(1), sample(100, 2))))
  expect_identical(found, want)
  expect_identical(RNGkind(), kinds)
})
