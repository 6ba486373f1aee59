set <- plain_groups(c(120, 80, 50, 40))
X <- rbind(set$x, c(200, -300))
fit <- find_clusters(X)

test_that("another count is a cut of the same tree, numbered by size", {
  tree <- as.hclust(fit)
  expect_whole_tree(tree, 291)
  for (k in seq_len(fit$groups)) {
    labels <- clusters(fit, k)
    expect_same_partition(labels, unname(stats::cutree(tree, k)))
    expect_identical(cutree(fit, k), stats::cutree(tree, k))
    expect_false(is.unsorted(-tabulate(labels)))
  }
  expect_identical(order.dendrogram(as.dendrogram(fit)), fit$order)
})

test_that("a count beyond the real groups is given, with a message", {
  expect_message(labels <- clusters(fit, 200), "splinters")
  expect_identical(max(labels), 200L)
  expect_refusal(clusters(fit, 292), "from 1 to 291")
})

test_that("outliers keep a label unless they are blanked", {
  expect_identical(clusters(fit)[-291], set$truth)
  expect_true(fit$outlier[291])
  expect_identical(clusters(fit, outliers = NA), replace(clusters(fit), fit$outlier, NA))
  expect_identical(clusters(fit, 2, outliers = 0), replace(clusters(fit, 2), fit$outlier, 0L))
  expect_refusal(clusters(fit, outliers = TRUE), "`outliers`")
})

test_that("a larger min_size regroups the small clusters", {
  expect_identical(clusters(fit, min_size = 10), clusters(fit))
  expect_gte(min(tabulate(clusters(fit, min_size = 60))), 60)
})

test_that("the tree of groups has the sizes of the cuts", {
  tree <- group_tree(fit, 30)
  for (k in c(1, 4, 17, 30)) {
    sizes <- rowsum(tree$size, cut_tree(tree, k))
    expect_identical(sort(sizes), sort(tabulate(cutree(fit, k))))
  }
})

test_that("the tables need no count", {
  expect_identical(tidy(fit)$size, fit$size)
  expect_identical(tidy(fit)$separation, fit$separation)
  expect_gt(min(tidy(fit, k = 2)$separation), 1.5)
  expect_identical(sum(tidy(fit, k = 2)$outliers), glance(fit)$n_outliers)
  expect_identical(glance(fit)$n_clusters, 4L)
  expect_identical(which.max(augment(fit)$.outlier_score), 291L)
  expect_identical(augment(fit, augment(fit)), augment(fit))
  expect_refusal(augment(fit, set$x), "use `newdata`")
})

test_that("a damaged field is named", {
  expect_refusal(clusters(utils::modifyList(fit, list(cluster = 1:3))), "`$cluster`")
  expect_refusal(print(utils::modifyList(fit, list(groups = NULL))), "`$groups`")
  expect_refusal(predict(utils::modifyList(fit, list(data = NULL)), X), "training data")
})

test_that("a fit whose user has merged two labels still gives its tables and plots", {
  merged <- find_clusters(plain_groups()$x)
  merged$cluster[merged$cluster == 2] <- 1L
  expect_identical(tidy(merged)$size, c(200L, 50L))
  expect_identical(augment(merged)$.cluster, factor(merged$cluster))
  expect_output(print(summary(merged)), "200 rows")
  expect_s3_class(ggplot2::autoplot(merged), "ggplot")
})
