test_that("results are identical on any number of threads", {
  X <- make_blobs(4000, 12)
  fit_on <- function(threads) {
    withr::local_options(clustrust.threads = threads)
    W <- sparse_weights(X, 3, 1, connection_type = "MST")
    list(W, convex_clusterpath(X, W, c(10, 1000))[c("info", "merge", "coordinates")])
  }
  expect_identical(fit_on(2), fit_on(1))
  expect_identical(fit_on(7), fit_on(1))
})

test_that("a bad thread count is refused, and R's checks get at most two", {
  withr::local_options(clustrust.threads = 0)
  expect_refusal(sparse_weights(moons, 3, 1), "clustrust.threads")
  withr::local_options(clustrust.threads = 8)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_identical(thread_count(), 2L)
})

test_that("every set of instructions gives the same clusters", {
  skip_if(length(rust_available_instructions()) == 1, "This processor has only one set")
  fit_with <- function(instructions, X) {
    withr::local_options(clustrust.instructions = instructions)
    fits <- list(
      clusters(find_clusters(X)),
      clusters(convex_clusterpath(X, sparse_weights(X, 5, 1)), 3),
      clusters(quiet_carp(X), 3),
      clusters(affinity_propagation(X, seed = 1)),
      clusters(kmedians(X, 3, seed = 1))
    )
    expect_identical(choose_instructions(), instructions)
    fits
  }
  for (columns in c(2, 7, 36)) {
    X <- make_blobs(300, columns)
    fits <- lapply(rust_available_instructions(), fit_with, X)
    expect_length(unique(fits), 1)
  }
})

test_that("the option for instructions comes before the variable, and both are checked", {
  withr::local_options(clustrust.instructions = NULL)
  withr::local_envvar(CLUSTRUST_INSTRUCTIONS = NA)
  widest <- rev(rust_available_instructions())[1]
  expect_identical(choose_instructions(), widest)
  withr::local_envvar(CLUSTRUST_INSTRUCTIONS = "Portable")
  expect_identical(choose_instructions(), "portable")
  withr::local_envvar(CLUSTRUST_INSTRUCTIONS = "sse")
  expect_refusal(find_clusters(moons), "CLUSTRUST_INSTRUCTIONS")
  withr::local_options(clustrust.instructions = "auto")
  expect_identical(choose_instructions(), widest)
  withr::local_options(clustrust.instructions = 2)
  expect_refusal(find_clusters(moons), "clustrust.instructions")
})

test_that("instructions that the processor lacks are refused", {
  withr::local_options(clustrust.instructions = "avx2")
  expect_refusal(choose_instructions(available = "portable"), "this processor lacks")
})

test_that("a forked child can use threads after its parent has", {
  skip_on_os("windows")
  # This also skips it under qemu-user, which fails an assertion of its own on a fork's new thread.
  skip_on_cran()
  X <- make_blobs(3000, 3)
  work <- function() {
    exemplars <- affinity_propagation(X[1:600, ], seed = 1)
    list(sparse_weights(X, 5, 1), quiet_carp(X)$path, exemplars@idx, kmedians(X, 3, seed = 1)$size)
  }
  parent <- work()
  child <- parallel::mcparallel(work())
  withr::defer(tools::pskill(child$pid, tools::SIGKILL))
  expect_identical(parallel::mccollect(child, wait = FALSE, timeout = 60)[[1]], parent)
})

test_that("Ctrl-C stops every long call, and leaves R usable", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_ctrl_c_is_ignored()
  session <- session_with_rows(5000)
  withr::defer(session$kill())
  # How soon they stop depends on the machine, so bench/interrupts.R measures that.
  for (name in names(long_calls)) {
    expect_true(stops_in_native_code(session, long_calls[[name]]), label = name)
  }
  expect_identical(session$run(function() sum(kmedians(iris, 3)$size)), 150L)
})

test_that("a time limit comes out as R's own error", {
  X <- make_blobs(3000, 20)
  W <- sparse_weights(X, 5, 1)
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    convex_clustering(X, W, 1, max_iter_phase_1 = 2e9, factor = 1e-6, max_iter_conv = 1e9)
  }, "time limit")
})

test_that("interactive runs report progress, and leave no bar behind", {
  withr::local_options(rlang_interactive = TRUE, cli.progress_show_after = 1000)
  open_bars <- function(session) {
    session$report(0.5, character())
    list(status = "ok", value = cli::cli_progress_num())
  }
  before <- cli::cli_progress_num()
  expect_equal(run_native(open_bars, task = "Testing", cells = 1), before + 1)
  expect_equal(cli::cli_progress_num(), before)
})

test_that("the bar names the stage, and starts again with the next", {
  withr::local_options(
    rlang_interactive = TRUE, cli.progress_show_after = 0, cli.progress_handlers_only = "cli"
  )
  in_stages <- function(session) {
    for (step in list(list(0.5, ""), list(1, "Searching"), list(0.25, "Fusing"))) {
      session$report(step[[1]], character(), step[[2]])
      cli::cli_progress_update(0, id = environment(session$report)$bar, force = TRUE)
    }
    list(status = "ok", value = NULL)
  }
  shown <- capture_messages(run_native(in_stages, task = "Testing", cells = 1))
  shown <- cli::ansi_strip(paste(shown, collapse = ""))
  expect_match(shown, "Testing.*50% [|].*100% [|] Searching.*25% [|] Fusing")
})

test_that("a native fault is a classed error", {
  reply <- rust_gaussian_weights(moons, list(), list())
  expect_error(unwrap_reply(reply), "`k` was not passed", class = "clustrust_error_internal")
})
