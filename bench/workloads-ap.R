# Each R script is the same for clustrust and apcluster. scikit-learn gets the same settings.

#' Times affinity propagation, and keeps its labels
#' @param code Code that gives an `APResult`.
ap_measurement <- function(code) {
  seconds <- system.time(fit <- suppressWarnings(code))[["elapsed"]]
  note <- sprintf("%d iterations, %d clusters", fit@it, length(fit@exemplars))
  list(seconds = seconds, iterations = fit@it, labels = unname(fit@idx), note = note)
}

#' Noise decides between tied exemplars, so the labels are compared as partitions
#' @param ours,peer Lists from `ap_measurement()`.
compare_ap <- function(ours, peer) {
  agreement <- adjusted_rand(ours$labels, peer$labels)
  list(
    same = agreement > 0.97,
    note = sprintf(
      "%d and %d iterations; %d and %d clusters; Rand index %.3f", ours$iterations, peer$iterations,
      length(unique(ours$labels)), length(unique(peer$labels)), agreement
    )
  )
}

#' For runs that oscillate, where rounding decides the last state and only the work can be the same
#' @param ours,peer Lists from `ap_measurement()`.
compare_ap_work <- function(ours, peer) {
  note <- paste("only the work is compared;", compare_ap(ours, peer)$note)
  list(same = abs(ours$iterations - peer$iterations) <= 1, note = note)
}

satellite_rows <- function() mlbench_matrix("Satellite")[1:4000, ]

#' Negative squared distances between each row and its 20 nearest, as a sparse matrix
#' @param X Matrix.
neighbour_similarities <- function(X) {
  keys <- callr::r(function(X) clustrust::sparse_weights(X, 20, 0, connected = FALSE)$keys, list(X))
  values <- -rowSums((X[keys[, 1], ] - X[keys[, 2], ])^2)
  Matrix::sparseMatrix(keys[, 1], keys[, 2], x = values, repr = "T")
}

ap_workloads <- list(
  A1 = list(
    title = "Satellite, 4,000 x 36, from data",
    peers = c("apcluster", "scikit-learn"), data = satellite_rows, compare = compare_ap,
    python = c(damping = 0.9, max_iter = 1000, convergence_iter = 100),
    run = function(X) ap_measurement(apcluster(negDistMat(r = 2), X, seed = 1))
  ),
  A2 = list(
    title = "The same from a similarity matrix",
    peers = "apcluster", data = function() negDistMat(satellite_rows(), r = 2),
    compare = compare_ap,
    run = function(s) ap_measurement(apcluster(s, seed = 1))
  ),
  A3 = list(
    title = "Blobs, 2,000 x 2, at damping 0.5 for 200 iterations",
    peers = "scikit-learn", data = function() blobs(2000, 2), compare = compare_ap_work,
    python = c(damping = 0.5, max_iter = 200, convergence_iter = 200),
    run = function(X) {
      similar <- negDistMat(r = 2)
      ap_measurement(apcluster(similar, X, lam = 0.5, maxits = 200, convits = 200, seed = 1))
    }
  ),
  A4 = list(
    title = "LetterRecognition, 20,000 x 16, exact",
    data = function() mlbench_matrix("LetterRecognition"),
    run = function(X) ap_measurement(apcluster(negDistMat(r = 2), X, includeSim = FALSE, seed = 1))
  ),
  A5 = list(
    title = "Blobs, 100,000 x 2, exact",
    peers = "baseline", on_request = TRUE, data = function() blobs(1e5, 2), compare = compare_ap,
    run = function(X) ap_measurement(apcluster(negDistMat(r = 2), X, includeSim = FALSE, seed = 1))
  ),
  A6 = list(
    title = "Sparse, 20 neighbours of 20,000 blob rows, 1,000 iterations",
    peers = "apcluster", data = function() neighbour_similarities(blobs(20000, 2)),
    compare = compare_ap_work,
    run = function(s) ap_measurement(apcluster(s, q = 0, convits = 1000, seed = 1))
  )
)
