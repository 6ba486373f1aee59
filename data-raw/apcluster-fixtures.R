# Records results of the apcluster package, with what it prints and returns for them, as a test
# fixture. Both packages define the same classes, so clustrust must not be loaded here.
X <- scale(USArrests)[1:16, ]
s <- apcluster::negDistMat(X, r = 2)
fit <- apcluster::apcluster(s, details = TRUE, includeSim = TRUE, nonoise = TRUE)
tree <- apcluster::aggExCluster(s)
results <- list(
  fit = fit,
  unnamed = apcluster::apcluster(unname(s), p = -(1:16), nonoise = TRUE),
  leveraged = apcluster::apclusterL(apcluster::negDistMat(r = 2), X, 0.3, sweeps = 2, seed = 1),
  empty = suppressWarnings(apcluster::apcluster(s, p = -1000, maxits = 2, nonoise = TRUE)),
  flat = apcluster::cutree(fit),
  tree = tree,
  merged = apcluster::aggExCluster(s, fit)
)
fixture <- list(
  results = results,
  printed = lapply(results, function(result) capture.output(methods::show(result))),
  labels = lapply(c(names = "names", enum = "enum"), apcluster::labels, object = fit),
  hclust = apcluster::as.hclust(tree, base = 0.1)
)
saveRDS(fixture, "tests/testthat/fixtures/apcluster-1.4.10.rds", compress = "xz")
