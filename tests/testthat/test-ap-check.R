fit <- apcluster(negDistMat(r = 2), arrests, details = TRUE, seed = 1)
printed <- function(x) capture.output(show(x))

test_that("clusters that were replaced by names or rows still print and give labels", {
  named <- rows <- fit
  named@clusters <- lapply(fit@clusters, names)
  rows@clusters <- lapply(fit@clusters, function(members) USArrests[members, ])
  for (edited in list(named, rows)) {
    expect_identical(printed(edited), printed(fit))
    expect_identical(labels(edited), labels(fit))
    expect_identical(clusters(edited), clusters(fit))
    expect_identical(predict(edited, arrests), clusters(fit))
    expect_identical(edited[[2]], edited@clusters[[2]])
    by_size <- sort(edited, sortBy = "size")
    expect_identical(by_size@clusters, edited@clusters[order(lengths(fit@clusters))])
    expect_identical(as.hclust(edited), as.hclust(fit))
  }
})

test_that("row numbers that were mapped to IDs print as they are", {
  fit@clusters <- lapply(fit@clusters, function(members) 1e5 * unname(members))
  fit@exemplars <- 1e5 * unname(fit@exemplars)
  expect_match(printed(fit), paste0("exemplar ", fit@exemplars[1] / 1e5, "00000:"), all = FALSE)
  expect_refusal(labels(fit, "enum"), "damaged: `@clusters`")
})

test_that("dropped or reordered clusters keep their own centres", {
  kept <- c(3, 1)
  edited <- fit
  edited@clusters <- fit@clusters[kept]
  edited@exemplars <- fit@exemplars[kept]
  expect_identical(unname(clusters(edited)), match(clusters(fit), kept))
  expect_identical(unname(predict(edited, fit@centers[kept, ])), 1:2)
  expect_match(printed(edited), "Alabama", all = FALSE)
  expect_identical(summary(edited)$table$size, sort(lengths(edited@clusters), TRUE))
})

test_that("a slot that a method does not read can hold anything", {
  edited <- fit
  edited@sim <- fit@sim[1:5, 1:5]
  edited@centers <- as.data.frame(fit@centers)
  edited@netsimAll <- c(na.omit(fit@netsimAll))
  edited@idx <- edited@p <- numeric()
  expect_identical(labels(edited), labels(fit))
  expect_identical(similarity(edited), edited@sim)
  expect_identical(predict(edited, arrests), clusters(fit))
  expect_identical(cutree(edited)@clusters, fit@clusters)
  expect_refusal(labels(edited, "exemplars"), "damaged: `@idx`")

  tree <- edited <- aggExCluster(x = fit)
  edited@labels <- "one"
  edited@height <- numeric()
  expect_identical(printed(edited), printed(tree))
  expect_identical(cutree(edited, 2)@idx, cutree(tree, 2)@idx)
  expect_refusal(as.hclust(edited), "damaged: `@height`")
})

test_that("a result made by hand prints", {
  made <- methods::new("ExClust", exemplars = c(1, 3), clusters = list(1:2, 3:4))
  expect_match(printed(made), "Cluster 2, exemplar 3", all = FALSE)
})
