# Scores find_clusters() on labelled data, beside HDBSCAN, Leiden, k-means and Ward.
# Usage: Rscript bench/quality.R [FOLDER]    Without a folder, the data comes from R packages.
source("bench/workloads.R")
source("bench/quality-data.R")
library(clustrust)

# Ward and dbscan's HDBSCAN hold every distance, so they are not run on more rows than this.
most_paired_rows <- 15000

# Each method takes the data and gives a function from the true count to labels, or `NULL` to pass.
# One that finds the count never reads it.
whatever_the_count <- function(labels) function(k) labels

finding <- list(
  clustrust = function(x) whatever_the_count(clusters(find_clusters(x))),
  # Its noise counts as one cluster.
  HDBSCAN = function(x) {
    if (nrow(x) <= most_paired_rows) whatever_the_count(dbscan::hdbscan(x, 15)$cluster)
  },
  Leiden = function(x) {
    search <- if (ncol(x) > 20 && nrow(x) <= most_paired_rows) "dist" else "kdtree"
    near <- dbscan::kNN(x, 15, search = search)$id
    graph <- igraph::simplify(igraph::graph_from_edgelist(cbind(c(row(near)), c(near)), FALSE))
    whatever_the_count(igraph::cluster_leiden(graph, "modularity")$membership)
  }
)

told <- list(
  clustrust = function(x) function(k) clusters(find_clusters(x, n_clusters = k)),
  "k-means" = function(x) function(k) suppressWarnings(kmeans(x, k, 100, nstart = 10))$cluster,
  Ward = function(x) {
    if (nrow(x) <= most_paired_rows) {
      tree <- hclust(dist(x), "ward.D2")
      function(k) stats::cutree(tree, k)
    }
  }
)

#' A method's adjusted Rand index against the reference that suits it best, without the noise rows
#' @param method Function: an element of `finding` or `told`.
#' @param set List from `labelled_set()`.
#' @return Number, or `NA` if the method passed.
best_score <- function(method, set) {
  set.seed(1)
  label <- method(set$x)
  if (is.null(label)) {
    return(NA_real_)
  }
  scores <- vapply(set$references, function(truth) {
    kept <- truth != 0
    adjusted_rand(label(length(unique(truth[kept])))[kept], truth[kept])
  }, 0)
  # The index is 0 / 0 where both sides have one cluster, and so agree.
  max(replace(scores, is.nan(scores), 1))
}

#' Prints one line of the table
#' @param name String.
#' @param cells Character, or scores.
print_cells <- function(name, cells) {
  if (is.numeric(cells)) {
    cells <- ifelse(is.na(cells), "-", sprintf("%.3f", cells))
  }
  cat(formatC(name, width = -name_width), formatC(cells, width = 10), "\n", sep = "")
}

folder <- commandArgs(trailingOnly = TRUE)
sets <- if (length(folder) > 0) folder_sets(folder[1]) else package_sets
methods <- c(finding, told)
name_width <- max(nchar(names(sets)), 28)

cat("Adjusted Rand index: 1 is the reference's partition, and 0 is chance.\n\n")
print_cells("Count", rep(c("found", "given"), c(length(finding), length(told))))
print_cells("", names(methods))
scores <- t(vapply(names(sets), function(name) {
  row <- vapply(methods, best_score, 0, set = sets[[name]]())
  print_cells(name, row)
  row
}, numeric(length(methods))))

is_real <- grepl("(^|/)(real|uci)/", names(sets))
is_shared <- complete.cases(scores)
folders <- split(seq_along(sets), paste("in", dirname(names(sets))))
means <- c(list(sets = TRUE, "real sets" = is_real, "sets that all ran" = is_shared), folders)
cat("\n")
for (kind in names(means)) {
  part <- scores[means[[kind]], , drop = FALSE]
  if (kind == "sets" || nrow(part) %in% seq_len(nrow(scores) - 1)) {
    print_cells(paste0("Mean of ", nrow(part), " ", kind), colMeans(part))
  }
}
if (!all(is_shared)) {
  cat("A dash marks a method that was not run, on over", most_paired_rows, "rows.\n")
}
