squared <- negDistMat(r = 2)
similar <- squared(arrests)

test_that("the result is the textbook one, for random settings", {
  withr::local_seed(1)
  for (case in 1:8) {
    n <- sample(20:120, 1)
    s <- squared(make_blobs(n, 3, seed = case)) * runif(n^2, 0.7, 1.3)
    s[s < -150] <- if (case %% 2 == 0) -Inf else -150
    p <- -runif(n, 5, 40)
    lam <- runif(1, 0.7, 0.9)
    fit <- apcluster(s, p = p, lam = lam, convits = 20, nonoise = TRUE)
    expect_equal(ap_outcome(fit), textbook_ap(s, p, lam, 20))
    diag(s) <- p
    expect_equal(fit@netsim, sum(s[cbind(seq_len(n), fit@idx)]))
    expect_equal(fit@expref, sum(p[fit@exemplars]))
  }
})

test_that("every route to the same similarities gives the same result", {
  want <- ap_outcome(apcluster(similar, seed = 1))
  mine <- function(x, power) -as.matrix(dist(x))^power
  routes <- list(
    list(squared, arrests), list(squared, as.data.frame(arrests), includeSim = FALSE),
    list(negDistMat, arrests, r = 2), list("negDistMat", arrests, r = 2),
    list(mine, arrests, power = 2), list("mine", arrests, power = 2),
    list(function(rows) squared(do.call(rbind, rows)), asplit(arrests, 1)),
    list(Matrix::Matrix(similar, sparse = FALSE)), list(as.SparseSimilarityMatrix(similar)),
    list(Matrix::Matrix(similar, sparse = TRUE))
  )
  for (route in routes) expect_equal(ap_outcome(do.call(apcluster, c(route, seed = 1))), want)
})

test_that("results are identical on any number of threads, with or without a matrix", {
  x <- round(make_blobs(1200, 4))
  fit_on <- function(threads, keep) {
    withr::local_options(clustrust.threads = threads)
    fit <- suppressWarnings(apcluster(squared, x, includeSim = keep, maxits = 150, seed = 1))
    list(fit@idx, fit@it, fit@netsim, fit@p)
  }
  expect_identical(fit_on(3, FALSE), fit_on(1, TRUE))
})

test_that("the default preference is a quantile of the permitted pairs", {
  s <- replace(squared(make_blobs(400, 2)), 1:5000, c(NA, -Inf))
  permitted <- s[is.finite(s) & row(s) != col(s)]
  preference <- function(...) suppressWarnings(apcluster(s, maxits = 1, ...))@p
  expect_equal(preference(), median(permitted))
  expect_equal(preference(q = 0.123), quantile(permitted, 0.123, names = FALSE))
  expect_identical(preference(p = -3, q = 0.1), -3)
})

test_that("the slots are named by row, and hold the exemplars' data", {
  fit <- apcluster(squared, arrests)
  expect_identical(fit@centers, arrests[fit@exemplars, ])
  expect_named(fit@exemplars, rownames(fit@centers))
  expect_identical(fit@sim, similar)
  expect_identical(fit@call, "apcluster(squared, arrests)")
  expect_true(fit@converged)
  expect_length(apcluster(similar)@sim, 0)
})

test_that("above 10,000 rows the matrix is not kept, and a message says so", {
  expect_message(expect_false(keeps_matrix(TRUE, TRUE, list(n = 10001))), "includeSim")
  expect_true(keeps_matrix(TRUE, FALSE, list(n = 10001)))
})

test_that("details trace each iteration, and end at the result", {
  fit <- apcluster(similar, details = TRUE, nonoise = TRUE)
  expect_equal(dim(fit@idxAll), c(50, fit@it))
  expect_equal(fit@idxAll[, fit@it], fit@idx, ignore_attr = TRUE)
  expect_identical(fit@netsimAll[c(1, fit@it)], c(NaN, fit@netsim))
  with_preference <- `diag<-`(similar, fit@p)
  expect_equal(fit@netsimAll[40], sum(with_preference[cbind(1:50, fit@idxAll[, 40])]))
})

test_that("a run stopped early warns and keeps its labels", {
  expect_warning(
    fit <- apcluster(similar, maxits = 50), "[0-9]+ exemplars still changing",
    class = "clustrust_warning_convergence"
  )
  expect_false(fit@converged)
  expect_false(anyNA(clusters(fit)))
  expect_warning(none <- apcluster(similar, maxits = 2), "No exemplar")
  expect_identical(clusters(none), setNames(rep(NA_integer_, 50), rownames(arrests)))
})

test_that("equal similarities are solved directly", {
  expect_length(expect_silent(apcluster(squared, matrix(3, 8, 2))), 1)
  equal <- matrix(-1, 4, 4)
  counts <- vapply(c(-5, -1, 0), function(p) length(apcluster(equal, p = p)), 1L)
  expect_identical(counts, c(1L, 1L, 4L))
  expect_equal(apcluster(equal, p = c(-3, -2, -4, -2))@exemplars, 2)
  expect_equal(apcluster(matrix(0))@idx, 1)
})

test_that("copies of a row end in one cluster, with or without noise", {
  copy_of <- rep(1:10, each = 4)
  for (nonoise in c(FALSE, TRUE)) {
    for (p in c(-0.01, -1, -10)) {
      fit <- suppressWarnings(apcluster(squared, arrests[copy_of, ], p = p, nonoise = nonoise))
      expect_length(unique(paste(copy_of, fit@idx)), 10)
    }
  }
})

test_that("a row with no permitted exemplar is its own, and a stored 0 is permitted", {
  s <- Matrix::sparseMatrix(c(1, 3), c(2, 2), x = c(0, -1), dims = c(4, 4))
  expect_equal(apcluster(s, p = -5)@idx, c(2, 2, 2, 4))
  expect_length(apcluster(Matrix::sparseMatrix(1, 1, x = 1, dims = c(3, 3))), 3)
  near <- replace(similar, similar < -1, -Inf)
  fit <- suppressWarnings(apcluster(near, p = -20, seed = 1))
  expect_true(all(is.finite(near[cbind(1:50, fit@idx)])))
})

test_that("a preference of -Inf rules a row out", {
  fit <- apcluster(similar, p = rep(c(-5, -Inf), c(10, 40)))
  expect_true(all(fit@exemplars <= 10) && is.finite(fit@netsim))
})

test_that("the unit of the similarities does not matter", {
  want <- ap_outcome(apcluster(similar, nonoise = TRUE))
  for (unit in 2^c(-800, 800)) {
    expect_identical(ap_outcome(apcluster(similar * unit, nonoise = TRUE)), want)
  }
})

test_that("a seed fixes the result and leaves the random stream alone", {
  x <- round(make_blobs(150, 2))
  fit <- function(...) ap_outcome(suppressWarnings(apcluster(squared, x, ...)))
  withr::local_seed(1)
  stream <- .Random.seed
  expect_identical(fit(seed = 7), fit(seed = 7))
  expect_identical(.Random.seed, stream)
  expect_identical(withr::with_seed(3, fit()), withr::with_seed(3, fit()))
})

test_that("bad input is refused with its cause", {
  expect_refusal(apcluster(similar[, -1]), "must be square, but it is 50 x 49")
  expect_refusal(apcluster(USArrests), "give a similarity function too")
  expect_refusal(apcluster(similar, arrests), "`s` is already a matrix")
  expect_refusal(apcluster(replace(similar, 120, Inf)), "row 20 to row 3 is +Inf")
  expect_refusal(apcluster(replace(similar, 120, Inf), p = -1), "row 20 to row 3 is +Inf")
  expect_refusal(apcluster(similar, p = 1:3), "one for each of the 50 rows")
  expect_refusal(apcluster(similar, p = Inf), "`p[1]` is Inf")
  expect_refusal(apcluster(similar, q = 2), "`q`")
  expect_refusal(apcluster(similar, lam = 1), "`lam`")
  expect_refusal(apcluster(similar, damping = 0.6), "Unknown argument `damping`")
  expect_refusal(apcluster(squared, arrests, r = 1), "Unknown argument `r`")
  expect_refusal(apcluster(squared), "`x` must be the data")
  expect_refusal(apcluster("nothing", arrests), "the name of one")
  expect_refusal(apcluster(dist, arrests), "similarity function must be a numeric matrix")
  expect_refusal(apcluster(cor, arrests), "has 4 rows, but `x` has 50")
})

test_that("a job that cannot fit is refused, at the start or as it grows", {
  x <- make_blobs(1500, 2, groups = 1)
  withr::local_options(clustrust.memory = 5e6)
  expect_refusal(apcluster(squared, x), "includeSim = FALSE")
  expect_refusal(apcluster(squared, x, p = -1e5, includeSim = FALSE), "ran out of memory")
})

test_that("the hubs of a directed graph are no copies, though their rows are equal", {
  hub_of <- rep(c(1, 6, 11), each = 5)
  s <- hub_graph(hub_of)
  for (input in list(s, as.SparseSimilarityMatrix(s))) {
    expect_equal(apcluster(input, p = -1, nonoise = TRUE)@idx, hub_of)
    expect_equal(apclusterK(input, K = 3, prc = 0, verbose = FALSE, seed = 1)@idx, hub_of)
  }
  sel <- c(1, 2, 6, 11)
  expect_equal(apclusterL(s[, sel], sel = sel, p = -1, nonoise = TRUE)@idx, hub_of)
})

test_that("copies end together under a kernel, dense or sparse", {
  copy_of <- rep(1:8, each = 3)
  s <- expSimMat(unname(arrests[copy_of, ]))
  for (input in list(s, as.SparseSimilarityMatrix(s, lower = 0.01))) {
    fit <- suppressWarnings(apcluster(input, p = 0.99, seed = 1))
    expect_same_partition(fit@idx, copy_of)
  }
})

test_that("a kept matrix has the preferences on its diagonal, and the user's is unchanged", {
  s <- similar + 0
  expect_identical(apcluster(s, p = -(1:50), includeSim = TRUE)@sim, `diag<-`(similar, -(1:50)))
  expect_identical(s, similar)
})

test_that("what is no flag or count in apcluster is refused", {
  expect_refusal(apcluster(similar, details = NA), "`details` must be TRUE or FALSE")
  expect_refusal(apcluster(similar, details = "yes"), "`details` must be TRUE or FALSE")
  expect_refusal(apcluster(similar, maxits = 0.5), "`maxits` must be a whole number")
  expect_refusal(apcluster(similar, convits = "many"), "`convits` must be a whole number")
  expect_refusal(apcluster(dist(arrests)), "-as.matrix(d)")
  expect_refusal(apcluster(as.data.frame(similar)), "as.matrix()")
})
