skip_if_not_installed("optparse")
skip_if_not_installed("data.table")

local_data_folder <- function(frame = parent.frame()) {
  withr::local_dir(withr::local_tempdir(.local_envir = frame), .local_envir = frame)
  writeLines(paste0(c(10, 0, 1, 2, 11, 12), "\t0"), "x.tsv")
}
output <- function(name = "labels") readLines(paste0("concurrent_AP_output/", name, ".tsv"))

test_that("both outputs count from 0", {
  local_data_folder()
  expect_silent(concurrent_ap(c("-d", "0.9", "-c", "50", "x.tsv")))
  expect_identical(output(), c("1", "0", "0", "0", "1", "1"))
  expect_identical(output("cluster_centers_indices"), c("2.0", "4.0"))
})

test_that("a failed run leaves the earlier output", {
  local_data_folder()
  concurrent_ap("x.tsv")
  before <- output()
  expect_refusal(concurrent_ap(c("-i", "1", "-p", "-1e6", "x.tsv")), "No exemplar")
  expect_identical(output(), before)
})

test_that("-f stores the three matrices, and keeps the rest of the file", {
  path <- local_pytables_file()
  local_data_folder()
  expect_message(fit <- concurrent_ap(c("-f", path, "x.tsv")), "will be replaced")
  stored <- function(name) with_hdf5(path, "r", function(file) file[[name]]$read())
  x <- c(10, 0, 1, 2, 11, 12)
  expect_equal(stored("aff_prop_group/similarities"), -outer(x, x, "-")^2)
  evidence <- stored("aff_prop_group/responsibilities") + stored("aff_prop_group/availabilities")
  expect_equal(max.col(t(evidence)), unname(fit@idx))
  expect_equal(stored("other"), 0:2)
})

test_that("-s uses the stored similarities, and leaves the file alone", {
  path <- local_pytables_file()
  local_data_folder()
  before <- tools::md5sum(path)
  concurrent_ap(c("-sf", path, "-p", "-30", "-d", "0.9", "-c", "50", "x.tsv"))
  expect_identical(output("cluster_centers_indices"), c("0.0", "5.0"))
  expect_identical(tools::md5sum(path), before)
  writeLines("1", "x.tsv")
  expect_refusal(concurrent_ap(c("-sf", path, "x.tsv")), "are for 6 rows")
})

test_that("files that cannot be used are refused before the run", {
  skip_if_not_installed("hdf5r")
  local_data_folder()
  expect_refusal(concurrent_ap(character()), "one FILE")
  expect_refusal(concurrent_ap(c("-s", "x.tsv")), "needs the HDF5 file")
  expect_refusal(concurrent_ap(c("-f", "x.tsv", "x.tsv")), "not an HDF5 file")
  expect_refusal(concurrent_ap(c("-f", "absent/x.h5", "x.tsv")), "does not exist")
  expect_identical(list.files(), "x.tsv")
})

test_that("the launcher reports failure by its exit status", {
  launch <- function(...) {
    script <- system.file("bin", "Concurrent_AP", package = "clustrust")
    rscript <- file.path(R.home("bin"), "Rscript")
    suppressWarnings(system2(rscript, shQuote(c(script, ...)), stdout = TRUE, stderr = TRUE))
  }
  expect_match(launch("--help"), "--damping", all = FALSE)
  expect_identical(attr(launch("absent.tsv"), "status"), 1L)
})

test_that("-f leaves the user's handles open, and what they write afterwards reaches the file", {
  path <- local_pytables_file()
  local_data_folder()
  x <- c(10, 0, 1, 2, 11, 12)
  for (mode in c("r+", "r", "r+")) {
    file <- hdf5r::H5File$new(path, mode)
    other <- file[["other"]]
    suppressMessages(concurrent_ap(c("-f", path, "x.tsv")))
    expect_equal(as.double(file$get_obj_count()), 2)
    if (mode == "r+") other[1] <- other[1] + 1L
    file$close_all()
  }
  file <- hdf5r::H5File$new(path, "r+")
  withr::defer(file$close_all())
  expect_equal(as.double(file$get_obj_count()), 1)
  expect_equal(file[["other"]]$read(), c(2, 1, 2))
  expect_equal(file[["aff_prop_group/similarities"]]$read(), -outer(x, x, "-")^2)
  expect_length(list.files(dirname(path), paste0("^[.]", basename(path)), all.files = TRUE), 0)
})

test_that("--header and --no-header decide whether the first line is a row", {
  local_data_folder()
  rows <- function(...) suppressMessages(concurrent_ap(c(..., "-d", "0.9", "x.tsv")))@l
  expect_equal(c(rows(), rows("--header"), rows("--no-header")), c(6, 5, 6))
  writeLines(c("state\t2000\t2005", paste0(letters[1:6], "\t", readLines("x.tsv"))), "x.tsv")
  expect_equal(c(rows(), rows("--header"), rows("--no-header")), c(6, 6, 7))
})

test_that("-s warns of a file that holds distances, and names it", {
  skip_if_not_installed("hdf5r")
  local_data_folder()
  said <- function(s) {
    with_hdf5("s.h5", "w", function(file) {
      group <- local_handle(file$create_group("aff_prop_group"))
      local_handle(group$create_dataset("similarities", s))
    })
    capture_warnings(concurrent_ap(c("-s", "-f", "s.h5", "-d", "0.9", "-c", "50")))
  }
  distances <- unname(as.matrix(dist(c(10, 0, 1, 2, 11, 12))))
  expect_match(said(distances), "s.h5\" looks like distances", all = FALSE)
  expect_length(said(-distances), 0)
})
