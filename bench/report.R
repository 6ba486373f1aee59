# Measures one workload beside its peers, and prints the figures.

#' The label of a measurement
#' @param package String.
#' @param threads Number.
with_threads <- function(package, threads) {
  paste0(package, ", ", threads, if (threads == 1) " thread" else " threads")
}

#' Prints the time and memory of one measurement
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
#' @param threads Numbers.
report <- function(row, workload, peers, threads) {
  cat("\n", row, ": ", workload$title, "\n", sep = "")
  absence <- if (!is.null(workload$absence)) workload$absence()
  if (!is.null(absence)) {
    cat("  Skipped.", absence, "\n")
    return(TRUE)
  }
  # A job that takes minutes runs on two threads only.
  if (isTRUE(workload$on_request)) threads <- 2
  peers <- intersect(workload$peers, peers)
  if (isTRUE(workload$labelled)) {
    return(report_labelled(row, workload, peers, threads))
  }
  ours <- lapply(threads, measure, row = row, package = "clustrust")
  if (any(lengths(ours) == 0)) {
    cat("  clustrust did not finish\n")
    return(FALSE)
  }
  for (i in seq_along(ours)) {
    print_line(with_threads("clustrust", threads[i]), ours[[i]], c(ours[[i]][["note"]], "")[1])
  }
  agrees <- function(peer) {
    theirs <- measure(row, peer)
    if (is.null(theirs)) {
      cat(" ", peer, "did not finish\n")
      return(TRUE)
    }
    ratios <- function(field) {
      ratio <- theirs[[field]] / vapply(ours, `[[`, 0, field)
      toString(sprintf("%.1fx on %s", ratio, c("1 thread", "2 threads")[threads]))
    }
    print_line(peer, theirs, ratios("seconds"))
    if (!is.null(theirs$solver_seconds)) {
      cat(sprintf("    solver only: %.1f s; %s\n", theirs$solver_seconds, ratios("solver_seconds")))
    }
    verdict <- workload$compare(ours[[length(ours)]], theirs)
    cat("   ", if (verdict$same) "passes:" else "DIFFERENT ANSWER:", verdict$note, "\n")
    verdict$same
  }
  all(vapply(peers, agrees, logical(1)))
}

# A ratio counts only when our adjusted Rand index is at most this far under the peer's.
index_allowance <- 0.02

#' Prints a labelled workload, and returns whether it ran and every ratio counts
#'
#' The methods differ, so each is scored against the truth.
#' @param row String.
#' @param workload List.
#' @param peers Character: its installed peers.
#' @param threads Numbers. A peer runs on each of them too.
report_labelled <- function(row, workload, peers, threads) {
  data <- workload$data()
  truth <- data$truth
  # Made once and read from a file, so that making it adds nothing to any side's peak memory.
  input <- save_labelled(data, for_python = length(peers) > 0)
  on.exit(unlink(c(input$rds, input$doubles)))
  rm(data)
  gc()

  scored <- function(package, threads) {
    result <- measure(row, package, threads, input)
    name <- with_threads(package, threads)
    if (is.null(result)) {
      cat(" ", name, "did not finish\n")
      return(NULL)
    }
    result$index <- adjusted_rand(result$labels, truth)
    found <- length(unique(result$labels))
    print_line(name, result, sprintf("index %.3f, %d clusters", result$index, found))
    if (!is.null(result[["note"]])) cat("   ", result[["note"]], "\n")
    result
  }
  passes <- function(threads) {
    ours <- scored("clustrust", threads)
    if (is.null(ours)) {
      return(FALSE)
    }
    if (!is.null(workload$most_mb)) {
      verdict <- if (isTRUE(ours$peak_mb > workload$most_mb)) "OVER" else "within"
      cat("    memory:", verdict, "the goal of", workload$most_mb, "MB\n")
    }
    goal <- if (threads == 2) workload$goal
    all(vapply(peers, function(peer) print_ratio(ours, scored(peer, threads), goal), TRUE))
  }
  all(vapply(threads, passes, TRUE))
}

#' Prints the ratio of the times, and returns `FALSE` if it does not count
#' @param ours,theirs Measurements with an `index`. `theirs` is `NULL` if the peer failed.
#' @param goal Number or `NULL`.
print_ratio <- function(ours, theirs, goal) {
  if (is.null(theirs)) {
    return(TRUE)
  }
  ratio <- theirs$seconds / ours$seconds
  counts <- ours$index >= theirs$index - index_allowance
  verdict <- if (!counts) {
    sprintf(" DOES NOT COUNT: our index is %.3f under the peer's", theirs$index - ours$index)
  } else if (!is.null(goal)) {
    sprintf(", which %s the goal of %gx", if (ratio >= goal) "meets" else "MISSES", goal)
  }
  cat(sprintf("    %.2fx", ratio), verdict, "\n", sep = "")
  counts
}
