# What is computed on request from a fit of find_clusters(). A peer that is an R package runs the
# workload's `peer_run()`.

#' A workload that times `cluster_map()` from a fit, and UMAP from its neighbours
#' @param title String.
#' @param data Function that gives labelled data.
#' @param absence Function that says how to get the data, if it is missing.
map_workload <- function(title, data, absence) {
  list(
    title = title, data = data, absence = absence, peers = c("uwot", "umap-learn"),
    run = function(data) {
      fit <- find_clusters(data$x)
      seconds <- system.time(map <- cluster_map(fit))[["elapsed"]]
      list(seconds = seconds, map = map, truth = data$truth)
    },
    peer_run = function(data) {
      near <- uwot::umap(data$x, n_epochs = 0, init = "random", ret_nn = TRUE)$nn$euclidean
      time <- system.time(
        map <- uwot::umap(NULL, nn_method = near, n_threads = 2, n_sgd_threads = 2)
      )
      list(seconds = time[["elapsed"]], map = map)
    },
    compare = function(ours, peer) {
      shares <- vapply(list(ours$map, peer$map), same_label_share, 0, ours$truth)
      note <- sprintf("%.3f of neighbours share a label, against %.3f", shares[1], shares[2])
      list(same = shares[1] >= shares[2] - 0.03, note = note)
    }
  )
}

#' The share of each row's ten nearest in a map that have its label
#' @param map Matrix.
#' @param truth Vector, by row.
same_label_share <- function(map, truth) {
  mean(truth[dbscan::kNN(map, 10)$id] == truth)
}

#' A sparse matrix of cells by genes with 5% of its entries stored, and a fit of ten types
#' @param on_side Flag: give genes by cells?
counts_with_fit <- function(on_side) {
  cells <- 100000L
  genes <- 20000L
  fit <- find_clusters(blobs(cells, 2))
  shape <- if (on_side) c(genes, cells) else c(cells, genes)
  each <- shape[1] %/% 20L
  # Each line has one entry in every run of 20 places.
  places <- 20L * (seq_len(each) - 1L) + sample.int(20L, each * shape[2], TRUE) - 1L
  counts <- methods::new(
    methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
    i = places, p = each * (0:shape[2]), x = log1p(1 + stats::rpois(length(places), 1)), Dim = shape
  )
  list(fit = fit, counts = counts)
}

#' Times the markers, with a `note` on one pass over the entries
#' @param data List from `counts_with_fit()`.
run_markers <- function(data) {
  pass <- system.time(sum(data$counts@x))[["elapsed"]]
  seconds <- system.time(summary(data$fit, data = data$counts))[["elapsed"]]
  list(seconds = seconds, note = sprintf("%.1f times one sum of the entries", seconds / pass))
}

report_workloads <- list(
  D1 = map_workload("The map of sentence embeddings", embeddings, embeddings_absence),
  D2 = map_workload(
    "The map of Fashion-MNIST, 70,000 x 50 principal components",
    function() principal_components(fashion(), 50), fashion_absence
  ),
  D3 = list(
    title = "Stability, Fashion-MNIST, 3,000 x 50 principal components; 100 bootstrap samples",
    data = function() principal_components(fashion(3000), 50)$x,
    absence = fashion_absence, peers = "fpc",
    run = function(X) {
      fit <- find_clusters(X)
      seconds <- system.time(table <- tidy(fit))[["elapsed"]]
      list(seconds = seconds, stability = table$stability)
    },
    peer_run = function(X) {
      method <- clustrust::clusterboot_method()
      resample <- function() fpc::clusterboot(X, clustermethod = method, count = FALSE, seed = 1)
      time <- system.time(boot <- resample())
      list(seconds = time[["elapsed"]], stability = boot$bootmean)
    },
    compare = function(ours, peer) {
      rho <- stats::cor(ours$stability, peer$stability, method = "spearman")
      gap <- mean(abs(ours$stability - peer$stability))
      note <- sprintf("rank correlation %.2f, mean difference %.3f", rho, gap)
      list(same = rho > 0.8, note = note)
    }
  ),
  D4 = list(
    title = "Markers, 100,000 cells x 20,000 genes, 100 million entries",
    data = function() counts_with_fit(FALSE), run = run_markers
  ),
  D5 = list(
    title = "The same, as genes x cells", data = function() counts_with_fit(TRUE), run = run_markers
  )
)
