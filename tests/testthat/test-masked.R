local_masked <- function(functions, env = parent.frame()) {
  place <- match("package:clustrust", search()) + 1
  withr::local_environment(list2env(functions), place, "masked", .local_envir = env)
}

test_that("heatmap() hands other objects, with their arguments as named, to the one it masks", {
  local_masked(list(heatmap = function(object, second = 0, y = 0) c(object, second, y)))
  expect_identical(heatmap(1), c(1, 0, 0))
  expect_identical(heatmap(1, 2), c(1, 2, 0))
  expect_identical(heatmap(1, y = 2), c(1, 0, 2))
  expect_identical(lapply(1, heatmap, y = 2), list(c(1, 0, 2)))
  expect_identical(heatmap(object = 1), c(1, 0, 0))
})

test_that("a package that exports our function again is passed over", {
  local_masked(list(heatmap = heatmap))
  expect_identical(masked_function("heatmap"), stats::heatmap)
})

test_that("attaching clustrust leaves another package's S4 plot() in use", {
  skip_if_not_installed("callr")
  found <- callr::r(function() {
    library(stats4)
    library(clustrust)
    grDevices::pdf(NULL)
    tree <- aggExCluster(negDistMat(r = 2), c(1, 2, 5))
    theirs <- identical(get("plot", globalenv()), stats4::plot)
    list(theirs, class(plot(tree)), identical(clustrust::plot, base::plot))
  })
  expect_identical(found, list(TRUE, "dendrogram", TRUE))
})

test_that("library() can still pick or leave out a generic that gives way", {
  skip_if_not_installed("callr")
  found <- callr::r(function() {
    options(warn = 2)
    library(stats4)
    library(clustrust, include.only = c("plot", "labels"))
    picked <- ls("package:clustrust")
    detach("package:clustrust")
    library(clustrust, exclude = "plot")
    list(picked, "plot" %in% ls("package:clustrust"))
  })
  expect_identical(found, list(c("labels", "plot"), FALSE))
})

test_that("cutree() hands on only the arguments that were given", {
  local_masked(list(cutree = function(tree, k = 7, h, ...) list(k, missing(h), ...)))
  expect_identical(cutree("tree"), list(7, TRUE))
  expect_identical(cutree("tree", h = 1), list(7, FALSE))
  expect_identical(cutree("tree", n_clusters = 2, order = 3), list(2, TRUE, order = 3))
})

test_that("our results stay with our plot() when apcluster was attached first", {
  skip_if_not_installed("callr")
  # Loading apcluster here would replace our classes.
  skip_if(!nzchar(system.file(package = "apcluster")), "apcluster is not installed")
  expect_true(callr::r(function() {
    attachNamespace("apcluster")
    library(clustrust)
    identical(get("plot", globalenv()), base::plot)
  }))
})
