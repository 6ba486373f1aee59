test_that("each segment is drawn once, and every path ends at the mean", {
  fit <- convex_clusterpath(moons, sparse_weights(moons, 5, 8))
  picture <- clusterpath_picture(fit, NULL, picture_limits$none)
  segments <- rbind(picture$twigs, picture$trunk)
  expect_identical(anyDuplicated(segments), 0L)
  ends <- complex(real = segments[, 3], imaginary = segments[, 4])
  loose <- setdiff(ends, complex(real = segments[, 1], imaginary = segments[, 2]))
  expect_length(loose, 1)
  expect_lt(Mod(loose), 1e-2)
})

test_that("coordinates that a script has projected are drawn as they are", {
  fit <- arrests_path()
  fit$coordinates <- fit$coordinates[, 3:4]
  points <- clusterpath_picture(fit, NULL, picture_limits$none)$points
  expect_equal(cbind(points$x, points$y), fit$coordinates[1:50, ], ignore_attr = TRUE)
})
