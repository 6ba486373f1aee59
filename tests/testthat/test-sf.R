skip_if_not_installed("sf")
isles <- groups_with(function(truth, x) {
  list(a = NULL, b = NULL, Latitude = 60 + x$b / 2, lng = (x$a + 360) %% 360 - 180)
})

test_that("sf points are places, in any reference system", {
  points <- sf::st_as_sf(isles$x, coords = c("lng", "Latitude"), crs = 4326)
  fit <- expect_found(list(x = points, truth = isles$truth))
  polar <- sf::st_transform(points, 3995)
  expect_identical(clusters(find_clusters(sf::st_geometry(polar))), unname(clusters(fit)))
  expect_identical(predict(fit, polar), clusters(fit))
  expect_found(list(x = sf::st_set_crs(polar, NA), truth = isles$truth))
  expect_refusal(find_clusters(sf::st_buffer(polar[1:9, ], 10)), "must be points")
})

test_that("points are described, drawn and updated, and keep their geometry in a table", {
  points <- sf::st_as_sf(isles$x, coords = c("lng", "Latitude"), crs = 4326)
  fit <- quiet_find(points)
  latitudes <- as.vector(tapply(isles$x$Latitude, fit$cluster, median))
  expect_equal(summary(fit)$centres$latitude, latitudes)
  expect_identical(clusters(update(fit, sf::st_transform(points, 3995))), clusters(fit))
  expect_match(ggplot2::autoplot(fit)$labels$x, "longitude")
  expect_identical(augment(fit, points)$geometry, points$geometry)
})
