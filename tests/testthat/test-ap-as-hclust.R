test_that("the hclust object is that of apcluster", {
  expect_equal(as.hclust(saved_result("tree"), base = 0.1), peer_record()$hclust)
})

test_that("the dendrogram of rows is that of the hclust object", {
  tree <- saved_result("tree")
  expect_equal(cophenetic(as.dendrogram(tree)), cophenetic(as.dendrogram(as.hclust(tree))))
  expect_identical(order.dendrogram(as.dendrogram(tree)), tree@order)
  expect_identical(labels(as.dendrogram(tree, useNames = FALSE)), as.character(tree@order))
})

test_that("clusters are the leaves of hclust, and fan out in the dendrogram", {
  fit <- saved_result("fit")
  expect_whole_tree(as.hclust(fit), 4)
  fans <- cut(as.dendrogram(fit, base = 0.2), 0.15)$lower
  expect_setequal(lapply(fans, labels), lapply(fit@clusters, names))
})

test_that("heights never invert, and stay finite", {
  heights <- function(objective) as.hclust(chain_tree(length(objective) + 1L, objective), 0)$height
  expect_identical(heights(c(-1, -3, -2, -5)), c(0, 0.5, 0.5, 1))
  expect_identical(heights(c(-1, -3, -Inf, NaN)), c(0, 0.9, 1, 1))
  expect_identical(heights(c(-2, -2)), c(1, 1))
  expect_identical(heights(-Inf), 1)
})

test_that("a chain of 10,000 merges converts without recursion", {
  expect_identical(attr(as.dendrogram(chain_tree(10000L)), "members"), 10000L)
})

test_that("a tree needs similarities and a sensible base", {
  expect_refusal(as.hclust(saved_result("unnamed")), "includeSim = TRUE")
  expect_refusal(as.dendrogram(saved_result("tree"), base = 2), "`base`")
})
