test_that("a summary lists the largest clusters first, and counts the rest", {
  brief <- summary(saved_result("fit"), max_rows = 2)
  expect_identical(brief$table$exemplar, c("Kansas", "Arizona"))
  expect_identical(brief$table$size, c(7L, 5L))
  expect_output(print(brief), "and 2 more")
})

test_that("a summary says if the run did not converge", {
  fit <- saved_result("empty")
  fit@converged <- FALSE
  expect_output(print(summary(fit)), "0 clusters.*not converged")
})

test_that("a tree's summary has the objective of each level, and the drop after it", {
  tree <- saved_result("merged")
  table <- summary(tree)$table
  expect_identical(table$objective, c(rev(tree@height), NA))
  expect_identical(table$drop[2], tree@height[2] - tree@height[3])
})
