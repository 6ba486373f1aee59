test_that("a chain is cut down to its top branchings, and says so", {
  n <- 1000
  tree <- as_merge_tree(cbind(c(-1, seq_len(n - 2)), -(2:n)), seq_len(n - 1), n)
  picture <- dendrogram_picture(tree, paste0("r", 1:n), "Height", picture_limits$animation)
  expect_equal(nrow(picture$branches), 601)
  expect_true("r1 and 699 more" %in% picture$branches$label)
  expect_match(picture$caption, "top 300")
})

test_that("a branch rises to its corner and then turns, also in a tree on its side", {
  branch <- data.frame(x = 1, y = 0, x_end = 1.5, y_end = 7, group = 1L)
  ends <- function(horizontal) unname(as.matrix(branch_segments(with_corners(branch, horizontal))))
  expect_equal(ends(FALSE), rbind(c(1, 0, 1, 7, 1), c(1, 7, 1.5, 7, 1)))
  expect_equal(ends(TRUE), rbind(c(0, 1, 7, 1, 1), c(7, 1, 7, 1.5, 1)))
})
