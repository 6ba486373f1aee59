# Calls that run for minutes on many rows `X`, with weights `W`, if nothing stops them.
long_calls <- alist(
  weights = sparse_weights(cbind(X, sin(X), cos(X), sin(2 * X), cos(2 * X)), 5, 1),
  adaptive = adaptive_weights(cbind(X, sin(X), cos(X), sin(2 * X)), 50, approximate = FALSE),
  find = find_clusters(cbind(X, sin(X), cos(X), sin(2 * X)), min_size = 5, neighbours = 50),
  stability = tidy(find_clusters(X[1:5000, ]), resamples = 1000),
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

# The milliseconds after which a session counts as hung. A busy machine does not come near it.
patience <- 300000

# A shell starts its background jobs with Ctrl-C ignored. R 4.6 leaves it so, in its children too.
skip_if_ctrl_c_is_ignored <- function() {
  if (.Platform$OS.type == "unix") {
    arrives <- tryCatch(interrupt = function(signal) TRUE, {
      tools::pskill(Sys.getpid(), tools::SIGINT)
      # R looks for a signal every so many steps.
      for (step in seq_len(1e6)) NULL
      FALSE
    })
    testthat::skip_if_not(arrives, "this process ignores Ctrl-C")
  }
}

# Starts a session that holds the data of `long_calls`.
session_with_rows <- function(n) {
  session <- callr::r_session$new(wait_timeout = patience)
  session$run(function(n) {
    library(clustrust)
    set.seed(1)
    X <- matrix(stats::rnorm(4 * n), n)
    list2env(list(X = X, W = sparse_weights(X, 5, 1)), globalenv())
    NULL
  }, list(n))
  session
}

# Runs `call` again and again in `session`, and sends Ctrl-C once `wait()` returns. The result is
# the seconds until the call stopped, or `NA` if it ended in any other way.
interrupt_call <- function(session, call, wait) {
  started <- withr::local_tempfile()
  session$call(function(call, started) {
    tryCatch(interrupt = function(signal) Sys.time(), {
      file.create(started)
      repeat suppressMessages(suppressWarnings(eval(call, globalenv())))
    })
  }, list(call, started))
  wait_for_file(session, started)
  wait()
  sent <- Sys.time()
  session$interrupt()
  stopped <- if (session$poll_process(patience) == "ready") session$read()$result
  if (inherits(stopped, "POSIXct")) as.numeric(stopped - sent, units = "secs") else NA
}

# Returns when `file` exists, or when the session's call has ended without making it.
wait_for_file <- function(session, file) {
  for (attempt in seq_len(patience / 10)) {
    if (file.exists(file) || session$poll_process(10) == "ready") return(invisible())
  }
  stop("The session never made ", file)
}

# The seconds that `call` takes to stop, if Ctrl-C comes `after` seconds into it.
seconds_to_stop <- function(session, call, after) {
  interrupt_call(session, call, function() Sys.sleep(after))
}

# Does Ctrl-C stop `call` once its native work is under way? It is under way when native code has
# been entered, or has polled R, a dozen times in all: by then the short first steps are over.
stops_in_native_code <- function(session, call) {
  under_way <- withr::local_tempfile()
  session$run(function(under_way) {
    events <- 0
    count_event <- function() if ((events <<- events + 1) == 12) file.create(under_way)
    watched <- function(native) {
      force(native)
      function(..., session) {
        report <- session$report
        session$report <- function(...) {
          count_event()
          report(...)
        }
        count_event()
        native(..., session = session)
      }
    }
    swap <- bquote(native <- .(watched)(native))
    trace("run_native", swap, print = FALSE, where = asNamespace("clustrust"))
    NULL
  }, list(under_way))
  seconds <- interrupt_call(session, call, function() wait_for_file(session, under_way))
  file.exists(under_way) && !is.na(seconds)
}
