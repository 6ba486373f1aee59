skip_if_not_installed("gganimate")
fit <- quiet_carp(awkward_data())

test_that("every type has a frame for each share of the path", {
  for (type in c("dendrogram", "path", "heatmap")) {
    expect_equal(count_frames(plot(fit, type = type, dynamic = TRUE, percent.seq = 0:1)), 2)
  }
})

test_that("an animation saves as a GIF", {
  skip_if_not_installed("magick")
  file <- withr::local_tempfile(fileext = ".gif")
  # Three frames get a rate of 0.3, which magick alone would refuse.
  animation <- plot(fit, dynamic = TRUE, percent.seq = c(0, 0.3, 1))
  suppressMessages(gganimate::anim_save(file, animation, width = 300, height = 300))
  expect_equal(readChar(file, 3, useBytes = TRUE), "GIF")
})

test_that("braces in a column's name are not run", {
  X <- cbind("{1 + 1}" = c(1, 2, 5), b = c(3, 1, 2))
  animation <- plot(quiet_carp(X), type = "path", dynamic = TRUE, axis = colnames(X))
  expect_equal(animation$labels$x, "{{1 + 1}}")
})

test_that("a missing gganimate is named", {
  without_suggested(expect_refusal(plot(fit, dynamic = TRUE), "install.packages(\"gganimate\")"))
})
