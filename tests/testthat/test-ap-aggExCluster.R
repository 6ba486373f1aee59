similar <- negDistMat(arrests, r = 2)

test_that("a small tree has the merges worked out by hand", {
  tree <- aggExCluster(negDistMat(c(a = 0, b = 1, c = 3, d = 10)))
  expect_identical(tree@merge, rbind(c(-1L, -2L), c(-3L, 1L), c(-4L, 2L)))
  expect_equal(tree@height, -c(1 / 2, (2 + 1 / 2) / 2, (7 + 5 / 3) / 2))
  expect_identical(tree@labels, letters[1:4])
  expect_equal(unname(tree@exemplars[[2]]), c(4, 2))
})

test_that("every level is a partition that holds its exemplars", {
  tree <- aggExCluster(similar)
  for (k in c(1, 2, 17, 50)) {
    expect_setequal(unlist(tree@clusters[[k]]), 1:50)
    expect_true(all(mapply(`%in%`, tree@exemplars[[k]], tree@clusters[[k]])))
  }
})

test_that("every route gives the same tree", {
  want <- aggExCluster(similar)@merge
  expect_identical(aggExCluster(negDistMat(r = 2), arrests, includeSim = FALSE)@merge, want)
  expect_identical(aggExCluster("negDistMat", arrests, r = 2)@merge, want)
  expect_identical(aggExCluster(Matrix::Matrix(similar, sparse = FALSE))@merge, want)
})

test_that("a tree can start from a result, leveraged or sparse too", {
  fits <- list(
    apcluster(similar, q = 0.8, includeSim = TRUE, seed = 1),
    apclusterL(negDistMat(r = 2), arrests, frac = 0.5, sweeps = 1, seed = 1),
    apcluster(as.SparseSimilarityMatrix(similar, lower = -4), includeSim = TRUE, seed = 1)
  )
  for (fit in fits) {
    tree <- aggExCluster(x = fit)
    expect_identical(tree@clusters[[length(fit)]], fit@clusters)
    expect_identical(aggExCluster(fit@sim, fit)@merge, tree@merge)
    expect_true(all(is.finite(tree@height)))
  }
})

test_that("one cluster gives a warning, and bad starts are refused", {
  expect_warning(aggExCluster(similar, apcluster(similar, p = -1000)), "nothing to merge")
  fit <- apcluster(similar)
  expect_refusal(aggExCluster(x = fit), "does not hold its similarity matrix")
  expect_refusal(aggExCluster(similar[1:9, 1:9], fit), "`s` must be a 50 x 50 similarity matrix")
  expect_refusal(aggExCluster(similar, 1:50), "<APResult> or <ExClust>")
  fit@clusters[[1]] <- 99L
  expect_refusal(aggExCluster(similar, fit), "damaged")
})
