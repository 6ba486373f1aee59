# The matrix of fixtures/pytables.h5.
fixture_similarities <- local({
  place <- c(0, 1, 2, 10, 11, 12)
  -outer(place, place, "-")^2 - rep(c(0, 9, 9, 9, 9, 0), each = 6)
})

local_pytables_file <- function(frame = parent.frame()) {
  testthat::skip_if_not_installed("hdf5r")
  path <- withr::local_tempfile(fileext = ".h5", .local_envir = frame)
  file.copy(testthat::test_path("fixtures", "pytables.h5"), path, copy.mode = FALSE)
  path
}

read_lines_as_table <- function(..., has_header = NULL) {
  testthat::skip_if_not_installed("data.table")
  path <- withr::local_tempfile()
  if (is.raw(..1)) writeBin(c(...), path) else writeLines(c(...), path, useBytes = TRUE)
  suppressMessages(read_number_table(path, has_header = has_header))
}

local_workers <- function(frame = parent.frame()) {
  testthat::skip_on_cran()
  testthat::skip_if_not_installed("future")
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old), frame)
}
