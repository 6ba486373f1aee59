# Our results against those that data-raw/clustrviz-fixtures.R recorded.

ours <- suppressMessages(clustrviz_runs())
recorded <- readRDS(test_path("fixtures", "clustrviz-0.1.0.rds"))

# The packages spread the fusions of one step differently, so a few gammas differ. Most do not.
expect_same_gammas <- function(got, want, most, typical = 1e-9) {
  gaps <- abs(log(got / want))
  testthat::expect_length(got, length(want))
  testthat::expect_lt(max(gaps), most)
  testthat::expect_lt(stats::median(gaps), typical)
}

test_that("the weight functions give clustRviz's weights, and choose its phi and k", {
  expect_equal(ours$weights, recorded$weights, tolerance = 1e-12)
})

test_that("CARP() fuses where clustRviz does", {
  compare <- function(name, ...) {
    expect_same_gammas(ours$carp[[name]]$gammas, recorded$carp[[name]]$gammas, ...)
  }
  compare("plain", most = 3 * log(1.05))
  compare("l1", most = log(1.05) / 2)
  compare("exact", most = log(1.05) / 2)
  compare("back_track", most = 4 * log(1.01), typical = 1e-3)
})

test_that("CARP() gives clustRviz's labels, means and centroids", {
  tolerances <- c(plain = 1e-9, l1 = 1e-9, exact = 1e-5, back_track = 1e-4)
  for (name in names(tolerances)) {
    got <- ours$carp[[name]]
    want <- recorded$carp[[name]]
    expect_identical(got$labels, want$labels)
    expect_equal(got$means, want$means, tolerance = 1e-12)
    expect_equal(got$centroids, want$centroids, tolerance = tolerances[[name]])
  }
})

test_that("CBASS() fuses where clustRviz does, and gives its labels and block means", {
  for (name in c("plain", "l1")) {
    got <- ours$cbass[[name]]
    want <- recorded$cbass[[name]]
    expect_same_gammas(got$row_gammas, want$row_gammas, most = log(1.01))
    expect_same_gammas(got$col_gammas, want$col_gammas, most = 1e-9)
    expect_identical(got[c("rows", "columns")], want[c("rows", "columns")])
    expect_equal(got$means, want$means, tolerance = 1e-12)
  }
})

test_that("the grids give clustRviz's centroids, to the accuracy at which it stops", {
  expect_equal(ours$grids$l2, recorded$grids$l2, tolerance = 3e-4)
  expect_equal(ours$grids$l1, recorded$grids$l1, tolerance = 1e-4)
  expect_equal(ours$grids$biclustering, recorded$grids$biclustering, tolerance = 1e-3)
})
