# Writes data/two_half_moons.rda. Run it from the root of the repository.
# With this draw, the weights of the examples tell the moons apart.
set.seed(3, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
angle <- seq(0, pi, length.out = 75)
two_half_moons <- data.frame(
  V1 = c(cos(angle), 1 - cos(angle)) + rnorm(150, sd = 0.1),
  V2 = c(sin(angle), 0.5 - sin(angle)) + rnorm(150, sd = 0.1),
  V3 = rep(0:1, each = 75)
)[sample(150), ]
rownames(two_half_moons) <- NULL
save(two_half_moons, file = "data/two_half_moons.rda", compress = "xz")
