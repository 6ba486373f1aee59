axis_titles <- function(drawing) unname(unlist(drawing$C_title[[1]][3:4]))

test_that("axes are named after the columns, the components or the steps", {
  titles <- function(X) {
    axis_titles(record_drawing(plot(convex_clusterpath(X, sparse_weights(X, 5, 1)))))
  }
  expect_identical(titles(arrests[, 1:2]), c("Murder", "Assault"))
  expect_identical(titles(USArrests["Rape"]), c("Rape (centred)", "Step along the path"))
  expect_identical(titles(arrests), c("PC1 (62% of variance)", "PC2 (25% of variance)"))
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
  expect_equal(count_branches(plot(fit, type = "dendrogram")), 2 * 150 - 3)
})

test_that("a chain of 20,000 merges is drawn without recursion", {
  n <- 20000L
  tree <- as_merge_tree(cbind(-(2:n), c(-1L, seq_len(n - 2))), seq_len(n - 1), n)
  leaves <- named_axis(seq_len(n), "Rows")
  drawn <- count_branches(draw_lambda_tree(tree, leaves, row_colouring(NULL, n), list()))
  expect_equal(drawn, 2 * n - 1)
})

test_that("colours and labels must fit the rows", {
  fit <- arrests_path()
  expect_refusal(plot(fit, col = 1:3), "`col` must be a vector with a value for each of the 50")
  expect_refusal(plot(fit, labels = 1:3), "`labels`")
  expect_refusal(plot(fit, col = 1, n_clusters = 2), "not both")
})

test_that("the count is `n_clusters` or `k`, and keeps our palette", {
  drawing <- record_drawing(plot(arrests_path(), k = 3))
  expect_identical(drawing, record_drawing(plot(arrests_path(), n_clusters = 3)))
  expect_setequal(drawing$C_plotXY[[2]][[5]], cluster_palette(3))
})

test_that("a path needs only its coordinates", {
  X <- cbind(1:4, c(2, 1, 4, 3))
  bare <- structure(list(coordinates = rbind(X, X / 2, 0 * X), n = 4), class = "cvxclust")
  expect_equal(record_drawing(plot(bare, 1:4))$C_plotXY[[2]][[1]]$y, X[, 2])
  expect_draws(ggplot2::autoplot(bare))
  expect_refusal(plot(replace(bare, "n", 13)), "neither its data nor a whole clusterpath")
  expect_refusal(plot(replace(bare, "n", NA)), "`$n`")
  expect_error(plot(bare, k = 2), class = "clustrust_error")
})
