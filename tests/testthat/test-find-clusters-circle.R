isles <- groups_with(function(truth, x) {
  list(a = NULL, b = NULL, Latitude = 60 + x$b / 2, lng = (x$a + 360) %% 360 - 180)
})

test_that("times of day meet at midnight, as text and as hms", {
  skip_if_not_installed("hms")
  set <- groups_with(function(truth, x) {
    list(a = round(3600 * (8 * truth + rnorm(300, sd = 0.7))) %% 86400, b = NULL)
  })
  seconds <- set$x$a
  spellings <- list(format(.POSIXct(seconds, "UTC"), "%T"), hms::hms(seconds))
  for (at in spellings) {
    set$x$a <- at
    fit <- expect_found(set)
    expect_identical(predict(fit, set$x), clusters(fit))
    expect_match(fit$profile$text, "[0-9]{2}:[0-9]{2} against")
  }
  expect_identical(ncol(encoded(set$x, transform = "none")), 1L)
})

test_that("pairs on the globe are a chord apart, which ranks them as the haversine does", {
  radians <- isles$x * pi / 180
  half <- function(angles) sin(outer(angles, angles, "-") / 2)^2
  haversine <- half(radians$Latitude) + tcrossprod(cos(radians$Latitude)) * half(radians$lng)
  expect_equal(c(dist(encoded(isles$x, "haversine"))), c(as.dist(2 * 6371 * sqrt(haversine))))
})

test_that("the globe has no edge, and other columns do not count on it", {
  fit <- expect_found(isles, distance = "haversine")
  expect_identical(predict(fit, rev(isles$x)), clusters(fit))
  expect_identical(predict(fit, data.frame(lng = NA, Latitude = 60)), NA_integer_)
  expect_identical(clusters(quiet_find(as.matrix(isles$x), distance = "haversine")), clusters(fit))
  expect_message(find_clusters(cbind(isles$x, z = 1i), distance = "haversine"), "out column `z`")
})

test_that("places that are not in degrees, or not named, are refused", {
  on_globe <- function(x, ...) find_clusters(x, distance = "haversine", ...)
  expect_refusal(on_globe(faithful), "one column with the longitude")
  expect_refusal(on_globe(setNames(isles$x, c("lon", "lat"))), "not swapped")
  expect_refusal(on_globe(isles$x, column_weights = c(lng = 2)), "cannot stretch")
  expect_refusal(predict(on_globe(isles$x), 2 * isles$x), "from -90 to 90")
})
