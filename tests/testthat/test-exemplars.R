test_that("the first exemplar is central, and the others are spread over the cluster", {
  line <- c(stats::qnorm(stats::ppoints(101), 5, 3), 100 + 1:3)
  found <- exemplars(find_clusters(line), n = 4)
  expect_identical(found$cluster, rep(1:2, c(4, 3)))
  expect_lt(abs(line[found$row[1]] - 5), 0.6)
  expect_gt(min(dist(line[found$row[1:3]])), 1.5)
})

test_that("every kind of fit has exemplars in their own clusters, and no two are copies", {
  X <- plain_groups(c(400, 80, 50))$x
  X <- `rownames<-`(rbind(X, X), paste0("r", 1:1060))
  for (x in list(X, as.data.frame(X), dist(X), Matrix::Matrix(X, sparse = TRUE))) {
    fit <- quiet_find(x)
    found <- exemplars(fit, 4, k = 2)
    expect_identical(clusters(fit, 2)[found$row], stats::setNames(rep(1:2, each = 4), found$name))
    expect_identical(anyDuplicated(X[found$row, ]), 0L)
  }
})

test_that("other results, and fits without data, are told what to do", {
  expect_refusal(exemplars(affinity_propagation(arrests)), "`tidy(fit)` lists")
  expect_refusal(exemplars(`$<-`(find_clusters(arrests), "data", NULL)), "Put it back")
})
