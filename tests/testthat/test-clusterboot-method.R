set <- plain_groups(c(30, 20))
X <- `rownames<-`(set$x, paste0("r", 1:50))
near <- negDistMat(r = 2)

resampled <- function(data, method, ..., B = 2) {
  skip_if_not_installed("fpc")
  suppressMessages(fpc::clusterboot(data, B, ..., clustermethod = method, count = FALSE, seed = 1))
}

test_that("every method finds plain groups again, also among repeated rows", {
  methods <- list(
    clusterboot_method(k = 2), clusterboot_method(kmedians, n_clusters = 2),
    clusterboot_method(CARP, k = 2), clusterboot_method(CBASS, k = 2, t = 1.2),
    clusterboot_method(convex_clusterpath, W = adaptive_weights, k = 2),
    clusterboot_method(convex_clustering, k = 2),
    clusterboot_method(convex_clustering, lambda_grid = 4^(0:4), k = 2),
    clusterboot_method(convex_biclustering, lambda_grid = 4^(0:6), k = 2),
    clusterboot_method(affinity_propagation, k = 2), clusterboot_method(apcluster, s = near, q = 0),
    clusterboot_method(apclusterK, s = near, k = 2, verbose = FALSE),
    clusterboot_method(apclusterL, s = near, frac = 0.5, sweeps = 2, q = 0),
    clusterboot_method(aggExCluster, s = near, k = 2),
    clusterboot_method(function(x) factor(x[, 1] > 10))
  )
  for (method in methods) {
    found <- resampled(X, method, multipleboot = TRUE)
    expect_same_partition(found$partition, set$truth)
    expect_identical(found$bootmean, c(1, 1), label = found$clustermethod)
  }
})

test_that("every way of resampling works, and the result is the plain fit", {
  ways <- c("boot", "subset", "jitter", "noise", "bojit")
  found <- resampled(X, clusterboot_method(distance = "manhattan", k = 2), bootmethod = ways)
  expect_equal(unlist(found[paste0(ways, "mean")]), rep(1, 10), ignore_attr = TRUE)
  plain <- find_clusters(X, distance = "manhattan", k = 2)
  expect_identical(found$result$result$outlier_score, plain$outlier_score)
  expect_output(print(found), "find_clusters")
})

test_that("distances stay distances in a resample, which fpc gives as a matrix", {
  for (method in list(find_clusters, affinity_propagation)) {
    seen <- NULL
    spy <- function(x, n_clusters) {
      seen <<- c(seen, class(x))
      method(x, n_clusters = n_clusters)
    }
    found <- resampled(dist(X), clusterboot_method(spy), k = 2, bootmethod = c("boot", "subset"))
    expect_identical(seen, rep("dist", 5))
    expect_identical(c(found$bootmean, found$subsetmean), rep(1, 4))
  }
})

test_that("a table keeps its categories, and one with IDs is refused", {
  table <- data.frame(X, kind = letters[set$truth], same = 1)
  for (method in list(find_clusters, kmedians)) {
    found <- resampled(table, clusterboot_method(method, k = 2), datatomatrix = FALSE)
    expect_identical(found$bootmean, c(1, 1))
  }
  table$row <- 1:50
  expect_refusal(suppressMessages(clusterboot_method()(table)), "`row` holds IDs")
})

test_that("outliers and rows without a label are the last cluster", {
  far <- rbind(X, c(300, 300))
  method <- clusterboot_method(noise = TRUE)
  found <- resampled(far, method, noisemethod = TRUE, bootmethod = "jitter")
  expect_identical(c(found$nccl, found$nc), 2:3)
  expect_identical(found$partition, c(set$truth, 3L))
  expect_identical(found$jittermean, c(1, 1, 1))
  expect_identical(clusterboot_method()(far)$nc, 2L)
  expect_identical(clusterboot_method()(rbind(X, NA))$partition, c(set$truth, 3L))

  own <- clusterboot_method(function(x) c(7, 0, NA, 2))(1:4)
  expect_identical(own$partition, c(2L, 3L, 3L, 1L))
  expect_identical(own$clusterlist[[3]], c(FALSE, TRUE, TRUE, FALSE))
})

test_that("fpc can choose the count with it", {
  skip_if_not_installed("fpc")
  withr::local_seed(1)
  method <- clusterboot_method(kmedians, nstart = 3)
  found <- fpc::nselectboot(X, 3, clustermethod = method, classification = "centroid", krange = 2:3)
  expect_equal(found$kopt, 2)
  expect_equal(fpc::prediction.strength(X, 2, 3, M = 3, clustermethod = method)$optimalk, 2)
})

test_that("a method's messages are shown once", {
  method <- clusterboot_method()
  expect_message(method(faithful), "Standardising")
  expect_silent(method(faithful))
})

test_that("what cannot be resampled is refused with the cause", {
  expect_refusal(clusterboot_method("CARP"), "must be a function")
  expect_refusal(clusterboot_method(kmedians, 2), "needs its name")
  expect_refusal(clusterboot_method(convex_clusterpath, W = adaptive_weights(X)), "other rows")
  expect_refusal(clusterboot_method(apcluster, s = near(X)), "`s` belongs to the rows")
  expect_refusal(clusterboot_method()(X, min_size = 5), "to `clusterboot_method()`")
  expect_refusal(clusterboot_method(k = 2)(X, k = 3), "both set the count")
  expect_refusal(clusterboot_method(kmedians, k = 2, noise = TRUE)(X), "no other marks")
  expect_refusal(clusterboot_method(function(x) 1:50, k = 2)(X), "cannot be given a count")
  expect_refusal(clusterboot_method(function(x) 1:3)(X), "3 labels for 50 rows")
  expect_refusal(clusterboot_method(function(x) x[, 1])(X), "labels from 0")
})
