#' Two interlocking half moons
#'
#' Simulated points on two half circles, with Gaussian noise of standard deviation 0.1. No straight
#' line separates them, which makes them a test of whether a method can follow curved groups. The
#' layout is that of CCMMR's data set of the same name, but the values differ.
#'
#' @format A data frame of 150 rows in random order, 75 for each moon:
#' * `V1`, `V2`: the coordinates.
#' * `V3`: the moon, 0 for the upper and 1 for the lower.
#' @source The seeded script `data-raw/two_half_moons.R` in the package's repository.
#' @examples
#' plot(two_half_moons[, 1:2], pch = two_half_moons$V3 + 1, asp = 1)
"two_half_moons"
