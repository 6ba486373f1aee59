# Runs one workload with one package, in a process of its own, and saves the measurement.
# Usage: Rscript bench/measure.R WORKLOAD PACKAGE THREADS FILE [DATA.rds]
arguments <- commandArgs(trailingOnly = TRUE)
source("bench/workloads.R")
`%||%` <- rlang::`%||%`
workload <- workloads[[arguments[1]]]
run <- switch(arguments[2],
  exact = workload$exact,
  clustrust = workload$run,
  workload[["peer_run"]] %||% workload$run
)
package <- if (arguments[2] %in% c("exact", "baseline")) "clustrust" else arguments[2]
if (arguments[2] == "baseline") .libPaths(c(Sys.getenv("BASELINE"), .libPaths()))
suppressMessages(library(package, character.only = TRUE))
options(clustrust.threads = as.integer(arguments[3]))
input <- if (is.na(arguments[5])) workload$data() else readRDS(arguments[5])

# Quick workloads run up to five times, for every package alike, and report the median.
started <- proc.time()[["elapsed"]]
results <- list()
while (length(results) < 5 && proc.time()[["elapsed"]] - started < 8) {
  results <- c(results, list(run(input)))
}
result <- results[[order(vapply(results, `[[`, 0, "seconds"))[(length(results) + 1) %/% 2]]]

status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
result$peak_mb <- as.numeric(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))[1] * 1024 / 1e6
saveRDS(result, arguments[4], compress = FALSE)
