# Times clustrust beside whichever peers are installed, and checks that the answers agree.
# Usage: Rscript bench/run.R [ROW ...]    A row is a workload's name, or the start of several.
source("bench/workloads.R")
source("bench/peers.R")

#' @param name String.
#' @param result A measurement.
#' @param more String: the rest of the line.
print_line <- function(name, result, more = "") {
  cat(sprintf("  %-22s %9.3f s %7.0f MB  %s\n", name, result$seconds, result$peak_mb, more))
}

#' Prints one workload, and returns whether it ran and every peer agreed
#' @param row String.
#' @param workload List.
#' @param peers Character: the installed peers.
report <- function(row, workload, peers) {
  cat("\n", row, ": ", workload$title, "\n", sep = "")
  # A job that takes minutes runs on two threads only.
  threads <- if (isTRUE(workload$on_request)) 2 else 1:2
  ours <- lapply(threads, measure, row = row, package = "clustrust")
  if (any(lengths(ours) == 0)) {
    cat("  clustrust did not finish\n")
    return(FALSE)
  }
  for (i in seq_along(ours)) {
    name <- c("clustrust, 1 thread", "clustrust, 2 threads")[threads[i]]
    print_line(name, ours[[i]], c(ours[[i]][["note"]], "")[1])
  }
  agrees <- function(peer) {
    theirs <- measure(row, peer)
    if (is.null(theirs)) {
      cat(" ", peer, "did not finish\n")
      return(TRUE)
    }
    ratios <- theirs$seconds / c(ours[[1]]$seconds, ours[[2]]$seconds)
    print_line(peer, theirs, sprintf("%.1fx on 1 thread, %.1fx on 2", ratios[1], ratios[2]))
    if (!is.null(theirs$solver_seconds)) {
      ratios <- theirs$solver_seconds / c(ours[[1]]$solver_seconds, ours[[2]]$solver_seconds)
      line <- "    solver only: %.1f s; %.1fx on 1 thread, %.1fx on 2\n"
      cat(sprintf(line, theirs$solver_seconds, ratios[1], ratios[2]))
    }
    verdict <- workload$compare(ours[[2]], theirs)
    cat("   ", if (verdict$same) "passes:" else "DIFFERENT ANSWER:", verdict$note, "\n")
    verdict$same
  }
  all(vapply(intersect(workload$peers, peers), agrees, logical(1)))
}

asked <- commandArgs(trailingOnly = TRUE)
is_chosen <- function(row) {
  on_request <- isTRUE(workloads[[row]]$on_request)
  row %in% asked || (!on_request && (length(asked) == 0 || any(startsWith(row, asked))))
}
chosen <- Filter(is_chosen, names(workloads))
if (length(chosen) == 0) stop("No such row. There are: ", toString(names(workloads)), call. = FALSE)

peers <- unique(unlist(lapply(workloads[chosen], `[[`, "peers")))
installed <- Filter(function(name) !is.na(peer_version(name)), peers)
print_machine()
for (name in c("clustrust", installed)) cat(name, peer_version(name), "\n")
for (name in setdiff(peers, installed)) cat(name, "is not installed, so it gets no ratio\n")

agreed <- vapply(chosen, function(row) report(row, workloads[[row]], installed), logical(1))
quit(status = as.integer(!all(agreed)))
