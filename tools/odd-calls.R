# The long run of generated odd calls. It prints each distinct fault once, with its call.
# Usage: Rscript tools/odd-calls.R [CALLS] [SEED]    The calls have the seeds from SEED upwards.
library(clustrust, warn.conflicts = FALSE)
given <- as.integer(commandArgs(trailingOnly = TRUE))
count <- if (length(given) > 0) given[1] else 10000L
first <- if (length(given) > 1) given[2] else 1L

generator <- new.env(parent = asNamespace("clustrust"))
for (name in c("data", "results", "interface", "odd-calls")) {
  sys.source(file.path("tests", "testthat", paste0("helper-", name, ".R")), generator)
}
runs <- generator$run_odd_calls(first - 1L + seq_len(count))
faults <- generator$odd_faults(runs)
writeLines(faults)
ended <- table(factor(runs$outcome, c("valid", "refused")))
cat(
  count, " calls: ", ended[["valid"]], " valid, ", ended[["refused"]], " refused, ",
  count - sum(ended), " faults of ", length(faults), " kinds\n",
  sep = ""
)
quit(status = as.integer(length(faults) > 0))
