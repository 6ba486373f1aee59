test_that("a flat result returns its tree, and a tree its dendrogram", {
  withr::local_pdf(NULL)
  fit <- saved_result("fit")
  tree <- expect_invisible(heatmap(fit))
  expect_s4_class(tree, "AggExResult")
  expect_identical(heatmap(tree, fit@sim), as.dendrogram(tree, useNames = FALSE))
  expect_null(heatmap(tree, fit@sim, Rowv = NA, Colv = FALSE))
})

test_that("rows are drawn in the order of the tree, as one raster", {
  tree <- saved_result("tree")
  drawing <- record_drawing(heatmap(tree, saved_result("fit")@sim))
  expect_length(drawing$C_raster, 1)
  expect_identical(drawing$C_mtext[[1]][[1]], tree@labels[tree@order])
})

test_that("a leveraged run has its selected columns, and only a row dendrogram", {
  fit <- saved_result("leveraged")
  drawing <- record_drawing(heatmap(fit))
  expect_setequal(drawing$C_mtext[[2]][[1]], rownames(arrests)[fit@sel])
  expect_length(drawing$C_segments, 1)
})

test_that("sparse and dense similarities give the same cells", {
  sparse <- as.SparseSimilarityMatrix(saved_result("fit")@sim, lower = -5)
  dense <- as.DenseSimilarityMatrix(sparse)
  expect_identical(heatmap_cells(sparse, 16:1, 3:9), heatmap_cells(dense, 16:1, 3:9))
})

test_that("a large sparse matrix is thinned, not made dense", {
  s <- Matrix::Diagonal(50000)
  expect_identical(diag(heatmap_cells(s, 1:50000, 1:50000)), rep(1, 1500))
})

test_that("one cluster can be drawn", {
  fit <- apcluster(negDistMat(r = 2), arrests, p = -1000, seed = 1)
  expect_length(record_drawing(heatmap(fit))$C_raster, 1)
})

test_that("bars mark clusters, and the key is drawn on request", {
  boxes <- function(...) length(record_drawing(heatmap(..., y = saved_result("fit")@sim))$C_rect)
  expect_identical(boxes(saved_result("merged")), 2L)
  expect_identical(boxes(saved_result("merged"), sideColors = NA), 0L)
  expect_identical(boxes(saved_result("tree")), 0L)
  expect_identical(boxes(saved_result("tree"), sideColors = 1:2, legend = "col"), 4L)
})

test_that("`add.expr` sees the caller's variables, and the margins are restored", {
  for (x in list(saved_result("fit"), arrests)) {
    level <- 3
    drawing <- record_drawing({
      before <- par("mar")
      heatmap(x, add.expr = abline(h = level))
      expect_identical(par("mar"), before)
    })
    expect_identical(drawing$C_abline[[1]][[3]], 3)
  }
})

test_that("matrices go to stats::heatmap()", {
  withr::local_pdf(NULL)
  expect_identical(heatmap(arrests, NA), stats::heatmap(arrests, NA))
  expect_identical(heatmap(y = arrests), stats::heatmap(arrests))
})

test_that("bad input is refused", {
  fit <- saved_result("fit")
  expect_refusal(heatmap(saved_result("tree")), "does not hold its similarity matrix")
  expect_refusal(heatmap(fit, diag(3)), "16 x 16")
  expect_refusal(heatmap(saved_result("empty")), "no clusters")
  expect_refusal(heatmap(fit, dendScale = 3), "`dendScale`")
  expect_refusal(heatmap(fit, margins = 1), "`margins`")
})

test_that("the bar of cluster i is rainbow(k)[i], beside its rows, counted from the bottom", {
  fit <- saved_result("fit")
  drawing <- record_drawing({
    heatmap(fit, add.expr = limits <- par("usr"))
  })
  expect_equal(limits, c(0.5, 16.5, 0.5, 16.5))
  bar <- drawing$C_rect[[1]]
  names <- drawing$C_mtext[[1]]
  beside <- vapply(names[[5]], function(y) bar$col[bar[[2]] > y & bar[[4]] < y], "")
  expect_identical(beside, rainbow(length(fit))[clusters(fit)[names[[1]]]])
  expect_equal(names[[5]], 16:1)
})

test_that("a fit of affinity_propagation() is drawn from what it holds, or from its input", {
  cells <- function(...) record_drawing(heatmap(...))$C_raster[[1]][[1]]
  X <- arrests[1:16, ]
  fit <- affinity_propagation(X, seed = 1)
  expect_identical(cells(fit), cells(fit, negDistMat(X, r = 2)))
  expect_identical(cells(fit), cells(fit, X))
  expect_equal(dim(cells(update(fit, seed_ratio = 0.5))), c(16, 8))
  from_dist <- affinity_propagation(dist(X), seed = 1)
  expect_refusal(heatmap(from_dist), "as `y`")
  expect_identical(cells(from_dist, dist(X)), cells(from_dist, negDistMat(X)))
})
