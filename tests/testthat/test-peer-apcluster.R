# The final result, after copies are merged and exemplars elected, against apcluster's own.

matrix_makers <- list(
  asymmetric = function(n) matrix(-runif(n^2), n),
  hubs = function(n) {
    hubs <- sample(n, sample(2:4, 1))
    hub_graph(replace(sample(rep_len(hubs, n)), hubs, hubs))
  },
  directed = function(n) `diag<-`(matrix(rbinom(n^2, 1, runif(1, 0.03, 0.3)), n), 0),
  tied = function(n) matrix(-sample(0:4, n^2, TRUE) / 2, n),
  constant_diagonal = function(n) `diag<-`(matrix(-sample(6, n^2, TRUE) / 2, n), -sample(0:2, 1)),
  forbidden = function(n) matrix(ifelse(runif(n^2) < 0.4, -Inf, -runif(n^2)), n)
)

test_that("the final clusters are apcluster's, for dense and sparse matrices of every kind", {
  withr::local_seed(1)
  dense <- lapply(rep(matrix_makers, each = 6), function(make) make(sample(12:30, 1)))
  matrices <- c(dense, sparse = lapply(dense, as.SparseSimilarityMatrix))
  preferences <- rep(-runif(length(dense), 0.3, 2), 2)
  code <- quote(Map(matrices, preferences, f = function(s, p) {
    fit <- suppressWarnings(apcluster(s, p = p, nonoise = TRUE))
    list(idx = as.numeric(fit@idx), netsim = fit@netsim, settled = fit@it < 999)
  }))
  want <- with_apcluster(code, matrices = matrices, preferences = preferences)
  # Rounding decides where an oscillating run ends.
  settled <- vapply(want, `[[`, TRUE, "settled")
  expect_gt(mean(settled), 0.8)
  expect_equal(eval(code)[settled], want[settled])
})

test_that("apclusterK() ends where apcluster does", {
  withr::local_seed(2)
  matrices <- lapply(rep(matrix_makers[c("asymmetric", "hubs")], each = 3), function(make) make(20))
  code <- quote(lapply(matrices, function(s) {
    fit <- suppressWarnings(apclusterK(s, K = 3, bimaxit = 4, nonoise = TRUE, verbose = FALSE))
    list(as.numeric(fit@idx), fit@p)
  }))
  expect_equal(eval(code), with_apcluster(code, matrices = matrices))
})

test_that("loose arguments and kept matrices mean what they mean in apcluster", {
  code <- quote({
    s <- `diag<-`(negDistMat(x, r = 2), 1)
    run <- function(s, ...) apcluster(s, ..., nonoise = 1)
    search <- function(...) apclusterK(s, ..., nonoise = 1, verbose = 0)
    fits <- list(
      run(s, maxits = 1000 / 3, details = 1), run(s, convits = 10.5, lam = "0.8"),
      run(s, maxits = Inf, p = rep(NA, 20)), search(K = 20 / 3, exact = 1),
      suppressWarnings(search(K = 9, bimaxit = 1.5, prc = 0))
    )
    kept <- run(s, q = 0.8, includeSim = 1)
    list(
      lapply(fits, function(fit) list(fit@it, fit@p, as.numeric(fit@idx))), kept[[2.5]],
      kept@sim, aggExCluster(x = kept)@height, run(negDistMat(r = 2), x)@sim,
      search(K = 3, includeSim = TRUE)@sim,
      unname(as.matrix(run(methods::as(s, "TsparseMatrix"), includeSim = TRUE)@sim)),
      negDistMat(x, sel = c(1.5, 3.7), method = "euclidian"), preferenceRange(s, 1),
      linSimMat(x, method = factor("man"), w = TRUE), corSimMat(x, signed = 0),
      linKernel(x, normalize = 1)
    )
  })
  x <- arrests[1:20, ]
  expect_equal(eval(code), with_apcluster(code, x = x))
})
