# Measures how soon Ctrl-C stops each long call, at several moments of it. It fails over one second.
# Usage: Rscript bench/interrupts.R [ROWS] [CALL ...]    A call is a name, or the start of several.
source("tests/testthat/helper-long-calls.R")

# These end by themselves. Each is timed once, and then stopped at moments all along that time, so
# that every stage is tried. `data` makes the input `Y` for `n` rows.
staged_calls <- list(
  find_narrow = alist(data = moons(n), call = find_clusters(Y)),
  find_blobs = alist(data = blobs(n, 20), call = find_clusters(Y)),
  find_wide = alist(data = blobs(n %/% 10, 784), call = find_clusters(Y, distance = "cosine")),
  find_sparse = alist(
    data = abs(Matrix::rsparsematrix(n %/% 10, 5000, 0.01)),
    call = find_clusters(Y, distance = "cosine")
  ),
  exemplars = alist(
    data = blobs(n, 10), call = affinity_propagation(Y, partitions = nrow(Y) %/% 2500)
  ),
  tiles = alist(data = blobs(n %/% 20, 2), call = affinity_propagation(Y)),
  find_predict = alist(
    data = list(fit = find_clusters(blobs(n, 20)), rows = blobs(n, 20) + 0.1),
    call = predict(Y$fit, Y$rows)
  )
)

#' Makes the data of a staged call in the session, and returns the seconds that the call takes
#' @param session A callr session.
#' @param staged List of `data` and `call`.
#' @param n Number of rows.
prepare_and_time <- function(session, staged, n) {
  session$run(function(staged, n) {
    source("bench/data.R")
    set.seed(1)
    assign("Y", eval(staged$data, list(n = n), globalenv()), globalenv())
    system.time(eval(staged$call, globalenv()))[["elapsed"]]
  }, list(staged, n))
}

arguments <- commandArgs(trailingOnly = TRUE)
is_number <- !is.na(suppressWarnings(as.numeric(arguments)))
n <- as.numeric(c(arguments[is_number], 2e5)[1])
asked <- arguments[!is_number]
known <- c(names(long_calls), names(staged_calls))
chosen <- Filter(function(name) length(asked) == 0 || any(startsWith(name, asked)), known)
if (length(chosen) == 0) stop("No such call. There are: ", toString(known), call. = FALSE)

session <- session_with_rows(n)
longest_wait <- function(name) {
  staged <- staged_calls[[name]]
  if (is.null(staged)) {
    call <- long_calls[[name]]
    moments <- c(0.3, 1, 2, 4)
  } else {
    call <- staged$call
    moments <- prepare_and_time(session, staged, n) * c(0.01, 0.05, seq(0.15, 0.9, 0.15), 0.98)
  }
  waits <- vapply(moments, seconds_to_stop, 0, session = session, call = call)
  cat(sprintf("%-14s", name), toString(sprintf("%.2f s at %.1f", waits, moments)), "\n")
  max(waits)
}
quit(status = as.integer(!isTRUE(all(vapply(chosen, longest_wait, 0) <= 1))))
