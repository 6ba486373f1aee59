test_that("a flat result indexes like its clusters", {
  fit <- saved_result("fit")
  expect_identical(length(fit), 4L)
  expect_identical(fit[[2]], c(Alaska = 2L))
  for (i in list(2, 3:1, -1, c(TRUE, FALSE), integer())) {
    expect_identical(fit[i], fit@clusters[i])
  }
  expect_identical(fit[], fit@clusters)
})

test_that("a tree indexes like its levels", {
  tree <- saved_result("tree")
  expect_identical(length(tree), 16L)
  expect_identical(tree[[3]], cutree(tree, 3))
  expect_identical(tree[2:3], list(tree[[2]], tree[[3]]))
})

test_that("an index must exist", {
  fit <- saved_result("fit")
  expect_refusal(fit[[5]], "from 1 to 4")
  for (i in list(5, "a", NA, c(-1, 1))) {
    expect_refusal(fit[i], "an index from 1 to 4")
  }
})

test_that("similarity() gives what was kept", {
  expect_identical(dim(similarity(saved_result("fit"))), c(16L, 16L))
  expect_length(similarity(saved_result("unnamed")), 0)
  expect_refusal(similarity(1), "a clustering with exemplars")
})
