# The methods whose cost should grow in proportion to the rows, columns or clusters. See growth.R.

# The first size is a run on 100 rows, which shows what R and the packages take by themselves.
growth_sizes <- list(
  rows = c(100, 1e4, 1e5, 1e6), columns = c(1, 10, 100, 1000), clusters = c(1, 10, 100, 1000)
)

#' Blobs of 50,000 rows, or of 100 at the first size
#' @param columns,clusters Numbers, one of which is a size.
growth_blobs <- function(columns = 20, clusters = 10) {
  blobs(if (min(columns, clusters) == 1) 100 else 50000, columns, clusters)
}

#' Exemplars in parts of 2,500 rows
#' @param X Numeric matrix.
#' @param ... Passed to `affinity_propagation()`.
in_parts <- function(X, ...) {
  affinity_propagation(X, partitions = max(2, nrow(X) / 2500), seed = 1, ...)
}

#' The seconds that one more iteration takes, so that the set-up does not count
#' @param fit Function of a number of iterations, which returns how many it ran.
#' @param few,many Numbers of iterations.
per_iteration <- function(fit, few, many) {
  timed <- function(iterations) {
    seconds <- system.time(done <- suppressMessages(suppressWarnings(fit(iterations))))
    c(seconds[["elapsed"]], done)
  }
  more <- -timed(few) + timed(many)
  list(seconds = more[1] / max(1, more[2]))
}

# Each has a `title`, `data(n)` and `fit`. With `iterations`, one iteration is timed, and
# `fit(data, iterations)` returns how many it ran. Without, the whole of `fit(data)` is timed.
# `n` counts the rows, or else what `along` names.
growth_methods <- list(
  find2 = list(
    title = "find_clusters(), 2 columns", data = moons,
    fit = function(X) find_clusters(X, seed = 1)
  ),
  find50 = list(
    title = "find_clusters(), 50 columns", data = function(n) blobs(n, 50),
    fit = function(X) find_clusters(X, seed = 1)
  ),
  findcolumns = list(
    title = "find_clusters(), by columns", along = "columns",
    data = function(n) growth_blobs(columns = n), fit = function(X) find_clusters(X, seed = 1)
  ),
  findclusters = list(
    title = "find_clusters(), by clusters", along = "clusters",
    data = function(n) growth_blobs(clusters = n), fit = function(X) find_clusters(X, seed = 1)
  ),
  parts = list(title = "Exemplars in partitions", data = function(n) blobs(n, 10), fit = in_parts),
  partscolumns = list(
    title = "Exemplars in partitions, by columns", along = "columns",
    data = function(n) growth_blobs(columns = n), fit = in_parts
  ),
  partsclusters = list(
    title = "Exemplars in partitions, by clusters", along = "clusters",
    data = function(n) list(X = growth_blobs(clusters = n), count = n),
    fit = function(data) in_parts(data$X, n_clusters = data$count)
  ),
  ccmm = list(
    title = "CCMM", iterations = c(5, 205),
    data = function(n) list(X = moons(n), W = sparse_weights(moons(n), 15, 2, connected = FALSE)),
    # With no fusion and no tolerance, every iteration is over the whole graph.
    fit = function(data, iterations) {
      fit <- convex_clusterpath(
        data$X, data$W, rep(10, iterations) + seq_len(iterations),
        tau = 1e-12, max_iter_conv = 1, save_clusterpath = FALSE
      )
      sum(fit$info$iterations)
    }
  ),
  carp = list(
    title = "CARP", iterations = c(60, 160), data = moons,
    fit = function(X, iterations) {
      # The path is cut short on purpose, which contradicts the other options.
      suppressWarnings(clustRviz_options(max_iter = iterations))
      length(CARP(X)$path$gamma)
    }
  ),
  ap = list(
    title = "Sparse affinity propagation",
    iterations = c(20, 120), data = function(n) neighbour_similarities(blobs(n, 2)),
    fit = function(s, iterations) {
      apcluster(s, q = 0, maxits = iterations, convits = iterations, seed = 1)@it
    }
  ),
  kmedians = list(
    title = "K-medians", iterations = c(2, 42), data = function(n) blobs(n, 10),
    fit = function(X, iterations) {
      kmedians(X, 20, init = "first_k", max_iter = iterations, tol = 0)$iter
    }
  )
)

#' A workload that times one method at one size
#' @param method String: a name of `growth_methods`.
#' @param n Number of rows, columns or clusters.
#' @param along String: which of those.
growth_workload <- function(method, n, along) {
  how <- growth_methods[[method]]
  list(
    title = paste(how$title, "on", n, along), on_request = TRUE,
    data = function() how$data(n),
    run = function(data) {
      if (is.null(how$iterations)) {
        return(list(seconds = system.time(how$fit(data))[["elapsed"]]))
      }
      per_iteration(function(count) how$fit(data, count), how$iterations[1], how$iterations[2])
    }
  )
}

growth_rows <- do.call(rbind, lapply(names(growth_methods), function(method) {
  along <- c(growth_methods[[method]]$along, "rows")[1]
  sizes <- growth_sizes[[along]]
  data.frame(method = method, along = along, n = sizes, is_base = sizes == sizes[1])
}))
growth_rows$row <- paste0("G-", growth_rows$method, "-1e", log10(growth_rows$n))
growth_workloads <- stats::setNames(
  Map(growth_workload, growth_rows$method, growth_rows$n, growth_rows$along), growth_rows$row
)
