distances <- c(
  "euclidean", "standardized_euclidean", "manhattan", "chebyshev", "minkowski", "cosine"
)
fit_arrests <- function(...) affinity_propagation(arrests, seed = 1, ...)

plain_similarities <- function(x, affinity) {
  switch(affinity,
    euclidean = -as.matrix(dist(x))^2,
    standardized_euclidean = -as.matrix(dist(scale(x)))^2,
    chebyshev = -as.matrix(dist(x, "maximum")),
    cosine = cov2cor(tcrossprod(x)) - 1,
    -as.matrix(dist(x, affinity, p = 3))
  )
}

test_that("each distance gives what its matrix gives, from dense or sparse data", {
  x <- make_blobs(80, 30)
  x[sin(seq_along(x)^2) < 0.3] <- 0
  for (affinity in distances) {
    want <- apcluster(plain_similarities(x, affinity), seed = 1)
    for (data in list(x, Matrix::Matrix(x, sparse = TRUE))) {
      fit <- affinity_propagation(data, affinity = affinity, seed = 1)
      expect_equal(c(ap_outcome(fit), fit@p, fit@netsim), c(ap_outcome(want), want@p, want@netsim))
      expect_identical(predict(fit, x), clusters(fit))
      expect_identical(predict(fit, Matrix::Matrix(x, sparse = TRUE)), clusters(fit))
      expect_length(fit@sim, 0)
    }
  }
})

test_that("sparse data far too wide to make dense is clustered", {
  x <- Matrix::sparseMatrix(rep(1:60, 2), c(rep(1:3, 20), 4e6 + 1:60), x = rep(c(5, 1), each = 60))
  withr::local_options(clustrust.memory = 5e8)
  expect_same_partition(clusters(affinity_propagation(x, seed = 1)), rep(1:3, 20))
})

test_that("precomputed similarities may be dense, sparse or a dist", {
  s <- -as.matrix(dist(arrests))
  want <- clusters(fit_arrests(affinity = "minkowski", minkowski_power = 2))
  for (x in list(s, Matrix::Matrix(s, sparse = TRUE), dist(arrests))) {
    expect_identical(clusters(affinity_propagation(x, affinity = "precomputed", seed = 1)), want)
  }
  expect_identical(clusters(affinity_propagation(dist(arrests), seed = 1)), want)
})

test_that("a preset fills in only what was not given", {
  limits <- c("damping", "max_iter", "convergence_iter")
  used <- function(...) unlist(fit_arrests(...)@settings[limits])
  expect_equal(used(preset = "sklearn"), c(0.5, 200, 15), ignore_attr = TRUE)
  expect_equal(used(preset = "Scholar", damping = 0.7), c(0.7, 300, 15), ignore_attr = TRUE)
  expect_equal(used(preset = "hana", damping = 0.4), c(0.4, 500, 100), ignore_attr = TRUE)
  expect_identical(fit_arrests(preset = "sklearn", preference = -0.05, convergence_iter = 1)@it, 2)
})

test_that("every form of the preference is read as documented", {
  s <- plain_similarities(arrests, "euclidean")
  off <- s[row(s) != col(s)]
  p <- function(...) suppressWarnings(fit_arrests(...))@p
  for (name in c("median", "min", "mean", "max")) {
    expect_equal(p(preference = name), match.fun(name)(off))
    expect_equal(p(preference = name, preset = "sklearn"), match.fun(name)(s))
  }
  expect_equal(p(quantile = 0.2), quantile(off, 0.2, names = FALSE))
  expect_equal(p(preference = colMeans), colMeans(s))
  expect_warning(fit_arrests(preference = 0.5), "exceeds every similarity")
})

test_that("Scholar's preset does not re-elect the exemplars", {
  netsim <- function(preset) fit_arrests(preset = preset, preference = -6, damping = 0.9)@netsim
  expect_lt(netsim("scholar"), netsim("sklearn"))
})

test_that("the default preset damps oscillation away, and records the damping", {
  x <- make_blobs(900, 2, groups = 4)
  fit <- expect_silent(affinity_propagation(x, damping = 0.5, seed = 1))
  expect_gt(fit@settings$damping, 0.5)
  expect_gt(fit@netsim, 1.03 * affinity_propagation(x, seed = 1)@netsim)
})

test_that("n_clusters merges as aggExCluster() does, and predict() follows", {
  whole <- fit_arrests(quantile = 0.8)
  merged <- fit_arrests(quantile = 0.8, n_clusters = 3)
  s <- plain_similarities(arrests, "euclidean")
  expect_same_partition(clusters(merged), clusters(cutree(aggExCluster(s, whole), k = 3)))
  expect_equal(merged@dpsim, sum(s[cbind(1:50, merged@idx)]))
  sorted <- sort(merged, sortBy = "size")
  expect_identical(predict(sorted, arrests), clusters(sorted))
  expect_warning(fit_arrests(n_clusters = 30), "fewer than `n_clusters`")
})

test_that("sampled seeds try several subsets with one preference", {
  fit <- fit_arrests(seed_ratio = 0.4, times = 3, n_clusters = 2)
  expect_identical(lengths(list(fit@sel, fit@netsimLev, fit@exemplars)), c(20L, 3L, 2L))
  expect_message(fit_arrests(times = 3), "no effect")
})

test_that("the key names the labels, and features picks columns", {
  table <- data.frame(id = 1e5 * 1:50, note = "text", arrests)
  fit <- affinity_propagation(table, key = "id", features = c("Murder", "Rape"), seed = 1)
  plain <- affinity_propagation(arrests[, c(1, 4)], seed = 1)
  expect_identical(clusters(fit), setNames(clusters(plain), paste0(1:50, "00000")))
  expect_identical(predict(fit, table[3:4, ]), clusters(fit)[3:4])
})

test_that("update() refits with changes, also after saving", {
  fit <- unserialize(serialize(fit_arrests(quantile = 0.1), NULL))
  expect_identical(update(fit, n_clusters = 2)@idx, fit_arrests(quantile = 0.1, n_clusters = 2)@idx)
  expect_identical(update(fit, preference = -4)@p, -4)
  expect_identical(update(update(fit, quantile = NULL))@idx, fit_arrests()@idx)
  expect_identical(update(fit, x = arrests[1:20, ])@l, 20L)
  gaps <- dist(arrests)
  expect_length(update(update(affinity_propagation(gaps), n_clusters = 3), n_clusters = 2), 2)
  expect_refusal(update(fit, lam = 0.6), "Unknown argument `lam`")
})

test_that("fitted() gives each row's exemplar", {
  fit <- fit_arrests()
  expect_equal(fitted(fit), arrests[fit@idx, ], ignore_attr = TRUE)
  expect_identical(fitted(fit, "classes"), clusters(fit))
})

test_that("verbose prints progress, and thread_ratio leaves the option alone", {
  expect_output(fit_arrests(verbose = TRUE, thread_ratio = 0), "Iteration 10: ")
  expect_null(getOption("clustrust.threads"))
})

test_that("bad input is refused with its cause", {
  expect_refusal(fit_arrests(affinity = "l2"), "\"manhattan\", \"chebyshev\"")
  expect_refusal(fit_arrests(preference = "mode"), "\"median\", \"min\"")
  expect_refusal(fit_arrests(damping = 0.4), "`damping`")
  expect_refusal(fit_arrests(preference = -1, quantile = 0), "not both")
  expect_refusal(fit_arrests(key = "ID"), "`key` names columns that `x` lacks: ID")
  expect_refusal(affinity_propagation(iris, key = "Species"), "\"setosa\" is duplicated in row 2")
  expect_refusal(affinity_propagation(airquality, key = "Ozone"), "`key` is missing in row 5")
  expect_refusal(affinity_propagation(airquality), "`Ozone` of `x` has NA in row 5")
  expect_refusal(affinity_propagation(rbind(arrests, 0), affinity = "cosine"), "Row 51")
  expect_refusal(affinity_propagation(rep(1:2, 5), n_clusters = 3), "only 2 distinct rows")
  expect_refusal(predict(fit_arrests(), arrests[, 1:3]), "`Rape`")
  gap <- Matrix::sparseMatrix(1:3, c(1, 3, 3), x = c(1, NA, 1))
  expect_refusal(affinity_propagation(gap), "Column 3 of `x` has NA in row 2")
})

test_that("a memory limit changes nothing but the settings, and leaves no file", {
  x <- make_blobs(1000, 2)
  before <- list.files(tempdir())
  fit <- affinity_propagation(x, quantile = 0.01, memory_limit = "1MB", seed = 1)
  expect_identical(list.files(tempdir()), before)
  expect_identical(fit@settings$memory_limit, 1e6)
  expect_identical(fit@idx, update(fit, memory_limit = NULL)@idx)
})

test_that("the count is `n_clusters` or `k`", {
  fit <- affinity_propagation(arrests, k = 3, seed = 1)
  expect_identical(fit@idx, affinity_propagation(arrests, n_clusters = 3, seed = 1)@idx)
  expect_length(update(update(fit, n_clusters = 2), k = 4), 4)
  expect_refusal(affinity_propagation(arrests, k = 3, n_clusters = 2), "both set the count")
  expect_refusal(affinity_propagation(arrests, k = 51), "`k` must be")
})

test_that("by default, no row stays with an exemplar that costs more than standing alone", {
  for (seed in 1:6) {
    d <- withr::with_seed(seed, as.matrix(dist(matrix(runif(100, -5, 5), 50)))^2)
    s <- ifelse(d > 1, -1e6, -d)
    fit_to <- function(s, ...) {
      suppressWarnings(affinity_propagation(s, affinity = "precomputed", preference = -20, ...))
    }
    fits <- list(
      fit_to(s, seed = 1), fit_to(as.SparseSimilarityMatrix(s), seed = 1),
      fit_to(s, seed_ratio = 0.5, times = 2, seed = 1)
    )
    for (fit in fits) {
      costs <- `diag<-`(s, -20)[cbind(1:50, fit@idx)]
      expect_gte(min(costs), -20)
      expect_equal(fit@netsim, sum(costs))
    }
  }
})

test_that("the other presets keep the row where their peers leave it", {
  d <- withr::with_seed(3, as.matrix(dist(matrix(runif(100, -5, 5), 50)))^2)
  s <- ifelse(d > 1, -1e6, -d)
  hana <- affinity_propagation(
    s,
    affinity = "precomputed", preference = -20, preset = "hana", seed = 1
  )
  expect_lt(hana@netsim, -1e6)
  expect_lt(apcluster(s, p = -20, seed = 1)@netsim, -1e6)
})

test_that("many rows in two columns give the same clusters with and without stored similarities", {
  skip_on_cran()
  x <- withr::with_seed(1, matrix(runif(5e4), ncol = 2))
  fit <- function(...) {
    affinity_propagation(x, preference = -2e-4, damping = 0.8, convergence_iter = 10, seed = 1, ...)
  }
  expect_identical(fit()@idx, fit(memory_limit = "100MB")@idx)
})

test_that("the sklearn preset gives scikit-learn's recorded exemplars, labels and iterations", {
  recorded <- readRDS(test_path("fixtures", "sklearn-1.9.1.rds"))
  cases <- sklearn_cases()
  expect_named(recorded, names(cases))
  for (name in names(cases)) {
    fit <- do.call(affinity_propagation, c(cases[[name]], preset = "sklearn", seed = 1))
    found <- list(exemplars = fit@exemplars, labels = clusters(fit), iterations = fit@it)
    expect_equal(lapply(found, unname), recorded[[name]][names(found)], label = name)
  }
})
