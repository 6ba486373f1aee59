# Runs some of the R tests on the installed package, and ends with their count.
# Usage: r-tests.R PATTERN        the files whose names match; a skipped test is a failure
#        r-tests.R PART PARTS     every PARTS-th file, from the PART-th
Sys.setenv(PROCESSX_NOTIFY_OLD_SIGCHLD = "true")
arguments <- commandArgs(trailingOnly = TRUE)
names <- sub("^test-(.*)[.]R$", "\\1", dir("tests/testthat", "^test-"))
is_part <- length(arguments) == 2
chosen <- if (is_part) {
  names[seq(as.integer(arguments[1]), length(names), as.integer(arguments[2]))]
} else {
  grep(arguments, names, value = TRUE)
}
results <- as.data.frame(testthat::test_dir(
  "tests/testthat", paste0("^(", paste(chosen, collapse = "|"), ")$"),
  reporter = "summary", package = "clustrust", load_package = "installed", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0 | (results$skipped & !is_part)
cat("testthat:", sum(!failed & !results$skipped), "passed,", sum(failed), "failed\n")
quit(status = as.integer(any(failed)))
