#' clustrust: clustering without guessing the number of clusters
#'
#' Start with [find_clusters()]. It takes a table, matrix or distances, needs no settings, and says
#' how many clusters there are, how well they are separated, and what sets each apart.
#' `vignette("reports")` goes on to maps, stability, marker genes and telling words.
#'
#' Convex clustering builds a tree of clusterings from one convex loss. Get the whole
#' path with [convex_clusterpath()], or chosen numbers of clusters with [convex_clustering()].
#' Their weights come from [adaptive_weights()] or [sparse_weights()].
#'
#' [CARP()] builds a similar tree with weights that it chooses itself, and [CBASS()] clusters rows
#' and columns together.
#'
#' Affinity propagation picks rows as exemplars of their clusters. Start from data with
#' [affinity_propagation()], or from any measure of similarity with [apcluster()].
#'
#' [kmedians()] is for a known number of clusters, and takes categorical columns too.
#'
#' [clusters()] gives the labels of any result, and the [tidiers] give tables.
#'
#' @section Options:
#' * `clustrust.threads`: the number of threads. The default is under "Threads", and there are at
#'   most two under `R CMD check`. Results are the same to the last bit for any number.
#' * `clustrust.memory`: the most bytes that one call may plan to use, if that is less than the free
#'   memory. A larger job is refused before it starts.
#' * `clustrust.instructions`: the vector instructions to use, for comparing speed or results
#'   between machines. It is `"auto"` for the widest that the processor has, `"avx512"`, `"avx2"` or
#'   `"portable"`; one that the processor lacks is an error. The default is the environment variable
#'   `CLUSTRUST_INSTRUCTIONS`, or else `"auto"`. They round differently, so numbers can differ
#'   in their last digits, and a near tie can fall the other way. The linear algebra library picks
#'   its own instructions, which matters for the speed of exact neighbours in many columns.
#'
#' @section Threads:
#' The default is the number of cores that R may run on, or the lowest of these that is set. The
#' conventions are those of `parallelly::availableCores()`, with OpenMP's added.
#'
#' | Set by | Setting |
#' |---|---|
#' | Slurm | `SLURM_CPUS_PER_TASK`; else `SLURM_CPUS_ON_NODE` |
#' | Slurm, on several nodes | `SLURM_CPUS_PER_TASK`; else `SLURM_TASKS_PER_NODE` |
#' | PBS, Torque | `PBS_NUM_PPN`; else `NCPUS` |
#' | Grid Engine | `NSLOTS` |
#' | LSF | `LSB_DJOB_NUMPROC` |
#' | Fujitsu | `PJM_VNODE_CORE`; else `PJM_PROC_BY_NODE` |
#' | OpenMP | `OMP_NUM_THREADS`, `OMP_THREAD_LIMIT` |
#' | parallel | The option `mc.cores`; else `MC_CORES`. It is 1 inside your own futures. |
#' | Bioconductor | `BIOCPARALLEL_WORKER_NUMBER`; 4 if `IS_BIOC_BUILD_MACHINE` is true |
#' | parallelly | The options `parallelly.availableCores.` `custom`, `fallback`, `max` and `omit` |
#'
#' `clustrust.threads` overrides them all. Under `ulimit -v`, `-d` or `-u`, a call starts only as
#' many threads as fit.
#'
#' @section Memory:
#' Free memory is known on Linux, macOS and Windows; elsewhere, set `clustrust.memory`. Cached files
#' count as free, and on macOS so does what the system can compress. On Linux, `ulimit -d`,
#' `ulimit -v` and the limit of a container or a scheduler's job count too, including `memory.high`.
#'
#' @section Workers:
#' The parts and sweeps of [affinity_propagation()] and the starts of [kmedians()] run where
#' `future::plan()` says, whatever their size: `future.globals.maxSize` does not apply. The workers
#' on this machine share its threads and memory. Those on another host use that host's, or the
#' number in `clustrust.threads`, and in a `future::cluster` plan they share them too.
#'
#' Ctrl-C, or an error in one job, stops the others and leaves the workers ready for the next call.
#' A busy worker on another host is ended by `future::cancel()`, where future has it.
#' A worker that dies gives an error of class `clustrust_error_worker`.
#'
#' @section Conditions:
#' Every error has the class `clustrust_error`; a job that is too large also has
#' `clustrust_error_memory`. A solver that runs out of iterations keeps its result, and warns with
#' the class `clustrust_warning_convergence`. Notes have the class `clustrust_message`. Methods
#' check the result that they are given, and name the field if one is damaged.
#'
#' Long calls stop on Ctrl-C. In interactive use they show a progress bar, which names the stage if
#' there are several.
#'
#' @section Masked names:
#' | Name | Also in | What happens to other objects |
#' |---|---|---|
#' | `heatmap()` | stats, apcluster | They go to [stats::heatmap()]. |
#' | `cutree()` | stats, dendextend, apcluster | They go to the masked function. |
#' | `clusters()` | igraph, CCMMR | The same. |
#' | `similarity()` | igraph, apcluster | The same. |
#'
#' Another package's S4 `plot()` stays in use. The functions of CCMMR, clustRviz and apcluster are
#' masked by their replacements. A package that is attached later masks ours: then write
#' `clustrust::clusters()`.
#'
#' @examples
#' fit <- find_clusters(faithful)
#' summary(fit)
#' table(clusters(fit))
#' @useDynLib clustrust, .registration = TRUE
#' @importFrom rlang %||% caller_arg caller_env current_env
#' @keywords internal
"_PACKAGE"
