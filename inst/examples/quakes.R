# Clusters 1,000 earthquakes near Fiji, and saves the plots in the folder given as an argument.
library(clustrust)

folder <- c(commandArgs(trailingOnly = TRUE), tempdir())[1]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

#' Draws a plot into a PNG file
#' @param name String: the name of the file.
#' @param drawing Code that draws the plot.
#' @param height,res Numbers: its pixels, and those in an inch.
save_png <- function(name, drawing, height = 1200, res = 200) {
  file <- file.path(folder, name)
  png(file, width = 1600, height = height, res = res)
  on.exit(dev.off())
  force(drawing)
  cat("Saved", file, "\n")
}

found <- find_clusters(quakes)
print(found)
cat("\nThe stability and the median earthquake of each cluster:\n")
table <- merge(tidy(found)[c("cluster", "stability")], summary(found)$centres)
print(table, digits = 3, row.names = FALSE)
cat("\n")
save_png("clusters.png", height = 700, res = 140, {
  par(mfrow = c(1, 2), mar = c(5, 4.5, 2.5, 1))
  plot(found)
  plot(found, type = "profile", main = "What sets each apart")
})

cat("\nThe other methods, on longitude, latitude and depth:\n\n")
X <- scale(quakes[, c("long", "lat", "depth")])
fit <- convex_clusterpath(X, sparse_weights(X, k = 10, phi = 2, connection_type = "MST"))
print(summary(fit))
cat("\n")
cluster <- clusters(fit, 5)
save_png("clusterpath.png", plot(fit, col = cluster, main = "Earthquakes near Fiji: clusterpath"))
save_png(
  "dendrogram.png",
  plot(fit, col = cluster, type = "dendrogram", main = "Earthquakes near Fiji: dendrogram")
)

carp <- CARP(X, status = FALSE)
cat("\n")
print(carp)
save_png("carp.png", print(plot(carp, type = "path", k = 5)))

propagated <- affinity_propagation(X, quantile = 0, seed = 1)
cat("\n")
print(summary(propagated))
cat("\n")
save_png(
  "exemplars.png",
  plot(propagated, quakes[, c("long", "lat")], main = "Earthquakes near Fiji: exemplars")
)
