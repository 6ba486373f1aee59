test_that("a chain is cut down to its top branchings, and says so", {
  n <- 1000
  tree <- as_merge_tree(cbind(c(-1, seq_len(n - 2)), -(2:n)), seq_len(n - 1), n)
  picture <- branch_picture(tree, paste0("r", 1:n), "Height", picture_limits$film)
  expect_equal(nrow(picture$branches), 601)
  expect_true("r1 and 699 more" %in% picture$branches$label)
  expect_match(picture$caption, "top 300")
})

test_that("a heat map keeps within its cells, and a short side stays whole", {
  layout <- cell_layout(1:1000, 1:20, picture_limits$film)
  expect_equal(lengths(layout[c("rows", "columns")]), c(rows = 320, columns = 20))
  expect_equal(layout$caption, "Showing 320 of 1,000 rows.")
})

test_that("thinning keeps a row of each cluster", {
  expect_true(2 %in% shown_rows(1:100, replace(rep(1, 100), 2, 2), 5))
})
