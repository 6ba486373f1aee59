results <- every_result(arrests)
trees <- lapply(results[c("cvxclust", "CARP", "CBASS", "AggExResult")], as.hclust)

test_that("trees work with R's own functions", {
  withr::local_pdf(NULL)
  for (name in names(trees)) {
    tree <- trees[[name]]
    labels <- suppressMessages(clusters(results[[name]], 4))
    expect_same_partition(stats::cutree(tree, 4), labels)
    distances <- as.matrix(stats::cophenetic(tree))
    expect_setequal(distances[upper.tri(distances)], tree$height)
    same <- outer(labels, labels, "==")
    expect_lte(max(distances[same]), min(distances[!same]))
    drawn <- stats::heatmap(arrests, Rowv = as.dendrogram(results[[name]]), Colv = NA)
    expect_identical(as.integer(drawn$rowInd), as.integer(tree$order))
  }
})

test_that("trees work with dendextend", {
  skip_if_not_installed("dendextend")
  withr::local_pdf(NULL)
  dendrograms <- lapply(results[names(trees)], as.dendrogram)
  for (name in names(trees)) {
    coloured <- dendextend::color_branches(dendrograms[[name]], k = 2)
    plot(coloured)
    expect_identical(labels(coloured), rownames(arrests)[trees[[name]]$order])
    expect_same_partition(dendextend::cutree(coloured, 2), cutree(trees[[name]], 2))
  }
  expect_gt(dendextend::cor_bakers_gamma(dendrograms$cvxclust, dendrograms$CARP), 0.5)
})

test_that("labels work with cluster::silhouette()", {
  skip_if_not_installed("cluster")
  for (fit in results) {
    labels <- on_one_clustering(clusters, fit)
    widths <- cluster::silhouette(labels, dist(arrests))
    expect_equal(widths[, "cluster"], labels, ignore_attr = TRUE)
    expect_true(all(abs(widths[, "sil_width"]) <= 1))
  }
})

# Runs `code` in a new process after attaching these packages in order.
beside <- function(packages, code) {
  callr::r(function(packages, code) {
    for (name in packages) library(name, character.only = TRUE, warn.conflicts = FALSE)
    grDevices::pdf(NULL)
    X <- scale(datasets::USArrests)
    eval(code, list(X = X), globalenv())
  }, list(packages, substitute(code)))
}

test_that("attaching it beside igraph, dplyr and dendextend breaks none of them", {
  others <- c("igraph", "dplyr", "dendextend")
  for (name in c("callr", others)) skip_if_not_installed(name)
  for (packages in list(c(others, "clustrust"), c("clustrust", others))) {
    found <- beside(packages, {
      graph <- make_ring(3) + make_ring(4)
      fit <- apcluster(negDistMat(r = 2), X, seed = 1)
      c(
        components = clusters(graph)$no, overlap = similarity(graph)[1, 2],
        rows = nrow(count(augment(fit), .cluster)) - max(clustrust::clusters(fit)),
        cut = max(cutree(as.dendrogram(hclust(dist(X))), 3))
      )
    })
    expect_equal(found, c(components = 2, overlap = 1 / 3, rows = 0, cut = 3))
  }
})

test_that("it and apcluster both work when both are attached", {
  skip_if_not_installed("callr")
  # Loading it here would replace our classes for the other tests.
  skip_if(system.file(package = "apcluster") == "")
  for (packages in list(c("apcluster", "clustrust"), c("clustrust", "apcluster"))) {
    found <- beside(packages, {
      theirs <- apcluster::apcluster(apcluster::negDistMat(r = 2), X, nonoise = TRUE)
      ours <- clustrust::apcluster(clustrust::negDistMat(r = 2), X, nonoise = TRUE)
      plain <- apcluster(negDistMat(r = 2), X, nonoise = TRUE)
      lapply(list(theirs, ours, plain), function(fit) {
        utils::capture.output(fit, plot(fit, X), heatmap(fit))
        level <- cutree(aggExCluster(x = fit), k = 2)
        list(length(fit), fit[[1]], labels(fit), clusters(fit), lengths(level@clusters))
      })
    })
    expect_equal(found[[2]], found[[1]])
    expect_equal(found[[3]], found[[1]])
  }
})

test_that("components and graphs of single cells go in, and labels go back", {
  skip_if_not_installed("callr")
  # Bioconductor adds many S4 generics, which the other tests should not see.
  packages <- c("SingleCellExperiment", "bluster")
  for (name in packages) skip_if(system.file(package = name) == "")
  found <- beside(c(packages, "clustrust"), {
    set.seed(1)
    type <- rep(1:3, c(100, 60, 40))
    counts <- matrix(rpois(100 * 200, exp(matrix(rnorm(300), 100))[, type]), 100)
    colnames(counts) <- paste0("cell", 1:200)
    sce <- SingleCellExperiment(list(counts = Matrix::Matrix(counts, sparse = TRUE)))
    reducedDim(sce, "PCA") <- prcomp(t(log1p(counts)), rank. = 10)$x
    components <- reducedDim(sce, "PCA")
    shared <- makeSNNGraph(components)
    colPair(sce, "SNN") <- igraph::as_adjacency_matrix(shared, attr = "weight")
    graphs <- list(
      NULL, shared, makeKNNGraph(components, directed = TRUE), colPair(sce, "SNN", asSparse = TRUE)
    )
    fits <- lapply(graphs, function(graph) find_clusters(components, neighbours = graph))
    sparse <- find_clusters(Matrix::t(log1p(counts(sce))), distance = "cosine")
    colLabels(sce) <- factor(clusters(fits[[1]]))
    plot(fits[[1]])
    list(
      type = setNames(type, colnames(sce)), labels = lapply(c(fits, list(sparse)), clusters),
      agreement = pairwiseRand(colLabels(sce), clusterRows(components, NNGraphParam()), "index"),
      whole = clusters(find_clusters(sce))
    )
  })
  for (labels in found$labels) {
    expect_identical(labels, found$type)
  }
  expect_equal(found$agreement, 1)
  expect_identical(found$whole, found$type)
})
