axis_titles <- function(drawing) unname(unlist(drawing$C_title[[1]][3:4]))

test_that("axes are named after the columns, the components or the steps", {
  titles <- function(X) {
    axis_titles(record_drawing(plot(convex_clusterpath(X, sparse_weights(X, 5, 1)))))
  }
  expect_identical(titles(arrests[, 1:2]), c("Murder", "Assault"))
  expect_identical(titles(USArrests["Rape"]), c("Rape (centred)", "Step along the path"))
  expect_identical(titles(arrests), c("PC1 (62% of variance)", "PC2 (25% of variance)"))
})

test_that("each segment is drawn once, and every route ends at the mean", {
  segments <- clusterpath_picture(convex_clusterpath(moons, sparse_weights(moons, 5, 8)))$segments
  expect_identical(anyDuplicated(segments[, 1:4]), 0L)
  ends <- complex(real = segments[, 3], imaginary = segments[, 4])
  loose <- setdiff(ends, complex(real = segments[, 1], imaginary = segments[, 2]))
  expect_length(loose, 1)
  expect_lt(Mod(loose), 1e-2)
})

test_that("groups get the palette, and colour names are kept", {
  expect_identical(row_colouring(c(0, 1, 0), 3)$colours, cluster_palette(2))
  expect_identical(row_colouring(c("red", "blue"), 2)$colours, c("blue", "red"))
  expect_identical(row_colouring(c("a", NA), 2)$names, c("a", "NA"))
  expect_identical(anyDuplicated(cluster_palette(40)), 0L)
})

test_that("graphical parameters win over the defaults, and the margins are restored", {
  fit <- arrests_path()
  for (type in c("path", "dendrogram")) {
    drawing <- record_drawing({
      before <- par("mai")
      plot(fit, n_clusters = 3, type = type, xlab = "across", ylab = quote(lambda), main = "title")
      expect_identical(par("mai"), before)
    })
    expect_identical(axis_titles(drawing), list("across", quote(lambda)))
  }
})

test_that("a fit without a path shows its rows, and a forest its branches", {
  fit <- convex_clustering(moons, sparse_weights(moons, 5, 8), 3)
  expect_length(record_drawing(plot(fit))$C_plotXY[[2]][[1]]$x, 150)
  expect_length(record_drawing(plot(fit, type = "dendrogram"))$C_segments[[1]][[1]], 2 * 150 - 3)
})

test_that("a chain of 20,000 merges is drawn without recursion", {
  n <- 20000L
  tree <- as_merge_tree(cbind(-(2:n), c(-1L, seq_len(n - 2))), seq_len(n - 1), n)
  drawing <- record_drawing(draw_dendrogram(tree, row_colouring(NULL, n), NULL, "Height"))
  expect_length(drawing$C_segments[[1]][[1]], 2 * n - 1)
})

test_that("colours and labels must fit the rows", {
  fit <- arrests_path()
  expect_refusal(plot(fit, col = 1:3), "`col` must be a vector with a value for each of the 50")
  expect_refusal(plot(fit, labels = 1:3), "`labels`")
  expect_refusal(plot(fit, col = 1, n_clusters = 2), "not both")
})
