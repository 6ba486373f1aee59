# Evaluates `code` with apcluster attached, in its own process: both packages define `APResult`.
with_apcluster <- function(code, ...) {
  testthat::skip_if_not_installed("callr")
  testthat::skip_if(!nzchar(system.file(package = "apcluster")), "apcluster is not installed")
  evaluate <- function(code, values) {
    loadNamespace("Matrix")
    attachNamespace("apcluster")
    suppressWarnings(eval(code, values))
  }
  callr::r(evaluate, list(code, list(...)))
}

# A directed graph in which each row points to its hub, and each hub to nothing.
hub_graph <- function(hub_of) {
  s <- matrix(0, length(hub_of), length(hub_of))
  s[cbind(seq_along(hub_of), hub_of)] <- 1
  `diag<-`(s, 0)
}

# Arguments that `affinity_propagation()` and scikit-learn's `AffinityPropagation` both take. The
# data has no tied distances, since the two break ties with different noise.
sklearn_cases <- function() {
  states <- scale(USArrests)[, ]
  provinces <- scale(swiss)[, ]
  # Each column has its own offset, so that the matrix differs from its transpose.
  lopsided <- sweep(-as.matrix(dist(states)), 2, seq(0, 1, length.out = 50))
  list(
    defaults = list(x = states),
    damping = list(x = states, damping = 0.9),
    preference = list(x = states, preference = -40, damping = 0.7),
    preference_by_row = list(x = provinces, preference = -seq(5, 51), damping = 0.8),
    patience = list(x = provinces, convergence_iter = 50, max_iter = 500),
    unscaled = list(x = as.matrix(LifeCycleSavings), damping = 0.75),
    precomputed = list(x = -as.matrix(dist(provinces, "manhattan")), affinity = "precomputed"),
    asymmetric = list(x = lopsided, affinity = "precomputed", preference = -4, damping = 0.8)
  )
}
