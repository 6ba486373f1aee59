test_that("many groups get colours that are far apart", {
  rgb <- t(grDevices::col2rgb(cluster_palette(25))) / 255
  expect_gt(min(dist(grDevices::convertColor(rgb, "sRGB", "Lab"))), 20)
})

test_that("a group's colour does not depend on the number of groups", {
  expect_equal(cluster_palette(100)[1:12], cluster_palette(12))
})

test_that("margins that were put back keep their size through a change of layout", {
  withr::local_pdf(NULL)
  before <- par("mar")
  plot(arrests_path(), type = "dendrogram")
  pairs(arrests)
  expect_equal(par("mar"), before)
})

test_that("`col` can colour the clusters or the rows of a flat result", {
  groups <- c(1L, 1L, 2L)
  colouring <- function(col) cluster_colouring(col, groups, c("red", "blue"))
  expect_identical(colouring(NULL)$rows, c("red", "red", "blue"))
  expect_identical(colouring(4:5)$rows, c(4L, 4L, 5L))
  expect_equal(colouring(groups + 3)[c("rows", "names")], list(rows = c(4, 4, 5), names = 1:2))
  expect_equal(colouring(1:3)[-1], list(colours = c("white", "3"), names = NULL))
})

test_that("`panel.first` runs once the plot is open", {
  flat <- saved_result("flat")
  plots <- list(
    function(...) plot(arrests_path(), ...), function(...) plot(flat, arrests[1:16, 1:2], ...),
    function(...) plot(kmedians(arrests, 2, seed = 1), ...)
  )
  for (draw in plots) {
    expect_length(record_drawing(draw(panel.first = abline(h = 0)))$C_abline, 1)
  }
  expect_warning(record_drawing(plot(flat, arrests[1:16, ], panel.first = grid())), "no effect")
})
