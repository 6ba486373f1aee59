# Generated problems whose answers nobody would dispute.

gaussian <- function(n, p) matrix(rnorm(n * p), n)
five_point <- function(x) pmin(pmax(round(x), 1), 5)
punched <- function(x, share) replace(x, runif(length(x)) < share, NA)
on_arc <- function(angle, noise) cbind(cos(angle), sin(angle)) + noise * gaussian(length(angle), 2)

# Groups of these sizes, whose centres are 40 apart along a random direction.
remote_groups <- function(sizes, p, spread = 1, change = identity) {
  truth <- rep(seq_along(sizes), sizes)
  direction <- rnorm(p)
  x <- outer(40 * truth, direction / sqrt(sum(direction^2))) +
    rep_len(spread, length(sizes))[truth] * gaussian(length(truth), p)
  list(x = change(x), truth = truth)
}

repeated <- function(set, times, noise = 0) {
  rows <- rep(seq_along(set$truth), times)
  list(x = set$x[rows, ] + noise * gaussian(length(rows), ncol(set$x)), truth = set$truth[rows])
}

answers <- function(values, p, answer) {
  truth <- rep(1:4, 100)
  list(x = answer(matrix(sample(values, 4 * p, TRUE), 4)[truth, ]), truth = truth)
}

test_that("plain groups are found, whatever their number, size and kind", {
  kinds <- alist(
    many = remote_groups(rep(20, 80), 5),
    small = remote_groups(rep(7, 30), 1),
    wide = remote_groups(rep(8, 5), 200),
    rare = remote_groups(c(2000, 12, 15, 20), 10),
    tight_beside_loose = remote_groups(rep(100, 6), 3, c(0.1, 0.5, 2)),
    whole_numbers = remote_groups(c(300, 200, 100), 1, change = round),
    skewed = remote_groups(c(300, 200, 100), 3, 4, function(x) exp(abs(x + 100) / 50)),
    missing = remote_groups(rep(100, 3), 20, change = function(x) punched(x, 0.2)),
    repeated = repeated(remote_groups(c(100, 100), 2), sample(c(1, 1, 1, 12), 200, TRUE)),
    near_copies = repeated(remote_groups(c(50, 50), 4), 40, 1e-8),
    five_point = answers(c(1.5, 3, 4.5), 30, function(mean) five_point(mean + 0.6 * rnorm(12000))),
    yes_or_no = answers(c(0.05, 0.95), 60, function(chance) (chance > runif(24000)) + 0),
    rings = list(x = rep(1:2, 400) * on_arc(runif(800, 0, 2 * pi), 0.03), truth = rep(1:2, 400))
  )
  for (kind in names(kinds)) {
    set <- withr::with_seed(1, eval(kinds[[kind]]))
    labels <- clusters(find_clusters(set$x))
    expect_identical(match(labels, labels), match(set$truth, set$truth), label = kind)
  }
})

test_that("groups that overlap are found along correlated columns, and in many columns", {
  withr::local_seed(1)
  truth <- rep(1:2, 200)
  for (draw in 1:5) {
    slanted <- gaussian(400, 5) + 3 * rnorm(400) + outer(truth, c(7, 0, 0, 0, 0))
    labels <- clusters(find_clusters(slanted))
    expect_gt(sum(apply(table(labels, truth), 1, max)), 380)
    expect_identical(max(labels), 2L)
  }
  classes <- answers(c(0.25, 0.75), 40, function(chance) (chance > runif(16000)) + 0)
  labels <- clusters(find_clusters(classes$x))
  expect_gt(sum(apply(table(labels, classes$truth), 1, max)), 360)
  expect_identical(max(labels), 4L)
})

test_that("one population is one cluster", {
  kinds <- alist(
    gaussian = gaussian(n, 2), wide = gaussian(n, 150), uniform = matrix(runif(2 * n), n),
    line = rnorm(n) + 0.03 * gaussian(n, 10), log_normal = exp(gaussian(n, 3)),
    heavy_tails = matrix(rt(2 * n, 3), n), counts = matrix(rpois(2 * n, 3), n),
    five_point = five_point(3 + rnorm(n) / 2 + gaussian(n, 4)), yes_or_no = gaussian(n, 15) > 1,
    arc = on_arc(runif(n, 0, 3), 0.03), missing = punched(gaussian(n, 3), 0.3),
    repeated = gaussian(n, 2)[rep(1:n, sample(c(1, 1, 1, 12), n, TRUE)), ]
  )
  for (kind in names(kinds)) {
    for (n in c(100, 1000)) {
      x <- withr::with_seed(1, eval(kinds[[kind]]))
      expect_identical(find_clusters(x + 0)$n_clusters, 1L, label = paste(kind, n))
    }
  }
})

test_that("harmless changes change nothing", {
  withr::local_seed(1)
  for (x in lapply(list(quakes[1:400, ], airquality[1:4], infert[2:6]), scale)) {
    fit <- find_clusters(x)
    rows <- sample(nrow(x))
    labels_of <- function(...) clusters(find_clusters(...))[seq_len(nrow(x))]
    changed <- list(
      labels_of(x[rows, ])[order(rows)], labels_of(x[, rev(seq_len(ncol(x)))]),
      labels_of(x * (1 + 1e-10 * rnorm(length(x)))), labels_of(x / 7 - 300),
      labels_of(cbind(x, 3)), labels_of(rbind(x, x)), labels_of(x, k = fit$n_clusters),
      labels_of(x, min_size = fit$min_size), predict(fit, x)
    )
    for (labels in changed) expect_same_partition(unname(labels), unname(clusters(fit)))
  }
})

test_that("copies are a cluster far from a cloud, and none inside it", {
  cloud <- withr::with_seed(1, gaussian(300, 2))
  expect_identical(find_clusters(rbind(cloud, matrix(30, 50, 2)))$size, c(300L, 50L))
  expect_identical(find_clusters(rbind(cloud, matrix(1, 50, 2)))$size, 350L)
})

test_that("a count cuts one cloud into segments as compact as those of k-means", {
  withr::local_seed(1)
  x <- gaussian(1000, 3) %*% diag(3:1)
  labels <- clusters(find_clusters(x, k = 5))
  squares <- sum((x - apply(x, 2, ave, labels))^2)
  expect_lt(squares, 1.1 * kmeans(x, 5, 50, nstart = 10)$tot.withinss)
})

test_that("coarse groups of fine ones are offered", {
  truth <- rep(1:6, 50)
  x <- withr::with_seed(1, gaussian(300, 2)) + cbind(15 * (truth %% 2), 200 * (truth %% 3))
  counts <- summary(find_clusters(x))$clusterings$clusters
  expect_identical(counts[1], 6L)
  expect_true(3 %in% counts[2:4])
})

test_that("one wild new row leaves the labels of the others alone", {
  set <- plain_groups()
  expect_identical(predict(find_clusters(set$x), rbind(set$x, 1e300))[1:250], set$truth)
})
