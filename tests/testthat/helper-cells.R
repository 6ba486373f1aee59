# Seurat and Bioconductor add many S4 generics, which the other tests should not see.
with_cells <- function(packages, code) {
  testthat::skip_if_not_installed("callr")
  for (name in packages) testthat::skip_if(system.file(package = name) == "", paste("no", name))
  callr::r(args = list(substitute(code)), function(code) {
    library(clustrust)
    set.seed(1)
    type <- stats::setNames(rep(1:3, c(100, 60, 40)), paste0("cell", 1:200))
    rates <- 0.5 + 8 * (outer(1:60, type, function(gene, type) (gene - 1) %/% 10 == type - 1))
    counts <- Matrix::Matrix(array(stats::rpois(12000, rates), c(60, 200)), sparse = TRUE)
    dimnames(counts) <- list(paste0("gene", 1:60), names(type))
    scores <- stats::prcomp(t(log1p(as.matrix(counts))), rank. = 8)$x
    colnames(scores) <- paste0("PC_", 1:8)
    tools <- list(
      type = type, counts = counts, scores = scores,
      failure = function(code) tryCatch(code, clustrust_error = conditionMessage),
      block = function(found) (as.integer(sub("gene", "", found$columns$column)) + 9) %/% 10
    )
    c(eval(code, tools), list(type = type))
  })
}
