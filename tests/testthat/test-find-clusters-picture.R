set <- plain_groups()
table <- data.frame(mass = 1000 * c(set$x[, 1], 90), size = c(set$x[, 2], 90))
fit <- quiet_find(table)
rows_of <- function(fit) found_rows_picture(fit, fit$cluster, picture_limits$static)

test_that("each cluster's number is anchored on one of its rows", {
  tags <- central_rows(rows_of(fit)$points)
  expect_identical(fit$cluster[match(tags$x, table$mass)], 1:3)
})

test_that("other data is drawn on its principal coordinates, and one column in strips", {
  expect_match(rows_of(find_clusters(dist(set$x)))$x_axis$title, "Principal")
  line <- find_clusters(set$x %*% c(1, 3))
  expect_equal(round(rows_of(line)$points$y), line$cluster)
})

test_that("the dendrogram is the tree of groups, with the clusters marked", {
  for (k in c(1, 3, fit$groups + 2)) {
    groups <- suppressMessages(clusters(fit, k))
    picture <- found_tree_picture(fit, groups, picture_limits$static)
    branches <- picture$branches
    expect_identical(sum(as.integer(picture$x_axis$names)), 251L)
    expect_setequal(branches$group[!is.na(branches$label)], seq_len(k))
    expect_setequal(picture$tags$group %||% 1, seq_len(k))
  }
})

test_that("a widget lists the clusters in order, and draws outliers larger than crowded rows", {
  traces <- as_figure(found_tree_picture(fit, 4L - fit$cluster, picture_limits$static))$data
  listed <- Filter(function(trace) trace$showlegend, traces)
  expect_identical(vapply(listed, `[[`, "", "name"), paste("Cluster", 1:3))
  markers <- lapply(point_traces(rows_of(fit)$points, rows_of(fit), 4, "scattergl"), `[[`, "marker")
  crosses <- unlist(lapply(markers, function(marker) marker$size[marker$symbol == "cross"]))
  expect_identical(as.vector(crosses), rep(8, sum(fit$outlier)))
})
