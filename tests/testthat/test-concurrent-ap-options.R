skip_if_not_installed("optparse")
parsed <- function(...) parse_command(c(...), NULL)

test_that("a negative value parses in every spelling", {
  for (args in list(c("-p", "-2.5"), "-p-2.5", "--preference=-2.5", c("--pref", "-25e-1"))) {
    expect_identical(parsed(args)$preference, -2.5)
  }
})

test_that("--v means --verbose", {
  expect_identical(parsed("--v")[c("verbose", "version")], list(verbose = TRUE, version = FALSE))
  expect_true(parsed("--vers")$version)
})

test_that("--h means --help, and the header flags need a file and exclude each other", {
  expect_true(parsed("--he")$help)
  choices <- lapply(c("-v", "--hea", "--no"), function(flag) parsed(flag, "x")$has_header)
  expect_identical(choices, list(NULL, TRUE, FALSE))
  expect_refusal(parsed("--header", "--no-header"), "not both")
  expect_refusal(parsed("--header", "-sf", "x.h5"), "none is given")
})

test_that("odd file names are kept", {
  given <- parsed("-f", "a=b %20.h5", "--", "-x")
  expect_identical(c(given$file, given$inputs), c("a=b %20.h5", "-x"))
})

test_that("a bad flag is named", {
  expect_refusal(parsed("--colour"), "Unknown option `--colour`")
  expect_refusal(parsed("-d"), "`--damping` needs a value")
  expect_refusal(parsed("-d", "1"), "`--damping` must be")
  expect_refusal(parsed("-i", "many"), "\"many\"")
})
