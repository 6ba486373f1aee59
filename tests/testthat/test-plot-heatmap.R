test_that("a heat map keeps within its cells, and a short side stays whole", {
  shown <- shown_cells(1:1000, 1:20, picture_limits$animation)
  expect_equal(lengths(shown[c("rows", "columns")]), c(rows = 320, columns = 20))
  expect_equal(shown$caption, "Showing 320 of 1,000 rows.")
})
