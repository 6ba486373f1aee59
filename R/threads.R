# How many threads a call uses. The default follows `parallelly::availableCores()`, which is too
# slow to ask at each call, and OpenMP's variables too, which it leaves out.

#' The number of threads that this process may start
#' @inheritParams shared_arguments
#' @noRd
thread_count <- function(call = caller_env()) {
  rust_threads_that_fit(thread_budget(call))
}

#' The number of threads for the whole machine, before the `ulimit` of any one process
#' @inheritParams shared_arguments
#' @noRd
thread_budget <- function(call = caller_env()) {
  threads <- getOption("clustrust.threads") %||% default_threads()
  threads <- check_count(threads, 1, arg = "options(clustrust.threads)", call = call)
  limit_cores <- tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_"))
  under_check <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) || !limit_cores %in% c("", "false")
  min(threads, if (under_check) 2L else 256L)
}

#' Sets the threads until the calling function returns
#' @param thread_ratio Any object. A number from 0 to 1 is a share of the threads; another number or
#'   `NULL` leaves them alone.
#' @param call Environment: that function's frame.
#' @noRd
local_threads <- function(thread_ratio, call = caller_env()) {
  ratio <- if (is_unset(thread_ratio)) -1 else check_number(thread_ratio, call = call)
  if (ratio >= 0 && ratio <= 1) {
    threads <- max(1, round(ratio * thread_budget(call)))
    rlang::local_options(clustrust.threads = threads, .frame = call)
  }
}

# These variables hold a count of cores. Within an entry, the first that is set decides.
core_variables <- list(
  slurm = c("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"),
  pbs = c("PBS_NUM_PPN", "NCPUS"),
  grid_engine = "NSLOTS",
  lsf = "LSB_DJOB_NUMPROC",
  fujitsu = c("PJM_VNODE_CORE", "PJM_PROC_BY_NODE"),
  bioconductor = "BIOCPARALLEL_WORKER_NUMBER",
  openmp = "OMP_NUM_THREADS",
  openmp_limit = "OMP_THREAD_LIMIT"
)

# Each of these options overrides the variable that names it.
core_options <- c(
  MC_CORES = "mc.cores",
  R_PARALLELLY_AVAILABLECORES_FALLBACK = "parallelly.availableCores.fallback",
  R_PARALLELLY_AVAILABLECORES_MAX = "parallelly.availableCores.max",
  R_PARALLELLY_AVAILABLECORES_OMIT = "parallelly.availableCores.omit"
)

core_setting_names <- c(
  unlist(core_variables, use.names = FALSE), names(core_options),
  "SLURM_JOB_NUM_NODES", "SLURM_NNODES", "SLURM_TASKS_PER_NODE", "IS_BIOC_BUILD_MACHINE"
)

#' The fewest cores that the system, a scheduler or the user's settings allow
#' @param cores Number: those that the affinity mask and the control groups leave.
#' @noRd
default_threads <- function(cores = rust_available_threads()) {
  settings <- Sys.getenv(core_setting_names)
  for (name in names(core_options)) {
    option <- getOption(core_options[[name]])
    if (is.atomic(option) && length(option) == 1) settings[[name]] <- as.character(option)
  }
  custom <- getOption("parallelly.availableCores.custom")
  if (!any(nzchar(settings)) && !is.function(custom)) {
    return(cores)
  }
  counts <- leading_counts(settings)
  allotted <- allotted_cores(counts)
  # parallelly does not read OpenMP's variables, so they must not lift its fallback.
  is_openmp <- startsWith(names(allotted), "openmp")
  cores <- min(cores, allotted[is_openmp], na.rm = TRUE)
  allowed <- c(allotted[!is_openmp], custom_cores(custom))
  if (isTRUE(as.logical(settings[["IS_BIOC_BUILD_MACHINE"]]))) {
    allowed <- c(allowed, 4)
  }
  own <- function(name) counts[[paste0("R_PARALLELLY_AVAILABLECORES_", name)]]
  # With the fallback, an administrator limits a login node, and not the jobs.
  allowed <- min(cores, if (all(is.na(allowed))) own("FALLBACK") else allowed, na.rm = TRUE)
  max(1, min(allowed - sum(own("OMIT"), na.rm = TRUE), own("MAX"), na.rm = TRUE))
}

#' The count at the start of each setting, as in OpenMP's `"4,2"` and Slurm's `"4(x2),3"`
#'
#' The settings belong to other programs, so one that holds no count is `NA`, and not an error.
#'
#' @param settings Named character.
#' @noRd
leading_counts <- function(settings) {
  has_count <- grepl("^ *[0-9]+([.,(].*| *)$", settings, useBytes = TRUE)
  counts <- stats::setNames(rep(NA_real_, length(settings)), names(settings))
  counts[has_count] <- as.double(sub("[.,(].*", "", settings[has_count], useBytes = TRUE))
  # `mc.cores = 0` means "only this process".
  counts[["MC_CORES"]] <- max(1, counts[["MC_CORES"]])
  replace(counts, which(counts == 0), NA)
}

#' The cores that each scheduler or library allows; `NA` if it says nothing
#' @param counts Numeric, from `leading_counts()`.
#' @noRd
allotted_cores <- function(counts) {
  first_set <- function(names) counts[names][!is.na(counts[names])][1]
  # On several nodes, Slurm rounds a node's CPUs up.
  if (isTRUE(first_set(c("SLURM_JOB_NUM_NODES", "SLURM_NNODES")) > 1)) {
    counts[["SLURM_CPUS_ON_NODE"]] <- first_set(c("SLURM_TASKS_PER_NODE", "SLURM_CPUS_ON_NODE"))
  }
  c(vapply(core_variables, first_set, numeric(1)), mc_cores = counts[["MC_CORES"]])
}

#' What the user's own function for parallelly allows, or `NULL`
#' @param custom Any object: the option `parallelly.availableCores.custom`.
#' @noRd
custom_cores <- function(custom) {
  # The function may itself call `availableCores()`.
  cores <- if (is.function(custom)) {
    rlang::with_options(custom(), parallelly.availableCores.custom = NULL)
  }
  if (is_number(cores)) floor(cores)
}
