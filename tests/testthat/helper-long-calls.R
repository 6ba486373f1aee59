# Calls that run for minutes on many rows `X`, with weights `W`, if nothing stops them.
long_calls <- alist(
  weights = sparse_weights(cbind(X, sin(X), cos(X), sin(2 * X), cos(2 * X)), 5, 1),
  adaptive = adaptive_weights(cbind(X, sin(X), cos(X), sin(2 * X)), 50, approximate = FALSE),
  find = find_clusters(cbind(X, sin(X), cos(X), sin(2 * X)), min_size = 5, neighbours = 50),
  path = convex_clusterpath(X, W, seq(0, 1e4, length.out = 1e6), save_clusterpath = FALSE),
  search = convex_clustering(X, W, 1, 50),
  carp = CARP(X, t = 1 + 1e-6),
  cbass = CBASS(X, t = 1 + 1e-6),
  grid = convex_clustering(X, lambda_grid = seq(1, 1000, length.out = 3e7 / length(X))),
  propagation = apcluster(negDistMat(r = 2), X, maxits = 1e6, convits = 1e6, includeSim = FALSE),
  estimator = affinity_propagation(X, max_iter = 1e6, convergence_iter = 1e6, partitions = 2),
  leveraged = apclusterL(negDistMat(r = 2), X, frac = 500 / nrow(X), sweeps = 1e6),
  range = preferenceRange(negDistMat(X[1:4000, ], r = 2), exact = TRUE),
  agglomeration = aggExCluster(negDistMat(r = 2), X[1:4000, ]),
  medians = kmedians(X, 50, nstart = 1e5)
)

# Starts a session that holds the data of `long_calls`.
session_with_rows <- function(n) {
  session <- callr::r_session$new()
  session$run(function(n) {
    library(clustrust)
    set.seed(1)
    X <- matrix(stats::rnorm(4 * n), n)
    list2env(list(X = X, W = sparse_weights(X, 5, 1)), globalenv())
    NULL
  }, list(n))
  session
}

# The seconds from Ctrl-C, sent `after` seconds into `call`, until the call has stopped. It is `NA`
# if the call ended in any other way.
seconds_to_stop <- function(session, call, after) {
  started <- withr::local_tempfile()
  session$call(function(call, started) {
    tryCatch(interrupt = function(signal) Sys.time(), {
      file.create(started)
      repeat suppressMessages(suppressWarnings(eval(call, globalenv())))
    })
  }, list(call, started))
  while (!file.exists(started) && session$is_alive()) Sys.sleep(0.01)
  Sys.sleep(after)
  sent <- Sys.time()
  session$interrupt()
  stopped <- if (session$poll_process(120000) == "ready") session$read()$result
  if (inherits(stopped, "POSIXct")) as.numeric(stopped - sent, units = "secs") else NA
}
