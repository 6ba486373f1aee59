#' Watch affinity propagation on random points
#'
#' Draws points uniformly from the unit cube and clusters them by negative squared distance. It
#' prints the result, and plots the course of the run and then the clusters.
#'
#' @section Choosing the parameters:
#' Uniform points have no true clusters, so the count follows the preference alone. Pass `q` or `p`
#' to see that.
#'
#' @param l Whole number of points, at least 2.
#' @param d Whole number of columns. The clusters are plotted for up to 15.
#' @param seed Whole number that fixes the result and leaves the caller's random stream as it was,
#'   or `NA` to draw from that stream.
#' @param ... Passed to [apcluster()].
#' @return Invisibly, an unnamed list of the points, their similarities and the [APResult-class].
#' @examples
#' demo <- apclusterDemo(40, seed = 1, q = 0.1)
#' heatmap(demo[[3]], demo[[2]])
#' @export
apclusterDemo <- function(l = 100, d = 2, seed = NA, ...) {
  l <- check_count(l, 2)
  d <- check_count(d, 1)
  check_memory(8 * l * (as.double(l) + d), paste("A demonstration on", count_of(l, "point")))
  seed <- check_seed(loose_number(seed, text = TRUE), "seed")
  with_optional_seed(seed, own_kind = FALSE, {
    x <- matrix(stats::runif(as.double(l) * d), l, d)
    s <- negDistMat(x, r = 2)
    fit <- apcluster(s, details = TRUE, ...)
  })
  show(fit)
  plot(fit)
  if (d <= 15) {
    plot(fit, x)
  }
  invisible(list(x, s, fit))
}
