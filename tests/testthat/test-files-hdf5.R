fit_file <- function(x, preference = -30, ...) {
  affinity_propagation(x, affinity = "precomputed", preference = preference, seed = 1, ...)
}

local_hdf5 <- function(value, name = "similarities", frame = parent.frame()) {
  testthat::skip_if_not_installed("hdf5r")
  path <- withr::local_tempfile(.local_envir = frame)
  file <- hdf5r::H5File$new(path, "w")
  file$create_group(hdf5_group)$create_dataset(name, value)
  file$close_all()
  path
}

test_that("a file from PyTables is read row by row, and not changed", {
  path <- local_pytables_file()
  before <- tools::md5sum(path)
  expect_identical(fit_file(path)@idx, fit_file(fixture_similarities)@idx)
  expect_false(identical(fit_file(path)@idx, fit_file(t(fixture_similarities))@idx))
  expect_identical(tools::md5sum(path), before)
})

test_that("a file gives what its matrix gives, under every setting", {
  s <- unname(negDistMat(arrests, r = 2))
  path <- local_hdf5(t(s))
  variants <- list(
    list(preference = "median"), list(preference = function(s) s[2, 1]), list(n_clusters = 2),
    list(seed_ratio = 0.5, times = 3)
  )
  for (more in variants) {
    expect_identical(do.call(fit_file, c(path, more))@idx, do.call(fit_file, c(list(s), more))@idx)
  }
})

test_that("update() reads the file again, and no copy is left", {
  path <- local_pytables_file()
  before <- list.files(tempdir())
  expect_length(update(affinity_propagation(path), preference = -1e4)@exemplars, 1)
  expect_identical(list.files(tempdir()), before)
})

test_that("a bad file is refused with its cause", {
  skip_if_not_installed("hdf5r")
  expect_refusal(fit_file(local_hdf5(diag(2), "other")), "no data set")
  expect_refusal(fit_file(local_hdf5(matrix(0, 2, 3))), "its shape is (3, 2)")
  expect_refusal(fit_file(local_hdf5(matrix("a", 2, 2))), "must hold numbers")
  expect_refusal(fit_file(local_hdf5(matrix(c(0, NaN, 0, 0), 2))), "NaN in row 1, column 2")
  expect_refusal(fit_file(withr::local_tempfile(lines = "1")), "not an HDF5 file")
  path <- local_pytables_file()
  writeBin(readBin(path, "raw", 2000), path)
  expect_error(fit_file(path), "truncated", class = "clustrust_error")
})

test_that("a newer format is refused", {
  path <- local_pytables_file()
  file <- hdf5r::H5File$new(path, "r+")
  file[["aff_prop_group"]]$create_attr("clustrust_format_version", 2L)
  file$close_all()
  expect_refusal(fit_file(path), "newer format")
})

test_that("reading leaves the user's handles open, and none of its own, even when it fails", {
  for (mode in c("r", "r+")) {
    for (value in list(fixture_similarities, matrix(NaN, 2, 2))) {
      path <- local_hdf5(value)
      file <- hdf5r::H5File$new(path, mode)
      set <- file[["aff_prop_group/similarities"]]
      tryCatch(fit_file(path), clustrust_error = function(error) NULL)
      expect_equal(as.double(file$get_obj_count()), 2)
      expect_identical(set$read(), value)
      file$close_all()
    }
  }
})

test_that("what the user has written and not yet flushed is read", {
  skip_if_not_installed("hdf5r")
  file <- hdf5r::H5File$new(path <- withr::local_tempfile(), "w")
  withr::defer(file$close_all())
  file$create_group(hdf5_group)$create_dataset("similarities", t(fixture_similarities))
  expect_identical(fit_file(path)@idx, fit_file(fixture_similarities)@idx)
})
