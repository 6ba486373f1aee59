# The fields that CCMMR saves, for five rows and three merges.
bare_fit <- structure(
  list(
    info = data.frame(lambda = c(0, 1, 2), clusters = c(5L, 3L, 2L), loss = 0:2, iterations = 1L),
    merge = rbind(c(-1L, -4L), c(-2L, -5L), c(1L, -3L)), height = c(1, 1, 2),
    elapsed_time = as.difftime(0.1, units = "secs"), num_clusters = c(5L, 3L, 2L), n = 5L
  ),
  class = "cvxclust"
)

test_that("single rows come first, then clusters by their last merge", {
  expect_identical(clusters(bare_fit, 5), 1:5)
  expect_identical(clusters(bare_fit, 3), c(2L, 3L, 1L, 2L, 3L))
  expect_identical(clusters(bare_fit, 2), c(2L, 1L, 2L, 2L, 1L))
})

test_that("a count inside tied merges is given, with a message", {
  expect_message(labels <- clusters(bare_fit, 4), "from 5 to 3", class = "clustrust_message")
  expect_identical(labels, c(4L, 1L, 2L, 4L, 3L))
  expect_silent(clusters(bare_fit, 3))
})

test_that("a count that the fit never reached is refused", {
  expect_refusal(clusters(bare_fit, 1), "ended at 2 clusters")
  expect_refusal(clusters(bare_fit), "`n_clusters`")
  expect_refusal(as.hclust(bare_fit), "must end in one cluster")
  expect_refusal(clusters(1:3, 2), "`obj` must be a clustering result")
})

test_that("damaged fits are refused", {
  changes <- list(
    list(merge = bare_fit$merge * 9L), list(merge = bare_fit$merge[c(1, 1, 3), ]), list(n = 2),
    list(merge = "x"), list(merge = NULL), list(n = NULL)
  )
  for (change in changes) {
    expect_refusal(clusters(utils::modifyList(bare_fit, change), 2), "damaged")
  }
  expect_refusal(summary(utils::modifyList(bare_fit, list(height = 1))), "`$height`")
  expect_refusal(tidy(utils::modifyList(bare_fit, list(info = NULL))), "`$info`")
})

test_that("labels and trees keep the row names, and agree with cutree()", {
  fit <- arrests_path()
  tree <- as.hclust(fit)
  expect_identical(tree$labels, rownames(USArrests))
  expect_named(clusters(fit, 3), rownames(USArrests))
  expect_identical(order.dendrogram(as.dendrogram(tree)), fit$order)
  for (k in fit$num_clusters) expect_same_partition(clusters(fit, k), cutree(tree, k))
})
