# Exemplars at the lowest cost. The methods differ, so each is judged by its cost.

#' Times a search for exemplars, and keeps its cost
#' @param code Code that gives an `APResult`.
#' @param slot String: the sum whose negation is the cost.
exemplar_measurement <- function(code, slot = "netsim") {
  result <- ap_measurement(fit <- code)
  result$cost <- -methods::slot(fit, slot)
  result$note <- sprintf("%d clusters, cost %.6g", length(fit), result$cost)
  result
}

#' The `compare` of a workload
#' @param allowance Number: the share by which our cost may be above the peer's.
compare_costs <- function(allowance) {
  function(ours, peer) {
    excess <- ours$cost / peer$cost - 1
    list(same = excess <= allowance, note = sprintf("our cost is %+.2f%%", 100 * excess))
  }
}

exemplar_workloads <- list(
  E1 = list(
    title = "40 exemplars of LetterRecognition, 20,000 x 16",
    peers = "fasterpam", data = function() mlbench_matrix("LetterRecognition") + 0,
    count = 40, compare = compare_costs(0.005),
    run = function(X) {
      fit <- function() affinity_propagation(X, n_clusters = 40, refine = TRUE, seed = 1)
      exemplar_measurement(fit(), "dpsim")
    }
  ),
  E2 = list(
    title = "Fashion-MNIST, 50,000 x 50 principal components, in 20 partitions",
    peers = "exact", absence = fashion_absence, compare = compare_costs(0.005),
    data = function() principal_components(fashion(), 50)$x[1:50000, ],
    run = function(X) exemplar_measurement(affinity_propagation(X, partitions = 20, seed = 1)),
    exact = function(X) exemplar_measurement(affinity_propagation(X, seed = 1))
  ),
  E3 = list(
    title = "Blobs, 1,000,000 x 10, in 400 partitions",
    peers = "baseline", on_request = TRUE, data = function() blobs(1e6, 10),
    compare = compare_costs(0),
    run = function(X) exemplar_measurement(affinity_propagation(X, partitions = 400, seed = 1))
  )
)
