# Clusters the demo's data and some real sets by each method.
# Usage: labels.R FILE    saves the labels if the file is new, and else compares with those in it
suppressMessages(library(clustrust))
file <- commandArgs(trailingOnly = TRUE)
places <- scale(quakes[c("long", "lat", "depth")])
sets <- list(
  quakes = quakes, iris = iris, faithful = faithful, airquality = airquality, swiss = swiss,
  words = presidential_speech, stocks = diff(log(unclass(EuStockMarkets))), distances = eurodist,
  diamonds = ggplot2::diamonds[seq(1, 53940, 10), ], cars = ggplot2::mpg
)
labels <- suppressMessages(c(
  lapply(sets, function(x) clusters(find_clusters(x))),
  list(
    convex = clusters(convex_clusterpath(places, sparse_weights(places, 10, 2)), 5),
    carp = clusters(CARP(places), 5), kmedians = clusters(kmedians(places, 5, seed = 1)),
    affinity = clusters(affinity_propagation(places, quantile = 0, seed = 1))
  )
))
if (file.exists(file)) {
  differences <- mapply(function(ours, theirs) sum(ours != theirs), labels, readRDS(file))
  cat("Rows with another label than on the other processor:\n")
  print(differences)
  quit(status = as.integer(any(differences > 0)))
}
saveRDS(labels, file)
