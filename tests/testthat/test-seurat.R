test_that("a Seurat object, its reduction and its graphs go in, and its genes describe the fit", {
  found <- with_cells("SeuratObject", {
    cells <- SeuratObject::CreateSeuratObject(counts)
    bare <- failure(find_clusters(cells))
    cells[["pca"]] <- SeuratObject::CreateDimReducObject(scores, key = "PC_", assay = "RNA")
    fit <- find_clusters(cells)
    near <- t(apply(as.matrix(dist(scores)), 1, order))[, 1:15]
    apart <- t(apply(as.matrix(dist(scores)), 1, sort))[, 1:15]
    listed <- methods::new("Neighbor", nn.idx = near, nn.dist = apart, cell.names = names(type))
    links <- Matrix::sparseMatrix(row(near), near, x = 1, dimnames = rep(list(names(type)), 2))
    graphs <- list(listed, SeuratObject::as.Graph(links))
    fits <- c(
      list(fit, find_clusters(cells[["pca"]]), update(fit, cells)),
      lapply(graphs, function(graph) find_clusters(cells, neighbours = graph))
    )
    markers <- summary(fit, data = cells, max_columns = 3)
    list(
      labels = c(lapply(fits, clusters), list(predict(fit, cells))), blocks = block(markers),
      axis = ggplot2::autoplot(fit, coordinates = cells[["pca"]])$labels$x,
      errors = c(
        bare, failure(find_clusters(cells, reduction = "umap")), failure(find_clusters(listed))
      )
    )
  })
  expect_identical(unique(found$labels), list(found$type))
  expect_equal(found$blocks, rep(1:3, each = 3))
  expect_identical(found$axis, "PC_1")
  for (at in 1:3) {
    expect_match(found$errors[at], c("Run `RunPCA", "It has \"pca\"", "as `neighbours`")[at])
  }
})

test_that("Seurat's own pipeline goes in, also with its layers split by sample", {
  found <- with_cells("Seurat", {
    # Seurat takes long to install, so it is not suggested. SeuratObject has all that we call.
    seurat <- asNamespace("Seurat")
    cells <- SeuratObject::CreateSeuratObject(counts)
    if (utils::packageVersion("SeuratObject") >= "5") {
      cells[["RNA"]] <- split(cells[["RNA"]], f = rep(c("a", "b"), 100))
    }
    cells <- seurat$ScaleData(seurat$NormalizeData(cells))
    cells <- seurat$RunPCA(cells, features = rownames(counts), npcs = 8)
    cells <- seurat$FindNeighbors(cells, dims = 1:8)
    cells <- seurat$FindNeighbors(cells, dims = 1:8, return.neighbor = TRUE)
    graphs <- list(NULL, cells[["RNA_nn"]], cells[["RNA_snn"]], cells[["RNA.nn"]])
    fits <- lapply(graphs, function(graph) find_clusters(cells, neighbours = graph))
    cells$cluster <- clusters(fits[[1]])
    list(
      labels = c(lapply(fits, clusters), list(cells$cluster)),
      blocks = block(summary(fits[[1]], data = cells, max_columns = 3))
    )
  })
  expect_identical(unique(found$labels), list(found$type))
  expect_equal(found$blocks, rep(1:3, each = 3))
})

test_that("other data has no reduction to name", {
  expect_message(find_clusters(arrests, reduction = "pca"), "`reduction` has no effect")
})
