# Measures how soon Ctrl-C stops each long call, at several moments of it.
# Usage: Rscript bench/interrupts.R [ROWS]
source("tests/testthat/helper-long-calls.R")
session <- session_with_rows(as.numeric(c(commandArgs(trailingOnly = TRUE), 2e5)[1]))
for (name in names(long_calls)) {
  waits <- vapply(c(0.3, 1, 2, 4), seconds_to_stop, 0, session = session, call = long_calls[[name]])
  cat(sprintf("%-14s", name), sprintf("%.2f s", waits), "\n")
}
