# Clusters 1,000 earthquakes near Fiji, and saves the plots in the folder given as an argument.
library(clustrust)

folder <- c(commandArgs(trailingOnly = TRUE), tempdir())[1]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

#' @param name String: the name of the file.
#' @param drawing Code that draws the plot.
save_png <- function(name, drawing) {
  file <- file.path(folder, name)
  png(file, width = 1600, height = 1200, res = 200)
  on.exit(dev.off())
  force(drawing)
  cat("Saved", file, "\n")
}

X <- scale(quakes[, c("long", "lat", "depth")])
fit <- convex_clusterpath(X, sparse_weights(X, k = 10, phi = 2, connection_type = "MST"))
print(summary(fit))

cluster <- clusters(fit, 5)
cat("\nThe median earthquake of each of five clusters:\n")
print(aggregate(quakes[, 1:4], list(cluster = cluster), median), row.names = FALSE)
cat("\n")

save_png("clusterpath.png", plot(fit, col = cluster, main = "Earthquakes near Fiji: clusterpath"))
save_png(
  "dendrogram.png",
  plot(fit, col = cluster, type = "dendrogram", main = "Earthquakes near Fiji: dendrogram")
)

carp <- CARP(X, status = FALSE)
cat("\n")
print(carp)
save_png("carp.png", print(plot(carp, type = "path", k = 5)))

exemplars <- affinity_propagation(X, quantile = 0, seed = 1)
cat("\n")
print(summary(exemplars))
cat("\n")
save_png(
  "exemplars.png",
  plot(exemplars, quakes[, c("long", "lat")], main = "Earthquakes near Fiji: exemplars")
)
