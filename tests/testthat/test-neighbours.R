set <- plain_groups()
apart <- unname(as.matrix(dist(set$x)))
index <- t(apply(apart, 1, order))[, 1:16]
lengths <- t(apply(apart, 1, sort))[, 1:16]
with_graph <- function(graph, x = set$x) find_clusters(x, neighbours = graph)

test_that("a count sets the neighbours", {
  expect_identical(with_graph(12)$neighbours, 12L)
  expect_refusal(with_graph(1), "from 2 to 249")
})

test_that("a graph is taken as each package gives it", {
  pairs <- function(names, j = 1:16) setNames(list(index[, j], lengths[, j]), names)
  marks <- Matrix::sparseMatrix(c(row(index)), c(index), x = exp(-c(lengths)))
  graphs <- list(
    dbscan = structure(c(rev(pairs(c("id", "dist"), -1)), k = 15), class = c("kNN", "NN")),
    FNN = pairs(c("nn.index", "nn.dist"), -1), RANN = pairs(c("nn.idx", "nn.dists")),
    uwot = list(euclidean = pairs(c("idx", "dist"))), Bioc = pairs(c("index", "distance"), -1),
    unnamed = pairs(NULL), index = index, sparse = marks,
    ragged = list(id = asplit(index, 1), dist = asplit(lengths, 1)),
    radius = list(nn.idx = cbind(index, 0), nn.dists = cbind(lengths, 1.340781e154))
  )
  want <- with_graph(graphs$FNN)
  expect_identical(clusters(want), set$truth)
  for (name in names(graphs)) {
    scores <- with_graph(graphs[[name]])$outlier_score
    expect_equal(scores, want$outlier_score, tolerance = 1e-4, label = name)
  }
})

test_that("the graph decides, with a warning if the data disagrees", {
  shuffled <- set$x[withr::with_seed(1, sample(250)), ]
  expect_warning(fit <- with_graph(list(index, lengths), shuffled), "no nearer")
  expect_identical(clusters(fit), set$truth)
})

test_that("rows without a value are taken out of the graph", {
  X <- set$x
  X[c(2, 200), ] <- NA
  expect_identical(clusters(with_graph(list(index, lengths), X)), replace(set$truth, c(2, 200), NA))
})

test_that("a bad graph is refused with the cause", {
  expect_refusal(with_graph("a"), "a whole number or a graph")
  expect_refusal(with_graph(index[-1, ]), "made for 249 rows")
  expect_refusal(with_graph(list(index - 1, lengths)), "counts from 0")
  expect_refusal(with_graph(list(index, lengths[, -1])), "differ in shape")
  expect_refusal(with_graph(list(index, -lengths)), "not negative")
  expect_refusal(with_graph(list(idx = "a")), "must be a numeric matrix")
  expect_refusal(with_graph(Matrix::Diagonal(9)), "it is 9 x 9")
  expect_refusal(with_graph(Matrix::Diagonal(250)), "joins no row")
})

test_that("an igraph is taken, directed or not, and matched to the rows by name", {
  skip_if_not_installed("igraph")
  ends <- cbind(c(row(index)), c(index))
  marks <- Matrix::sparseMatrix(ends[, 1], ends[, 2])
  scores <- function(...) with_graph(...)$outlier_score
  expect_identical(scores(igraph::graph_from_edgelist(ends)), scores(marks))
  undirected <- igraph::graph_from_edgelist(ends, directed = FALSE)
  expect_identical(scores(undirected), scores(marks | Matrix::t(marks)))

  X <- `rownames<-`(set$x, paste0("r", 1:250))
  named <- igraph::graph_from_edgelist(matrix(rownames(X)[ends[4000:1, ]], ncol = 2))
  expect_false(identical(igraph::vertex_attr(named, "name"), rownames(X)))
  expect_identical(scores(named, X), scores(marks))

  expect_refusal(with_graph(igraph::make_ring(9)), "made for 9 rows")
  expect_refusal(with_graph(igraph::make_empty_graph(250, FALSE)), "joins no row")
  expect_refusal(find_clusters(named), "the graph as `neighbours`")
})
