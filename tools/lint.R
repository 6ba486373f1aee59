# Runs lintr on all R code, codetools on the installed package, and R's checks of the help pages.

# lintr reads one file at a time, so it is shown what tests and benchmarks share.
library(testthat)
library(clustrust)
for (file in c(Sys.glob("tests/testthat/helper-*.R"), "bench/workloads.R", "bench/peers.R")) {
  source(file)
}
lints <- lintr::lint_dir(".", pattern = "\\.R(md)?$")
print(lints)

faults <- character()
codetools::checkUsageEnv(
  asNamespace("clustrust"),
  report = function(line) faults <<- c(faults, line),
  suppressPartialMatchArgs = FALSE
)
for (check in list(tools::undoc, tools::codoc, tools::checkDocFiles, tools::checkS3methods)) {
  faults <- c(faults, format(check("clustrust")))
}
writeLines(faults)
quit(status = as.integer(length(lints) + length(faults) > 0))
