fit <- arrests_carp()

test_that("U and cluster_membership describe the same slices", {
  U <- fit$U
  members <- fit[["cluster_membership"]]
  expect_equal(dim(U), c(50, 4, max(members$Iter)))
  for (k in c(30, 4, 1)) {
    slice <- members$Iter == min(members$Iter[members$NCluster == k])
    centroids <- U[, , members$Iter[slice][1]]
    expect_equal(members$Cluster[slice], unname(clusters(fit, k)))
    expect_equal(nrow(unique(centroids)), k)
  }
})

test_that("D has a row for each edge of the weights", {
  linked <- unname(fit$weights > 0)
  expect_equal(crossprod(fit$D), diag(rowSums(linked)) - linked)
  expect_equal(rownames(fit$weights), rownames(USArrests))
})

test_that("a large D is sparse", {
  keys <- cbind(2:6000, 1:5999)
  D <- expand_differences(list(keys = rbind(keys, keys[, 2:1]), n = 6000))
  expect_s4_class(D, "sparseMatrix")
  expect_equal(D[2, 1:4], c(0, 1, -1, 0))
})

test_that("stored fields are read as in any list", {
  expect_identical(fit[[1]], fit$X)
  expect_null(fit$absent)
  fit$U <- "mine"
  expect_equal(fit$U, "mine")
})

test_that("a field that cannot fit is refused", {
  withr::local_options(clustrust.memory = 20000)
  for (name in c("U", "cluster_membership", "D")) {
    expect_error(fit[[name]], name, class = "clustrust_error_memory")
  }
})

bifit <- quiet_cbass(chequerboard())

test_that("each side's centroids start at the data, and have a slice for each clustering", {
  for (side in list(bifit$row_fusions, bifit[["col_fusions"]])) {
    expect_equal(dim(side$U)[3], max(side$cluster_membership$Iter))
    expect_equal(unique(side$cluster_membership$NCluster), rev(seq_along(side$labels)))
  }
  expect_equal(bifit$col_fusions$U[, , 1], t(bifit$X) - bifit$mean_adjust)
})

test_that("the columns' differences multiply from the right", {
  expect_equal(dim(bifit$row_fusions$D), c(sum(bifit$row_fusions$weights > 0) / 2, 12))
  expect_equal(dim(bifit$col_fusions$D), c(8, sum(bifit$col_fusions$weights > 0) / 2))
})

test_that("a side prints briefly", {
  expect_output(print(bifit$col_fusions), "The fusions of 8 columns")
})
