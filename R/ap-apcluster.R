#' Affinity propagation
#'
#' Finds exemplars, rows that stand for their clusters, by passing messages between rows. The number
#' of clusters follows from the preference: how willing each row is to be an exemplar.
#'
#' @details
#' The result is that of the full recurrence, but messages are stored only for the pairs that can
#' affect it, typically a few hundred for each row. With a built-in similarity function and
#' `includeSim = FALSE`, no similarity matrix is formed either.
#'
#' `-Inf`, `NA` and the absent entries of a sparse matrix forbid a pair; a stored 0 is a value. A
#' row with no permitted exemplar becomes its own. The diagonal is replaced by the preferences.
#' Copies of a row end in one cluster unless their preference is at least their similarity. When all
#' similarities are equal, the answer is found without iterating.
#'
#' A similarity function of your own gets the data as `x`. A data frame goes to it as it is, with a
#' warning if it has columns that are not numeric, which apcluster leaves out. If the function fails
#' on the frame, it gets the numeric columns as a matrix, as in apcluster.
#'
#' As in apcluster, a flag can be 0 or 1, and a count with a fraction is rounded down.
#'
#' @section Choosing the parameters:
#' Start with `negDistMat(r = 2)` on standardised data. The default preference, the median
#' similarity, gives a moderate number of clusters. `q = 0` gives few, and `q = 0.9` many; for fewer
#' still, give a `p` from [preferenceRange()]. [apclusterK()] aims at a given number, and
#' [aggExCluster()] merges clusters afterwards.
#'
#' If a run does not converge, repeat it with `details = TRUE` and plot it. Raise `lam` if the
#' curves oscillate, and `maxits` if they are still rising.
#'
#' @param s Square matrix of similarities (base or Matrix, dense or sparse), where `s[i, k]` says
#'   how well row `k` suits row `i` as its exemplar. Or a similarity function, or the name of one:
#'   see [similarities].
#' @param x Data for the similarity function. For a function of your own it can be any object with a
#'   length.
#' @param p Numeric: one preference, or one for each row. `NA` leaves it to `q`.
#' @param q Number from 0 to 1: the quantile of the permitted similarities, off the diagonal, that
#'   is the preference when `p` is `NA`. `NA` means the median.
#' @param maxits Whole number: the most iterations. Reaching it gives a warning.
#' @param convits Whole number: the run ends when the exemplars have held for this many iterations.
#' @param lam Number from 0.5 to under 1: the share of each message that is kept from the last
#'   iteration.
#' @param includeSim Flag: keep the similarity matrix in the result? `heatmap()` and
#'   [aggExCluster()] can then use it. Above 10,000 rows, it is kept only if you ask. When
#'   `apcluster()` is given a dense matrix, the copy has the preferences on its diagonal.
#' @param details Flag: keep the clustering and its score at every iteration?
#' @param nonoise Flag: leave out the noise, in the last digits of each similarity, that breaks
#'   ties?
#' @param seed Whole number that fixes the result without touching R's random stream. With `NA`,
#'   [set.seed()] fixes it.
#' @param ... Arguments for the similarity function.
#' @return An [APResult-class] object.
#' @references Frey, B. J. and Dueck, D. (2007). Clustering by passing messages between data points.
#'   *Science* 315, 972-976. \doi{10.1126/science.1136800}
#'
#'   The interface is that of Bodenhofer, Kothmeier and Hochreiter's package apcluster.
#' @seealso [clusters()] and [predict.APResult()] for labels; [apclusterL()] for a quicker estimate.
#' @examples
#' x <- scale(USArrests)
#' fit <- apcluster(negDistMat(r = 2), x, q = 0.1)
#' fit@exemplars
#' table(clusters(fit))
#'
#' # The same from a matrix, with each row limited to its close neighbours
#' near <- as.SparseSimilarityMatrix(negDistMat(x, r = 2), lower = -6)
#' length(apcluster(near, q = 0))
#' @importFrom methods setGeneric setMethod
#' @export
setGeneric("apcluster", function(s, x, ...) standardGeneric("apcluster"))

#' `apcluster()` for a similarity matrix
#' @inheritParams apcluster
#' @noRd
apcluster_on_matrix <- function(s, x, p = NA, q = NA, maxits = 1000, convits = 100, lam = 0.9,
                                includeSim = FALSE, details = FALSE, nonoise = FALSE, seed = NA,
                                ...) {
  # In a method with more arguments than its generic, the caller's frame has the user's call.
  call <- caller_env()
  check_no_dots(..., .call = call)
  source <- lone_matrix_source(s, x, call = call)
  keep <- check_loose_flag(includeSim, call = call)
  settings <- engine_settings(maxits, convits, lam, details, nonoise, seed, call)
  fit <- propagate(source, resolve_preference(source, p, q, call), settings, call)
  finish_ap_result(fit, if (keep) matrix_as_run(source, fit@p, call), NULL, call)
}

#' The matrix to keep: as in apcluster, its diagonal has the preferences, or nothing if it is sparse
#' @param source List from `matrix_source()`.
#' @inheritParams ap_arguments
#' @noRd
matrix_as_run <- function(source, p, call) {
  s <- source$sim
  if (source$kind == "sparse") {
    apart <- s@i != s@j
    attributes(s)[c("i", "j", "x")] <- list(s@i[apart], s@j[apart], s@x[apart])
    return(s)
  }
  check_memory(8 * length(s), "Keeping the similarity matrix", "Use `includeSim = FALSE`.", call)
  s[cbind(seq_len(source$n), seq_len(source$n))] <- p
  s
}

#' `apcluster()` for a similarity function and data
#' @inheritParams apcluster
#' @noRd
apcluster_on_data <- function(s, x, p = NA, q = NA, maxits = 1000, convits = 100, lam = 0.9,
                              includeSim = TRUE, details = FALSE, nonoise = FALSE, seed = NA, ...) {
  call <- caller_env()
  task <- similarity_task(s, x, list(...), caller_env(2), call)
  keep <- keeps_matrix(includeSim, missing(includeSim), task, call)
  settings <- engine_settings(maxits, convits, lam, details, nonoise, seed, call)
  source <- task$source(whole = keep)
  fit <- propagate(source, resolve_preference(source, p, q, call), settings, call)
  finish_ap_result(fit, if (keep) source$sim, task, call)
}

#' A source from a matrix that must come without data
#' @param s,sel As for `matrix_source()`.
#' @param x Must be missing.
#' @inheritParams shared_arguments
#' @noRd
lone_matrix_source <- function(s, x, sel = NULL, call = caller_env()) {
  hint <- "With data, give a similarity function too: `s = negDistMat(r = 2), x = data`."
  source <- matrix_source(s, sel, call = call, hint = hint)
  if (!missing(x)) {
    stop_clustrust(
      "`x` is the data for a similarity function, but `s` is already a matrix.",
      hint = "Leave `x` out, and name the other arguments.", call = call
    )
  }
  source
}

#' @rdname apcluster
setMethod("apcluster", c("matrix", "missing"), apcluster_on_matrix)

# This serves the Matrix package's classes, without loading that package for those who have none.
#' @rdname apcluster
setMethod("apcluster", c("ANY", "ANY"), apcluster_on_matrix)

#' @rdname apcluster
setMethod("apcluster", c("function", "ANY"), apcluster_on_data)

#' @rdname apcluster
setMethod("apcluster", c("character", "ANY"), apcluster_on_data)
