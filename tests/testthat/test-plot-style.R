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
