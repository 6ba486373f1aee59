many <- function(count) {
  truth <- rep(seq_len(count), each = 12)
  withr::local_seed(1)
  find_clusters(matrix(rnorm(8 * count, sd = 9), count)[truth, ] + rnorm(96 * count), k = count)
}

test_that("every cluster is numbered, and no two numbers overlap", {
  for (count in c(3, 30, 91, 300)) {
    fit <- many(count)
    tree <- found_tree_picture(fit, fit$cluster, picture_limits$static)
    rows <- found_rows_picture(fit, fit$cluster, picture_limits$static, coordinates = "principal")
    for (tags in list(rows$tags, tree$tags)) {
      expect_identical(tags$group, seq_len(count))
      meets <- function(low, high) outer(low, high, "<") & t(outer(low, high, "<"))
      expect_equal(sum(meets(tags$left, tags$right) & meets(tags$bottom, tags$top)), count)
    }
    expect_identical(any(grepl("sizes", tree$caption)), !is.null(tree$x_axis$names))
  }
})

test_that("a number does not hide a small cluster", {
  points <- data.frame(x = c(0, 50, 50.1, 100), y = c(0, 50, 50.1, 100), group = c(1, 2, 2, 3))
  tags <- with_tags(list(), points[-3, ], c(1, 2, 1), list(c(0, 100), c(0, 100)), points)$tags
  expect_false(with(tags[2, ], left < 50 && right > 50 && bottom < 50 && top > 50))
})
