# Prints what partitions lose against the exact run, as the table of docs/affinity.md.
# Usage: Rscript bench/partitions.R
suppressMessages(library(clustrust))
source("bench/data.R")

sets <- list(
  "`blobs(10000, 2)`" = blobs(10000, 2),
  "Satellite, 6,435 x 36" = mlbench_matrix("Satellite"),
  "LetterRecognition, its first 10,000 rows" = mlbench_matrix("LetterRecognition")[1:10000, ]
)
for (name in names(sets)) {
  exact <- affinity_propagation(sets[[name]], seed = 1)
  for (refine in c(TRUE, FALSE)) {
    loss <- function(parts) {
      fit <- update(exact, partitions = parts, refine = refine)
      sprintf("%+.1f%% (%d)", 100 * (fit@netsim / exact@netsim - 1), length(fit))
    }
    cells <- c(name, refine, vapply(c(1, 2, 4, 16), loss, ""))
    cat("|", paste(cells, collapse = " | "), "|\n")
  }
}
