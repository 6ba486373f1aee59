test_that("many groups get colours that are far apart", {
  rgb <- t(grDevices::col2rgb(cluster_palette(25))) / 255
  expect_gt(min(dist(grDevices::convertColor(rgb, "sRGB", "Lab"))), 20)
})

test_that("a group's colour does not depend on the number of groups", {
  expect_equal(cluster_palette(100)[1:12], cluster_palette(12))
})

test_that("`col` can colour the clusters or the rows of a flat result", {
  groups <- c(1L, 1L, 2L)
  colouring <- function(col) cluster_colouring(col, groups, c("red", "blue"))
  expect_identical(colouring(NULL)$rows, c("red", "red", "blue"))
  expect_identical(colouring(4:5)$rows, c(4L, 4L, 5L))
  expect_equal(colouring(groups + 3)[c("rows", "names")], list(rows = c(4, 4, 5), names = 1:2))
  expect_equal(colouring(1:3)[c("colours", "names")], list(colours = c("white", "3"), names = NULL))
})

test_that("groups get the palette, and colour names are kept", {
  expect_identical(row_colouring(c("a", "b", "a"), 3)$colours, cluster_palette(2))
  expect_identical(row_colouring(c(-1, 0.5), 2)$colours, cluster_palette(2))
  expect_identical(row_colouring(c("red", "blue"), 2)$colours, c("blue", "red"))
  expect_identical(row_colouring(c("a", NA), 2)$names, c("a", "NA"))
  expect_identical(anyDuplicated(cluster_palette(40)), 0L)
})

test_that("whole numbers and factors are places in palette(), and 0 stays visible", {
  colours <- function(col) col2rgb(row_colouring(col, 3)$rows)
  expect_identical(colours(c(5, 3, 5)), col2rgb(c(5, 3, 5)))
  expect_identical(colours(factor(c("c", "a", "c"), c("a", "b", "c"))), col2rgb(c(3, 1, 3)))
  expect_identical(colours(c(0, 2, NA)), col2rgb(c("grey80", "2", "grey80")))
})
