# The default on a machine of 64 cores, where only these variables are set.
threads_with <- function(..., options = list()) {
  unset <- stats::setNames(rep(NA, length(core_setting_names)), core_setting_names)
  withr::local_envvar(utils::modifyList(as.list(unset), list(...)))
  rlang::local_options(mc.cores = NULL, parallelly.availableCores.fallback = NULL)
  withr::with_options(options, default_threads(64))
}

test_that("the default is the fewest cores that any scheduler or library allows", {
  expect_equal(threads_with(), 64)
  variables <- c(
    "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "PBS_NUM_PPN", "NCPUS", "MC_CORES",
    "LSB_DJOB_NUMPROC", "PJM_VNODE_CORE", "OMP_NUM_THREADS", "OMP_THREAD_LIMIT"
  )
  for (name in variables) {
    expect_equal(do.call(threads_with, stats::setNames(list("3"), name)), 3, label = name)
  }
  expect_equal(threads_with(NSLOTS = "8", OMP_NUM_THREADS = "6,2"), 6)
  expect_equal(threads_with(NSLOTS = "500"), 64)
  expect_equal(threads_with(PBS_NUM_PPN = "8", NCPUS = "2"), 8)
  expect_equal(threads_with(IS_BIOC_BUILD_MACHINE = "true"), 4)
  expect_equal(threads_with(MC_CORES = "2", options = list(mc.cores = 5)), 5)
  expect_equal(threads_with(options = list(mc.cores = 0)), 1)
})

test_that("Slurm's count for a task comes first, and its count for a node is for one node", {
  node <- function(...) {
    threads_with(SLURM_CPUS_ON_NODE = "6", SLURM_TASKS_PER_NODE = "5(x2),1", ...)
  }
  expect_equal(node(SLURM_JOB_NUM_NODES = "1"), 6)
  expect_equal(node(SLURM_JOB_NUM_NODES = "3"), 5)
  expect_equal(node(SLURM_NNODES = "3", SLURM_CPUS_PER_TASK = "12"), 12)
})

test_that("another program's setting that holds no count is skipped in silence", {
  for (junk in c("", "0", "-2", "many", "4 cores")) {
    expect_equal(expect_silent(threads_with(OMP_NUM_THREADS = junk, NSLOTS = " 7 ")), 7)
  }
  for (junk in list(NA, "all", 1:2, list(2), sum)) {
    expect_equal(expect_silent(threads_with(options = list(mc.cores = junk))), 64)
  }
})

test_that("parallelly's own settings count", {
  expect_equal(threads_with(R_PARALLELLY_AVAILABLECORES_FALLBACK = "2"), 2)
  expect_equal(threads_with(R_PARALLELLY_AVAILABLECORES_FALLBACK = "2", NSLOTS = "8"), 8)
  expect_equal(threads_with(R_PARALLELLY_AVAILABLECORES_FALLBACK = "1", OMP_NUM_THREADS = "32"), 1)
  expect_equal(threads_with(R_PARALLELLY_AVAILABLECORES_FALLBACK = "8", OMP_NUM_THREADS = "3"), 3)
  expect_equal(threads_with(options = list(parallelly.availableCores.omit = 1)), 63)
  expect_equal(threads_with(options = list(parallelly.availableCores.max = 9)), 9)
  expect_equal(threads_with(options = list(parallelly.availableCores.custom = function() 4.5)), 4)
})

test_that("a call uses the default, unless the option is set", {
  used <- function() {
    tell <- function(session) list(status = "ok", value = session$threads)
    run_native(tell, task = NULL, cells = Inf)
  }
  withr::local_envvar(SLURM_CPUS_PER_TASK = "1")
  withr::local_options(clustrust.threads = NULL)
  expect_identical(used(), 1L)
  withr::local_options(clustrust.threads = 2)
  expect_identical(used(), 2L)
})

test_that("under `ulimit -v`, 32 threads leave most of the budget to later jobs", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not_installed("ranger")
  skip_if_not(nzchar(Sys.which("prlimit")))
  share_left <- function() {
    options(clustrust.threads = 32)
    X <- matrix(sin(seq_len(4000)^2), ncol = 4)
    for (package in c("clustrust", "Matrix", "ranger")) loadNamespace(package)
    used <- grep("VmSize", readLines("/proc/self/status"), value = TRUE)
    limit <- sprintf("--as=%.0f", 1024 * as.double(gsub("\\D", "", used)) + 2e9)
    system2("prlimit", c("--pid", Sys.getpid(), limit))
    before <- clustrust:::memory_budget()
    for (again in 1:5) clustrust::sparse_weights(X, 5, 1)
    # ranger, which imputes the missing cell, starts threads of its own.
    suppressMessages(clustrust::CARP(replace(X[1:60, ], 1, NA), t = 2))
    clustrust:::memory_budget() / before
  }
  # The C library allows as many heaps as it would on a large node.
  env <- c(MALLOC_ARENA_MAX = "256", `_R_CHECK_LIMIT_CORES_` = "", `_R_CHECK_PACKAGE_NAME_` = "")
  expect_gt(callr::r(share_left, env = c(callr::rcmd_safe_env(), env), timeout = 300), 0.6)
})
