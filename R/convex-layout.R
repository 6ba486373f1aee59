# The fields of a `cvxclust` fit, for `check_fields()`, grouped by the methods that read them.

# `as_merge_tree()` checks the merges themselves. A fit with neither them nor heights has no tree.
merges_layout <- expression(
  n = of_counts(min = 1),
  height = NULL,
  merge = if (length(height) > 0) is.matrix else optional(is.matrix)
)

# `info` has a row for each lambda, and need not have all of them.
info_layout <- expression(
  n = of_counts(min = 1),
  info = expression(lambda = of_numbers(NA), clusters = of_counts(length(lambda), 1, n))
)

# Only plots read the coordinates, which can be most of a fit.
coordinates_layout <- expression(coordinates = optional(of_numbers(c(NA, NA))))
