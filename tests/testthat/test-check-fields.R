results <- every_result()

test_that("the error names the damaged field, however deep it is", {
  fit <- results$CBASS
  fit$col_fusions$path$gamma[2] <- NA
  expect_refusal(print(fit), "`CBASS` object is damaged: `$col_fusions$path$gamma`")
  fit <- results$APResult
  fit@exemplars[1] <- 99
  expect_refusal(tidy(fit), "`APResult` object is damaged: `@exemplars`")
})

test_that("a field is read if it passes its test, or is optional and absent", {
  read <- function(part, ...) {
    check_field(list(part = part), c("part", "x"), are_numbers, min = 0, size = 2, ...)
  }
  expect_identical(read(list(x = 0:1)), 0:1)
  expect_null(read(list(), optional = TRUE))
  expect_refusal(read(1), "`$part` is missing")
  for (x in list(NULL, 1, c(1, NA), c(1, Inf), c(1, -1), c("a", "b"), diag(2))) {
    expect_refusal(read(list(x = x)), "`$part$x` is missing")
  }
})

test_that("changed labels and heights are kept", {
  fit <- results$CARP
  fit$dendrogram$labels <- rownames(fit$X) <- letters[1:20]
  fit$dendrogram$height <- sqrt(fit$dendrogram$height)
  expect_identical(as.hclust(fit), fit$dendrogram)
  expect_named(clusters(fit, 2), letters[1:20])

  tree <- results$AggExResult
  tree@labels <- letters[1:20]
  tree@height <- 2 * tree@height
  expect_identical(as.hclust(tree)$labels, letters[1:20])

  fit <- results$kmedians
  fit$cluster[fit$cluster == 3] <- 1L
  expect_identical(tidy(fit)$size, tabulate(fit$cluster, 3))
  expect_output(print(summary(fit)))
})

test_that("large parts can be dropped to save room", {
  fit <- results$cvxclust
  fit$coordinates <- fit$data <- NULL
  expect_identical(clusters(fit, 3), unname(clusters(results$cvxclust, 3)))
  fit <- results$APResult
  for (none in list(NULL, matrix(), matrix(0, 0, 0))) {
    fit@sim <- none
    expect_identical(clusters(fit), clusters(results$APResult))
  }
})

test_that("values that overflow on the way to the solver are refused", {
  X <- sign(arrests[1:12, ]) * 1.7e308
  expect_refusal(CARP(X), "too large to centre")
  expect_refusal(CBASS(X), "too large to centre")
  expect_refusal(kmedians(X, 2, seed = 1), "too large to compute")
  expect_refusal(ggplot2::autoplot(results$APResult, rbind(X, X)[1:20, ]), "too large to draw")
})

# What each method gives, for comparing a fit with an edited copy. `choice` picks a clustering.
answers <- function(fit, choice, methods) {
  lapply(methods, function(method) {
    picks <- method %in% c("clusters", "predict", "cutree", "get_cluster_labels")
    suppressMessages(do.call(method, c(list(fit), if (picks) choice)))
  })
}

test_that("labels need only the fields that they are made from", {
  needed <- list(
    cvxclust = c("merge", "n", "data"), CARP = c("path", "dendrogram"),
    CBASS = c("row_fusions", "col_fusions"), ConvexClustering = c("U", "lambda_grid"),
    ConvexBiClustering = c("U", "lambda_grid"), kmedians = c("cluster", "centers")
  )
  for (class in names(needed)) {
    fit <- results[[class]]
    choice <- one_clustering(fit)
    for (field in setdiff(names(fit), c(needed[[class]], "n", "p", "format_version"))) {
      for (value in list(NULL, "edited", list(1, 2))) {
        edited <- fit
        edited[[field]] <- value
        expect_identical(answers(edited, choice, "clusters"), answers(fit, choice, "clusters"))
        expect_output(print(edited))
      }
    }
  }
})

test_that("a convex fit's tables and times can be edited", {
  fit <- results$cvxclust
  edited <- fit
  edited$info <- transform(fit$info[c("clusters", "lambda")], note = I(as.list(clusters)))
  edited$elapsed_time <- as.numeric(fit$elapsed_time)
  edited$coordinates <- as.data.frame(fit$coordinates)
  edited$num_clusters <- as.character(fit$num_clusters)
  methods <- c("as.hclust", "cutree", "predict")
  expect_identical(answers(edited, list(k = 3), methods), answers(fit, list(k = 3), methods))
  expect_identical(summary(edited)$clusterings, summary(fit)$clusterings)
  expect_identical(tidy(edited), tidy(fit)[1:2])
  expect_identical(glance(edited)$loss, NA_real_)
})

test_that("a path without its data or its stored tree keeps its names, trees and centroids", {
  fit <- results$CARP
  small <- fit
  small[c("X", "M", "edges", "rotation_matrix", "weight_type")] <- NULL
  expect_identical(predict(small, arrests[, 4:1], k = 3), predict(fit, arrests, k = 3))
  centres <- function(fit, ...) get_clustered_data(fit, k = 3, ...)
  expect_identical(centres(small, refit = FALSE), centres(fit, refit = FALSE))
  expect_identical(small$U, fit$U)
  expect_refusal(centres(small), "`$X`")

  for (whole in results[c("CARP", "CBASS")]) {
    framed <- whole
    framed$X <- as.data.frame(whole$X)
    expect_identical(centres(framed), centres(whole))
  }

  fit$dendrogram <- as.dendrogram(fit)
  expect_identical(as.hclust(fit), as.hclust(results$CARP))
  fit <- results$CBASS
  fit$col_fusions$dendrogram <- NULL
  expect_identical(as.hclust(fit, type = "col")[1:4], as.hclust(results$CBASS, type = "col")[1:4])
})

test_that("k-medians takes its labels as a factor or text, and its centres as a matrix", {
  fit <- results$kmedians
  methods <- c("clusters", "predict", "summary", "fitted", "tidy", "augment", "glance")
  named <- factor(fit$cluster, labels = c("low", "middle", "high"))
  for (labels in list(factor(fit$cluster, 3:1), named, `mode<-`(fit$cluster, "character"))) {
    edited <- fit
    edited$cluster <- labels
    edited$centers <- as.matrix(fit$centers)
    expect_identical(answers(edited, NULL, methods), answers(fit, NULL, methods))
    expect_output(print(edited), "3 clusters")
  }
  edited$cluster <- fit$cluster - 1
  expect_refusal(clusters(edited), "`$cluster`")
  expect_identical(predict(edited, arrests), predict(fit, arrests))
  edited$model$centres$numbers <- fit$model$centres$numbers[, -1]
  expect_refusal(predict(edited, arrests), "`$model$centres$numbers`")
})

test_that("a summary prints with columns added, dropped or reordered", {
  for (fit in results[c("cvxclust", "CARP", "ConvexClustering")]) {
    found <- summary(fit)
    found$header <- NULL
    found$clusterings <- data.frame(note = factor("kept"), found$clusterings[2:1, 2:1])
    expect_output(print(found), "note .*\nkept ")
  }
})
