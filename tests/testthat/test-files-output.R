test_that("a failed write leaves the earlier file, and nothing else", {
  folder <- withr::local_tempdir()
  writeLines("old", path <- file.path(folder, "a"))
  write <- function(draft) {
    writeLines("half", draft)
    warning("No space left on device")
  }
  expect_refusal(write_atomically(path, write, NULL), "No space left")
  expect_identical(readLines(path), "old")
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "a")
})
