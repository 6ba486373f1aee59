X <- arrests[1:20, ]
results <- c(every_result(X), list(estimator = affinity_propagation(X, seed = 1)))

# Older versions of factoextra call what ggplot2 has deprecated.
drawn_by <- function(name, ...) {
  skip_if_not_installed("factoextra")
  withr::local_options(lifecycle_verbosity = "quiet")
  getExportedValue("factoextra", name)(...)
}

test_that("fviz_cluster() draws the rows of a fit in the colours of its clusters", {
  withr::local_pdf(NULL)
  search <- convex_clustering(X, sparse_weights(X, 4, 1), 3)
  exact <- suppressMessages(convex_clustering(X, lambda_grid = 5))
  plain <- results[c("found_clusters", "cvxclust", "CARP", "kmedians", "estimator")]
  for (fit in c(plain, list(exact, search))) {
    picture <- drawn_by("fviz_cluster", fit)
    expect_identical(as.character(picture$data$name), rownames(X))
    expect_identical(as.integer(picture$data$cluster), unname(clusters(fit)))
    expect_identical(list(fit[["data"]], fit[["cluster"]]), list(fit$data, fit$cluster))
  }
  expect_s3_class(suppressWarnings(ggplot2::ggplotGrob(picture)), "gtable")
})

test_that("fviz_cluster() draws any result from a list", {
  for (fit in results[c("CARP", "CBASS", "ConvexClustering", "APResult", "AggExResult")]) {
    labels <- on_one_clustering(clusters, fit)
    picture <- drawn_by("fviz_cluster", list(data = X, cluster = labels))
    expect_identical(as.integer(picture$data$cluster), unname(labels))
  }
})

test_that("fviz_dend() colours the clusters that a tree gives", {
  withr::local_pdf(NULL)
  trees <- c(
    results["found_clusters"], lapply(results[c("cvxclust", "CARP", "CBASS")], as.hclust),
    lapply(results[c("AggExResult", "estimator")], as.dendrogram)
  )
  for (name in names(trees)) {
    fit <- results[[name]]
    labels <- if (name == "estimator") clusters(fit) else clusters(fit, 2)
    tree <- attr(drawn_by("fviz_dend", trees[[name]], k = max(labels)), "dendrogram")
    expect_same_partition(unname(dendextend::labels_colors(tree)), unname(labels[labels(tree)]))
  }
})

test_that("a field that cannot be made is NULL, and a script's own wins", {
  short <- convex_clustering(X, sparse_weights(X, 4, 1), 2, 6)
  expect_null(short$cluster)
  expect_null(results$APResult$data)
  fit <- results$cvxclust
  expect_false("cluster" %in% names(fit))
  expect_identical(fit$lam, fit$lambdas)
  fit$cluster <- "own"
  expect_identical(fit[["cluster"]], "own")
})

test_that("an exemplar fit gives the columns that it clustered, and no other field", {
  fit <- affinity_propagation(data.frame(id = rownames(X), X), key = "id", features = 2:3, seed = 1)
  expect_equal(fit$data, X[, 1:2])
  expect_refusal(fit$exemplars, "fit@exemplars")
  expect_refusal(fit[["exemplars"]], "fit[[1]]")
})

test_that("fviz_cluster() draws a fit with missing cells, factors and constant columns", {
  gaps <- transform(iris, Sepal.Width = replace(Sepal.Width, 3:9, NA), same = 1)
  for (table in list(gaps, gaps[-5], as.matrix(gaps[-5]))) {
    fit <- quiet_find(table)
    expect_identical(nrow(factoextra::fviz_cluster(fit, geom = "point")$data), 150L)
    expect_identical(fit$data, table)
  }
})
