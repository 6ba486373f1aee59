blobs <- make_blobs(120, 2)
leveraged <- function(...) apclusterL(negDistMat(r = 2), blobs, frac = 0.2, p = -30, seed = 1, ...)

test_that("a leveraged run is the textbook one with the other columns forbidden", {
  s <- negDistMat(blobs, r = 2)
  sel <- seq(1, 120, 4)
  fit <- apclusterL(s[, sel], sel = sel, p = -30, nonoise = TRUE)
  s[, -sel] <- -Inf
  expect_equal(ap_outcome(fit), textbook_ap(s, -30))
})

test_that("only the chosen rows become exemplars", {
  s <- negDistMat(blobs, sel = 1:10, r = 2)
  expect_true(all(apclusterL(s, sel = 1:10, p = -0.1)@exemplars <= 10))
})

test_that("the best sweep is kept, with its subset and its matrix", {
  fit <- leveraged(sweeps = 4)
  expect_length(fit@netsimLev, 4)
  expect_identical(fit@netsim, max(fit@netsimLev))
  expect_identical(fit@sim, negDistMat(blobs, sel = fit@sel, r = 2))
  expect_identical(leveraged(sweeps = 4, includeSim = FALSE)@idx, fit@idx)
})

test_that("each later subset keeps the exemplars so far", {
  subsets <- list()
  spy <- function(x, sel) {
    subsets[[length(subsets) + 1]] <<- sel
    negDistMat(x, sel, r = 2)
  }
  apclusterL(spy, blobs, frac = 0.2, sweeps = 2, p = -30, seed = 1)
  expect_identical(lengths(subsets), c(24L, 24L))
  expect_true(all(leveraged(sweeps = 1)@exemplars %in% subsets[[2]]))
})

test_that("bad subsets are refused", {
  s <- negDistMat(blobs, sel = 1:3)
  expect_refusal(apclusterL(s), "`sel`")
  expect_refusal(apclusterL(s, sel = 1:4), "a column for each of `sel`")
  expect_refusal(apclusterL(s, sel = 3:1), "increasing")
  expect_refusal(apclusterL(negDistMat(), blobs, frac = 2, sweeps = 1), "`frac`")
  expect_refusal(leveraged(), "`sweeps`")
})
