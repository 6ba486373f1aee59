# The benchmarks' inputs. All are seeded.

#' Two half circles with Gaussian noise, in random order
#' @param n Number of rows.
moons <- function(n) {
  set.seed(1)
  angle <- runif(n, 0, pi)
  lower <- runif(n) < 0.5
  cbind(ifelse(lower, 1 - cos(angle), cos(angle)), ifelse(lower, 0.5 - sin(angle), sin(angle))) +
    rnorm(2 * n, sd = 0.1)
}

#' Ten unit Gaussians, whose centres have standard deviation 4
#' @param n,p Numbers of rows and columns.
blobs <- function(n, p) {
  set.seed(1)
  matrix(rnorm(10 * p, sd = 4), 10)[sample(10, n, TRUE), , drop = FALSE] + rnorm(n * p)
}

#' The numeric columns of a data set of mlbench
#' @param name String.
mlbench_matrix <- function(name) {
  table <- get(data(list = name, package = "mlbench", envir = environment()))
  unname(as.matrix(Filter(is.numeric, table)))
}
