# The fields that the methods read, for `check_fields()`. Those that CCMMR omits are optional, as
# are those that labels do not need: people drop the time to compare two fits.

cvxclust_layout <- expression(
  n = of_counts(min = 1),
  info = of_frame(),
  info = expression(
    lambda = of_numbers(NA, 0),
    clusters = of_counts(NA, 1, n),
    loss = is.numeric
  ),
  info = nrow(info) > 0,
  height = optional(of_numbers(NA)),
  num_clusters = optional(of_counts(NA, 1, n)),
  elapsed_time = optional(is_seconds),
  converged = optional(of_flags(NA)),
  data = optional(of_type(function(x) is.matrix(x) || is.data.frame(x), c(n, NA))),
  coordinates = optional(is.matrix)
)

# Only plots read the coordinates, which can be most of a fit.
coordinates_layout <- expression(coordinates = optional(of_numbers(c(NA, NA))))
