# Jobs that take minutes, so each runs only when it is named.

#' A workload that runs `affinity_propagation()` on LetterRecognition
#' @param title String.
#' @param memory_limit String or `NULL`: the argument of that name.
letter_workload <- function(title, memory_limit) {
  list(
    title = title, on_request = TRUE, data = function() mlbench_matrix("LetterRecognition"),
    run = function(X) ap_measurement(affinity_propagation(X, memory_limit = memory_limit, seed = 1))
  )
}

large_workloads <- list(
  L2a = letter_workload("LetterRecognition, 20,000 x 16, exact, in memory", NULL),
  L2b = letter_workload("The same with a limit of 16 MB, which makes it spill", "16MB")
)
