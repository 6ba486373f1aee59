kmedians_workloads <- list(
  K1 = list(
    title = "One iteration on blobs, 1,000,000 x 10, with k = 10, against Lloyd's k-means",
    peers = "stats", data = function() blobs(1e6, 10),
    compare = function(ours, peer) list(same = TRUE, note = "not compared: the methods differ"),
    # Both start at the first rows and stop after 30 iterations. The set-up counts too.
    run = function(X) {
      fit <- if (exists("kmedians")) {
        function() kmedians(X, 10, init = "first_k", max_iter = 30, tol = 0)$iter
      } else {
        function() min(30, kmeans(X, X[1:10, ], 30, algorithm = "Lloyd")$iter)
      }
      seconds <- system.time(iterations <- suppressWarnings(fit()))[["elapsed"]]
      list(seconds = seconds / iterations)
    }
  )
)
