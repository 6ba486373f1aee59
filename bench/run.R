# Times clustrust beside whichever peers are installed, and checks that the answers agree.
# Usage: Rscript bench/run.R [--no-peers] [--two-threads] [ROW ...]
# A row is a workload's name, or the start of several.
source("bench/workloads.R")
source("bench/peers.R")
source("bench/report.R")

arguments <- commandArgs(trailingOnly = TRUE)
asked <- setdiff(arguments, c("--no-peers", "--two-threads"))
is_chosen <- function(row) {
  on_request <- isTRUE(workloads[[row]]$on_request)
  row %in% asked || (!on_request && (length(asked) == 0 || any(startsWith(row, asked))))
}
chosen <- Filter(is_chosen, names(workloads))
if (length(chosen) == 0) stop("No such row. There are: ", toString(names(workloads)), call. = FALSE)

print_machine()
peers <- if (!"--no-peers" %in% arguments) unlist(lapply(workloads[chosen], `[[`, "peers"))
installed <- Filter(announce_peer, unique(c("clustrust", peers)))

threads <- if ("--two-threads" %in% arguments) 2 else 1:2
agreed <- vapply(chosen, function(row) report(row, workloads[[row]], installed, threads), TRUE)
quit(status = as.integer(!all(agreed)))
