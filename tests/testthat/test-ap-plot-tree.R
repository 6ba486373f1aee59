test_that("the dendrogram of clusters or of rows is drawn and returned", {
  withr::local_pdf(NULL)
  tree <- saved_result("merged")
  expect_identical(labels(plot(tree)), tree@labels[tree@order])
  expect_identical(plot(tree, showSamples = TRUE), as.dendrogram(tree))
})

test_that("ticks run over the objective", {
  tree <- scaled_tree(chain_tree(4L, c(-1, -3, -Inf)), 0)
  expected <- list(at = c(0, 0.45, 0.9, 1), labels = c("-1", "-2", "-3", "-Inf"))
  expect_identical(objective_ticks(tree, 3, 2), expected)
})

test_that("a horizontal dendrogram swaps its axes, and restores the margins", {
  titles <- drawn_titles({
    before <- par("mai")
    plot(saved_result("tree"), horiz = TRUE)
    expect_identical(par("mai"), before)
  })
  expect_identical(titles, c("Merge objective", ""))
})

test_that("k colours the branches", {
  colours <- record_drawing(plot(saved_result("tree"), k = 3))$C_segments[[1]]$col
  expect_setequal(colours, c(cluster_palette(3), "grey40"))
})

test_that("with data, one level is drawn and returned", {
  withr::local_pdf(NULL)
  tree <- saved_result("merged")
  expect_identical(plot(tree, arrests[1:16, 1:2], k = 2), tree[[2]])
  expect_identical(plot(tree, arrests[1:16, 1:2]), tree[[4]])
  expect_refusal(plot(tree, arrests[1:16, 1:2], horiz = TRUE), "`horiz` is for the dendrogram")
})

test_that("a chain of 10,000 merges is drawn without recursion", {
  expect_length(record_drawing(plot(chain_tree(10000L)))$C_segments[[1]][[1]], 19999)
})
