flowers <- iris[seq(1, 150, 5), ]
measures <- as.matrix(flowers[1:4])
for_matrix <- function(x, sel = seq_len(nrow(x))) cor(t(x))[, sel]

test_that("a function for a matrix gets the numeric columns, in every function that takes one", {
  routes <- list(
    function(x) apcluster(for_matrix, x, seed = 1)@idx,
    function(x) apclusterK(for_matrix, x, K = 3, seed = 1, verbose = FALSE)@idx,
    function(x) apclusterL(for_matrix, x, frac = 0.5, sweeps = 3, seed = 1)@idx,
    function(x) aggExCluster(for_matrix, x)@merge
  )
  for (route in routes) {
    expect_message(expect_identical(route(flowers), route(measures)), "Species")
  }
  fit <- suppressMessages(apcluster(for_matrix, flowers, seed = 1))
  expect_identical(predict(fit, flowers), clusters(fit))
})

test_that("a failed try on the frame leaves no trace, and is made once", {
  frames <- 0
  picky <- function(x, sel) {
    if (is.data.frame(x)) {
      frames <<- frames + 1
      warning("a frame")
      return(x)
    }
    negDistMat(x, sel)
  }
  expect_silent(apclusterL(picky, flowers[1:4], frac = 0.5, sweeps = 3, seed = 1))
  expect_identical(frames, 1)
})

test_that("a result of nothing but NA counts as a failure on the frame", {
  by_sums <- function(x) {
    sums <- apply(x, 1, function(row) sum(as.numeric(row)))
    -abs(outer(sums, sums, "-"))
  }
  expect_message(fit <- apcluster(by_sums, flowers, seed = 1), "Species")
  expect_identical(fit@sim, by_sums(measures))
})

test_that("a function for a frame gets the frame, with a warning of its other columns", {
  same_species <- function(x) -outer(x$Species, x$Species, "!=")
  expect_warning(fit <- apcluster(same_species, flowers, p = -0.5, seed = 1), "`Species`")
  expect_same_partition(clusters(fit), flowers$Species)
  noisy <- function(x) {
    warning("mine")
    negDistMat(x$Petal.Length)
  }
  expect_warning(apcluster(noisy, flowers[1:4], seed = 1), "mine")
})

test_that("the data goes to the argument `x`, or else to the first", {
  want <- negDistMat(measures)
  unnamed <- function(data) negDistMat(data)
  functions <- list(
    function(r = 1, x) negDistMat(x, r = r), function(sel, x) negDistMat(x), unnamed,
    function(data, x = 1) negDistMat(data, r = x), function(...) negDistMat(list(...)$x),
    function(...) unnamed(...)
  )
  for (f in functions) expect_identical(apcluster(f, measures, seed = 1)@sim, want)
})

test_that("a function that takes neither form has both errors told", {
  expect_error(apcluster(function(x) stop("always"), flowers[1:4]), "^always$")
  expect_refusal(apcluster(function(x) stop(class(x)[1]), flowers[1:4]), "On the matrix: matrix")
})

test_that("an integer64 column reaches every similarity function by its values", {
  skip_if_not_installed("bit64")
  plain <- data.frame(revenue = c(3e9 + 1:3, 9e9 + 1:3), staff = c(10, 20))
  large <- transform(plain, revenue = bit64::as.integer64(revenue))
  for (f in list(negDistMat(), function(x) -as.matrix(dist(x)), function(x) x %*% t(x))) {
    expect_identical(aggExCluster(f, large)@sim, aggExCluster(f, plain)@sim)
  }
  expect_identical(negDistMat(large$revenue), negDistMat(plain$revenue))
})
