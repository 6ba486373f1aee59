expect_refusal <- function(code, text) {
  testthat::expect_error(code, text, fixed = TRUE, class = "clustrust_error")
}

expect_same_partition <- function(a, b) {
  testthat::expect_identical(match(a, unique(a)), match(b, unique(b)))
}

expect_whole_tree <- function(tree, n) {
  testthat::expect_s3_class(tree, "hclust")
  testthat::expect_setequal(tree$merge, c(-seq_len(n), seq_len(n - 2)))
  testthat::expect_false(is.unsorted(tree$height))
  k <- min(n, 6)
  testthat::expect_length(rle(cutree(tree, k)[tree$order])$lengths, k)
}

# The arguments of each base-graphics call that `code` makes, grouped by the C routine's name.
record_drawing <- function(code) {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  force(code)
  calls <- lapply(grDevices::recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  routines <- vapply(calls, function(call) c(as.list(call[[1]])[["name"]], "R")[[1]], "")
  split(lapply(calls, `[`, -1), routines)
}

# Expects the groups of a `set`, but for a `share` of its rows, and returns the fit.
expect_found <- function(set, ..., share = 0) {
  fit <- suppressMessages(find_clusters(set$x, ...))
  counts <- table(clusters(fit), set$truth)
  testthat::expect_identical(nrow(counts), ncol(counts))
  testthat::expect_lte(1 - sum(apply(counts, 1, max)) / length(set$truth), share)
  invisible(fit)
}
