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
