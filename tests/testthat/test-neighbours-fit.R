set <- plain_groups()
X <- `rownames<-`(set$x, paste0("r", 1:250))
apart <- as.matrix(dist(X))
index <- t(apply(apart, 1, order))[, 1:16]
lengths <- unname(t(apply(apart, 1, sort))[, 1:16])
marks <- Matrix::sparseMatrix(c(row(index)), c(index), x = 1, dimnames = dimnames(apart))
scores <- function(graph, x = X) find_clusters(x, neighbours = graph)$outlier_score
mixed <- withr::with_seed(1, sample(250))

test_that("each margin of a graph is matched by its names", {
  want <- scores(marks)
  graphs <- list(
    marks[mixed, ], marks[, mixed], as.matrix(marks)[mixed, 250:1],
    `rownames<-`(marks[mixed, mixed], NULL), `[<-`(index[mixed, ], match(index[mixed, ], mixed))
  )
  for (graph in graphs) expect_identical(scores(graph), want)
  expect_equal(scores(marks[mixed, mixed], dist(X)), want)
  keys <- function(graph) adaptive_weights(dist(X), graph)$keys
  expect_identical(keys(marks[mixed, mixed]), keys(marks))
  expect_refusal(scores(marks, `rownames<-`(X, paste0("r", 2:251))), "\"r1\", which the data lacks")
})

test_that("a graph that is named by row numbers needs no names in the data", {
  numbered <- `dimnames<-`(marks, list(1:250, 1:250))[mixed, mixed]
  expect_identical(scores(numbered, set$x), scores(marks))
  stale <- `rownames<-`(index, mixed)
  expect_identical(expect_silent(scores(stale, set$x)), scores(marks))
})

test_that("a stored zero and the padding of a search are no neighbours", {
  stored <- Matrix::sparseMatrix(c(row(index), 1:250), c(index, 250:1), x = rep(1:0, c(4000, 250)))
  expect_identical(scores(stored), scores(marks))
  expect_identical(scores(stored > 0), scores(marks))
  expect_identical(scores(cbind(index, 0, 0)), scores(marks))
})

test_that("squared distances are recognised, and true ones left alone", {
  expect_message(found <- scores(list(index, 7 * lengths^2)), "squared")
  expect_equal(found, expect_silent(scores(list(index, lengths))), tolerance = 1e-6)
})

test_that("a graph that is given as the data is noticed", {
  for (graph in list(marks, as.matrix(marks), index, as.data.frame(index))) {
    expect_warning(quiet_find(graph), "looks like a graph", class = "clustrust_warning")
  }
  expect_refusal(find_clusters(list(id = index, dist = lengths)), "the graph as `neighbours`")
})
