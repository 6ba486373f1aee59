# Each group stands out in a column of its own, so no plane shows them all.
truth <- rep(1:15, each = 30)
X <- withr::with_seed(1, 9 * diag(15)[truth, ] + rnorm(450 * 15))
fit <- find_clusters(X)
purity <- function(xy) {
  mean(truth[apply(as.matrix(dist(xy)), 1, order)[2:6, ]] == rep(truth, each = 5))
}

test_that("the map keeps groups apart, and is the same for any threads and order of rows", {
  map <- cluster_map(fit)
  expect_gt(purity(map), 0.99)
  expect_identical(withr::with_options(list(clustrust.threads = 1), cluster_map(fit)), map)
  expect_equal(cluster_map(find_clusters(X[450:1, ]))[450:1, ], map)
  expect_message(cluster_map(fit, k = 3), "same at every count")
})

test_that("copies share a place, a row without a label has none, and names are kept", {
  map <- cluster_map(find_clusters(rbind(arrests, copy = arrests[1, ], empty = NA)))
  expect_identical(map["copy", ], map["Alabama", ])
  expect_identical(which(is.na(map[, 1])), c(empty = 52L))
})

test_that("the map needs no data, and a fit without a graph searches its data", {
  expect_identical(cluster_map(`$<-`(fit, "data", NULL)), cluster_map(fit))
  expect_gt(purity(cluster_map(find_clusters(dist(X)))), 0.99)
  fit$graph <- NULL
  expect_gt(purity(cluster_map(fit)), 0.99)
  expect_refusal(cluster_map(`$<-`(fit, "data", NULL)), "Put it back as `$data`")
})

test_that("plots take the map only where the plane would overlay the clusters", {
  title <- function(fit, ...) ggplot2::autoplot(fit, ...)$labels$x
  expect_identical(title(fit), "Map 1")
  expect_match(title(fit, coordinates = "principal"), "Principal")
  expect_match(title(find_clusters(plain_groups(p = 4)$x)), "Principal")
})
