test_that("print names the algorithm", {
  expect_line <- function(fit, line) expect_output(print(fit), line, fixed = TRUE)
  small <- function(...) suppressWarnings(quiet_carp(arrests[1:8, ], ...))
  expect_line(small(t = 1.1, norm = 1), "Algorithm: CARP (t = 1.1) [L1]")
  expect_line(small(back_track = TRUE), "CARP-VIZ [Back-Tracking Fusion Search]")
  expect_line(small(exact = TRUE), "ADMM (t = 1.05) [Exact Solver]")
  expect_line(
    small(exact = TRUE, back_track = TRUE), "ADMM-VIZ [Exact Solver + Back-Tracking Fusion Search]"
  )
})

test_that("summary gives well separated groups the longest lifetime", {
  about <- summary(quiet_carp(make_blobs(60, 4)), max_rows = 6)
  expect_equal(about$clusterings$clusters, 1:6)
  expect_equal(about$clusterings$sizes[3], "20, 20, 20")
  expect_output(print(about), "clusters +gamma +lifetime +sizes")
})

test_that("the dendrogram is the one that stats would make", {
  fit <- arrests_carp()
  expect_equal(cophenetic(as.dendrogram(fit)), cophenetic(as.dendrogram(as.hclust(fit))))
})

test_that("a tree thousands deep becomes a dendrogram", {
  n <- 6000L
  chain <- list(
    merge = cbind(c(-1L, seq_len(n - 2)), -(2:n)), height = seq_len(n - 1), order = 1:n,
    labels = as.character(1:n)
  )
  fit <- structure(list(dendrogram = structure(chain, class = "hclust")), class = "CARP")
  expect_equal(attr(as.dendrogram(fit), "members"), n)
})

test_that("a path cut short says so, and is no hclust tree", {
  for (short in list(short_carp(), short_carp(10))) {
    expect_output(print(summary(short)), "Unfinished: The path ended at")
    expect_refusal(as.hclust(short), "max_iter")
  }
})

test_that("a fit saved in format 1 still works", {
  fit <- readRDS(test_path("fixtures", "carp-format-1.rds"))
  expect_output(print(summary(fit)), "Number of Observations: 12")
  expect_equal(clusters(fit, 3), cutree(as.hclust(fit), 3))
  expect_equal(fit$U[, , 1], scale(fit$X)[, ])
  expect_equal(dim(fit$D), c(sum(fit$weights > 0) / 2, 12))
  expect_draws(plot(fit, type = "path", k = 3))
})
