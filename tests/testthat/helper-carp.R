quiet_carp <- function(...) suppressMessages(CARP(...))
quiet_grid <- function(...) suppressMessages(convex_clustering(...))
arrests_carp <- function(...) quiet_carp(USArrests, X.scale = TRUE, ...)
arrests_grid <- function(...) quiet_grid(USArrests, lambda_grid = 2^(-2:5), X.scale = TRUE, ...)

local_carp_options <- function(..., .frame = parent.frame()) {
  old <- suppressWarnings(clustRviz_options(...))
  withr::defer(suppressWarnings(clustRviz_options(old)), .frame)
}

local_log_level <- function(level, frame = parent.frame()) {
  old <- clustRviz_logger_level(level)
  withr::defer(clustRviz_logger_level(old), frame)
}

# A path that ends at `max_iter`.
short_carp <- function(max_iter = 340) {
  local_carp_options(max_iter = max_iter)
  suppressWarnings(arrests_carp())
}

fill_with_zero <- function(X) replace(X, is.na(X), 0)

expect_draws <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_s3_class(plot, "ggplot")
  testthat::expect_silent(print(plot))
}
