test_that("a result too large for memory is refused with its size and the alternative", {
  X <- make_blobs(20000, 2)
  W <- sparse_weights(X, 2, 1)
  error <- expect_error(convex_clusterpath(X, W, seq_len(5e6)), class = "clustrust_error_memory")
  expect_match(conditionMessage(error), "save_clusterpath = FALSE", fixed = TRUE)
  expect_error(sparse_weights(seq_len(1e6), 9e5, 1), class = "clustrust_error_memory")
})

test_that("the memory option caps a job", {
  withr::local_options(clustrust.memory = 1e5)
  expect_refusal(sparse_weights(moons, 100, 1), "but 100 kB is available")
})

test_that("a refusal for want of memory loads no package, even with data in the call", {
  skip_if_not_installed("callr")
  refusal <- callr::r(function() {
    refuse <- clustrust::sparse_weights
    options(clustrust.memory = 1)
    before <- loadedNamespaces()
    error <- tryCatch(do.call(refuse, list(matrix(sin(1:200), 100), 5, 1)), error = identity)
    list(class = class(error)[1], loaded = setdiff(loadedNamespaces(), before))
  })
  expect_identical(refusal, list(class = "clustrust_error_memory", loaded = character()))
})

test_that("a path that chose its lambdas keeps as many centroids as the budget allows", {
  whole <- arrests_path()
  withr::local_options(clustrust.memory = 2e5)
  thinned <- arrests_path()
  steps <- thinned$coordinate_steps
  expect_identical(thinned$info, whole$info)
  expect_lt(length(steps), 15)
  expect_identical(range(steps), c(1L, nrow(whole$info)))
  expect_identical(thinned$coordinates, do.call(rbind, lapply(steps, centroids_at, fit = whole)))
})

test_that("sizes are read in decimal and binary units", {
  sizes <- list("2GB", "1.5 kb", "1MiB", "3G", "100", 100L)
  expect_identical(vapply(sizes, check_bytes, 1), c(2e9, 1500, 2^20, 3e9, 100, 100))
  for (bad in list("lots", "2 GiG", -1, NA)) expect_refusal(check_bytes(bad), "a number of bytes")
})

test_that("under a cap on the address space, each oversized job is refused with its size", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  script <- withr::local_tempfile(lines = deparse(quote({
    library(clustrust, warn.conflicts = FALSE)
    X <- matrix(seq_len(2e5) / 7, ncol = 2)
    jobs <- alist(
      negDistMat(X), apcluster(negDistMat(r = 2), X, includeSim = TRUE),
      aggExCluster(negDistMat(r = 2), X), sparse_weights(X, 5000, 1),
      CARP(X, weights = dense_rbf_kernel_weights()), convex_clustering(X, lambda_grid = 1:5000),
      convex_clusterpath(X, sparse_weights(X, 3, 1), 1:5000), kmedians(X, 5e4, nstart = 1e5)
    )
    for (job in jobs) {
      writeLines(tryCatch(eval(job), clustrust_error_memory = function(error) error$message[1]))
    }
  })))
  rscript <- shQuote(file.path(R.home("bin"), "Rscript"))
  command <- paste("ulimit -v 2000000;", rscript, shQuote(script))
  said <- system(command, intern = TRUE, ignore.stderr = TRUE)
  expect_length(grep("needs about [0-9.,]+ [GT]B of memory", said), 8)
})

# Runs in a process of its own. Each job is forked under limits that leave it more and more room.
outcomes_under_limit <- function(kind, usage) {
  X <- matrix(sin(seq_len(6e4)^2), ncol = 2)
  W <- clustrust::sparse_weights(X, 4, 1)
  s <- Matrix::sparseMatrix(W$keys[, 1], W$keys[, 2], x = W$values)
  few <- clustrust::sparse_weights(X[1:9, ], 2, 1)
  jobs <- alist(
    clustrust::sparse_weights(X, 5, 1), clustrust::preferenceRange(s),
    clustrust::convex_clusterpath(X[1:9, ], few, 1:1e5 / 1e9, save_clusterpath = FALSE),
    clustrust::kmedians(X, 3, max_iter = 2), clustrust::affinity_propagation(X[1:600, ]),
    clustrust::CARP(X[1:1000, ], t = 2)
  )
  limited <- function(job, megabytes) {
    used <- as.double(gsub("\\D", "", grep(usage, readLines("/proc/self/status"), value = TRUE)))
    limit <- sprintf("--%s=%.0f", kind, 1024 * used + 1e6 * megabytes)
    system2("prlimit", c("--pid", Sys.getpid(), "--core=0", limit))
    # `try()` would format the message, and R's regular expressions crash without memory.
    tryCatch(
      suppressMessages(suppressWarnings(list(eval(job), "result")[[2]])),
      error = function(error) class(error)[1]
    )
  }
  loadNamespace("tools")
  # R may have no memory left to send a reply with, so the outcome goes to a file that is open.
  forked <- function(job, megabytes) {
    path <- tempfile()
    reply <- file(path, "wb")
    on.exit(close(reply))
    suppressWarnings(parallel::mccollect(parallel::mcparallel({
      writeLines(limited(job, megabytes), reply)
      flush(reply)
      tools::pskill(Sys.getpid(), tools::SIGKILL)
    })))
    if (file.size(path) > 0) readLines(path) else "died"
  }
  # The C stack grows now, since it could not once the addresses have run out.
  descend <- function(depth) if (depth > 0) sapply(depth - 1, descend)
  descend(60)
  sapply(jobs, function(job) vapply(c(2, 10, 14, 20, 28, 400), forked, "", job = job))
}

test_that("under `ulimit -d` and `ulimit -v`, a job gives a result or an error, never an abort", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not(nzchar(Sys.which("prlimit")))
  for (limit in list(list("data", "VmData"), list("as", "VmSize"))) {
    errors <- withr::local_tempfile()
    outcomes <- callr::r(outcomes_under_limit, limit, stderr = errors, timeout = 300)
    # R itself can die when a limit falls within a few bytes of its needs. Rust says so when it
    # aborts, and R's report of a crash in native code starts with the call into it.
    ours <- "memory allocation of|panicked|fatal runtime|^ *1: .*(rust_|native|[.]Call)"
    expect_identical(grep(ours, readLines(errors), value = TRUE), character(), label = limit[[1]])
    expect_lte(sum(outcomes == "died"), 1)
    expect_true("clustrust_error_memory" %in% outcomes[1, ], info = toString(outcomes))
    expect_setequal(outcomes[nrow(outcomes), ], "result")
  }
})

test_that("a matrix that shares its numbers with another is not copied", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  skip_if(getRversion() >= "4.6", "R copies such a matrix even for code that only reads it")
  kept_share <- callr::r(function() {
    s <- clustrust::negDistMat(seq_len(1500))
    renamed <- s
    rownames(renamed) <- NULL
    use <- function(s) suppressWarnings(clustrust::apcluster(s, q = 0.5, maxits = 2))
    use(s)
    before <- gc()["Vcells", "used"]
    use(renamed)
    (gc()["Vcells", "used"] - before) / length(s)
  })
  expect_lt(kept_share, 0.5)
})

test_that("free memory is what Windows reports, and on macOS other programs can be compressed", {
  windows <- list(total = 8e9, avail = 3e9)
  macos <- list(total = 8e9, avail = 2e9, active = 3e9, wired = 2e9)
  expect_identical(system_free_memory(windows, own = 1e9), 3e9)
  expect_identical(system_free_memory(macos, own = 1e9), 4e9)
  expect_identical(system_free_memory(macos, own = 5e9), 2e9)
  expect_identical(system_free_memory(stop("not supported")), Inf)
})

test_that("the budget is within this machine's memory, even if the core cannot tell", {
  skip_if_not(ps::ps_is_supported())
  total <- ps::ps_system_memory()$total
  expect_lte(memory_budget(), total)
  blind <- rlang::env(environment(memory_budget), rust_available_memory = function() c(Inf, Inf))
  expect_lte(rlang::set_env(memory_budget, blind)(), total)
})
