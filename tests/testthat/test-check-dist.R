profiles <- make_blobs(60, 8)[c(1:60, 1), ]
apart <- 1 - cor(t(profiles))
exact <- replace(as.dist(apart), 60, 0)
readers <- list(
  function(d) find_clusters(d)[c("cluster", "merge", "height", "outlier_score", "radius")],
  adaptive_weights, function(d) affinity_propagation(d, seed = 1)@idx
)

test_that("a distance that rounding has left under 0 counts as 0", {
  for (read in readers) {
    expect_identical(read(replace(exact, 60, -2e-16)), read(exact))
  }
  fit <- find_clusters(exact)
  expect_identical(predict(fit, replace(apart[1, ], 1, -2e-16)), clusters(fit)[1])
})

test_that("a distance that is really negative is refused with its rows", {
  for (read in readers) {
    expect_refusal(read(replace(exact, 61, -1e-9)), "down to -1e-09 between rows 2 and 3")
  }
  expect_same_partition(clusters(find_clusters(max(-exact) - -exact)), readers[[1]](exact)$cluster)
})

test_that("similarities can lack a pair, and find_clusters() takes Inf as no link", {
  expect_refusal(find_clusters(replace(exact, 61, NA)), "2 and 3 of `x` is NA")
  expect_silent(find_clusters(replace(exact, 61, Inf)))
  for (value in c(NA, Inf)) {
    expect_refusal(adaptive_weights(replace(exact, 61, value)), paste("2 and 3 of `X` is", value))
    expect_silent(affinity_propagation(replace(exact, 61, value), seed = 1))
  }
})
