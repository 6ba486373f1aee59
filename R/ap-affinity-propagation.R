#' Affinity propagation on a table of data
#'
#' Clusters the rows of a table around exemplars, and finds their number itself. The defaults are
#' made to converge without tuning, and presets follow scikit-learn, Scholar and SAP HANA PAL. It
#' runs the engine of [apcluster()], and never holds the n x n distances of the data in a matrix.
#'
#' @details
#' A preset only fills in what was not given:
#'
#' | `preset` | `damping` | `max_iter` | `convergence_iter` | Preference |
#' |---|---|---|---|---|
#' | `"default"` | 0.9 | 1000 | 100 | Median off the diagonal |
#' | `"sklearn"` | 0.5 | 200 | 15 | Median of the whole matrix |
#' | `"scholar"` | 0.5 | 300 | 15 | Minimum of the whole matrix |
#' | `"hana"` | 0.9 | 500 | 100 | `quantile = 0.5` |
#'
#' `"default"` raises the damping whenever the exemplars oscillate. It also leaves no row with an
#' exemplar that is less similar than its own preference: such a row becomes an exemplar, or joins
#' another that did. `"sklearn"` and `"scholar"` run at least `convergence_iter + 1` iterations, and
#' count the diagonal in every summary of the similarities. `"scholar"` does not re-elect the
#' exemplars at the end.
#'
#' Larger similarities mean more alike. A [dist] object is negated for you, so one with negative
#' values is an error; a `simil` object of the proxy package is taken as it is. A precomputed matrix
#' gets a warning if it looks like distances: symmetric, with a zero diagonal, no negative value,
#' and values other than 0 and 1. For a weighted graph of that form, put a positive number on the
#' diagonal, which the preferences replace.
#'
#' SAP's manual does not define its preference from 0 to 1, its sampling or its merging. Our
#' readings are a quantile (`quantile`), leveraged propagation as in [apclusterL()] (`seed_ratio`),
#' and exemplar agglomeration as in [aggExCluster()] (`n_clusters`). With `seed_ratio`, all
#' sweeps but the last draw their subsets independently, unlike those of [apclusterL()]. The last
#' subset is filled with their exemplars, from the best sweep down, and then with random rows. The
#' best of all sweeps is returned.
#'
#' @section Refinement:
#' `refine = TRUE` follows the messages with a local search on the same objective. It moves an
#' exemplar within its cluster, swaps one for another row, and adds or drops one where the
#' preference pays for it. No move lowers the net similarity, and it forms no n x n matrix. Up to
#' 2,000 rows, no single such move can improve its result. With more, it tries candidates on the
#' rows near them, and stops when a pass gains under 0.02%, or from a million rows under 0.2%.
#'
#' With `n_clusters`, it first drops or adds exemplars until there are exactly that many, and then
#' only swaps. This is k-medoids, and it gives far better exemplars than merging does.
#'
#' `@settings$gain` is the rise in net similarity; with `n_clusters`, it counts from the first
#' clustering of that size. Any row can become an exemplar, also after a run with `seed_ratio`.
#'
#' @section Large data:
#' Messages that do not fit in `memory_limit` go to a file in [tempdir()]. That is slower, and the
#' result is identical. An HDF5 file is copied there too, in blocks, and is never changed.
#'
#' From 25,000 rows in one or two columns, or 100,000 in three, the Euclidean, Manhattan and
#' Chebyshev affinities store no similarities. That takes about 8 kB a row, and up to 30 kB at a
#' higher damping; under a lower limit they are stored after all. The two ways round differently.
#' Where many distances tie, as in rounded data, that can change the clusters as a new `seed` does.
#'
#' `partitions` splits the rows into compact parts of equal size, and clusters each. Refinement then
#' mends the borders, which leaves the net similarity about as high as the exact run's, and often
#' higher. If one whole part shows that the clusters are large, the messages of the parts pass among
#' a sample that holds some 40 rows of each cluster. `@it` and `@converged` describe the part with
#' the median number of iterations. A preference that summarises the similarities is taken from at
#' most 10,000 random rows.
#'
#' With `refine = FALSE`, the parts' exemplars are clustered again, weighted by the sizes of their
#' clusters, and every row gets its most similar exemplar. That loses up to some 5%. `n_clusters`
#' then merges by the parts' exemplars alone, and `@it` and `@converged` describe the last run.
#'
#' Parts and independent sweeps run on the workers of your `future::plan()`, if you have set one.
#' The result is the same under every plan. A worker gets only the rows of its own part.
#'
#' @section Choosing the parameters:
#' Use `affinity = "standardized_euclidean"` when the columns have different units, and `"cosine"`
#' for counts of words and the like. For fewer clusters, lower `quantile` towards 0, or set
#' `n_clusters` and `refine = TRUE`. Leave `seed_ratio` and `partitions` at 1 unless the exact run
#' is too slow; then aim at 2,000 to 5,000 rows in a part.
#'
#' @param x Numeric matrix, data frame or sparse matrix, with a row for each observation; a sparse
#'   one is never made dense. With `affinity = "precomputed"`: a square matrix of similarities
#'   (dense or sparse); a [dist] object, which is negated; or the path of an HDF5 file with the
#'   square data set `/aff_prop_group/similarities`. The last two imply `"precomputed"`.
#' @param ... Must be empty: name all other arguments in full.
#' @param affinity String. `"euclidean"` is the negative squared distance, and
#'   `"standardized_euclidean"` the same after dividing each column by its standard deviation.
#'   `"manhattan"`, `"chebyshev"` and `"minkowski"` are negative distances, and `"cosine"` is the
#'   cosine minus 1. Or `"precomputed"`.
#' @param preference A number; one for each row; `"median"`, `"min"`, `"mean"` or `"max"` of the
#'   similarities; or a function of the similarity matrix, which then has to be formed.
#' @param quantile Number from 0 to 1: use this quantile of the similarities as the preference.
#' @param damping Number from 0.5 to under 1, or with `"hana"` any between 0 and 1.
#' @param max_iter Whole number: the most iterations. Reaching it gives a warning.
#' @param convergence_iter Whole number: the run ends when the exemplars have held this long.
#' @param n_clusters,k Whole number, under either name. Above 0, surplus clusters are merged down to
#'   this many. With `refine`, there are exactly this many.
#' @param seed_ratio Number above 0, and at most 1: the share of the rows that can be exemplars.
#' @param times Whole number: how many subsets to try when `seed_ratio` is under 1.
#' @param minkowski_power Positive number: the power of the Minkowski distance.
#' @param key Name or number of a column of unique IDs, which become the names of the labels.
#' @param features Names or numbers of the columns to use. `NULL` means all but the `key`, with
#'   a warning if a data frame has another column that looks like IDs.
#' @param preset String: whose defaults to use.
#' @param seed Whole number that fixes the result without touching R's random stream. With `NULL`,
#'   [set.seed()] fixes it. Only then does [RNGkind()] matter.
#' @param thread_ratio Number from 0 (one thread) to 1 (all of them). Any other value means the
#'   option `clustrust.threads`.
#' @param verbose Flag: print the number of exemplars every ten iterations?
#' @param memory_limit Number of bytes, or a string such as `"2GB"` or `"512MiB"`: the most working
#'   memory for the messages, in each process. `NULL` follows the memory that is available.
#' @param partitions Whole number. Above 1, the rows are clustered in this many parts, which is an
#'   approximation. It needs data, not precomputed similarities, and a `seed_ratio` of 1.
#' @param refine Flag: improve the exemplars by a local search? `NULL` means only if `partitions` is
#'   above 1.
#' @return An [APResult-class] object without a similarity matrix. `@settings` lists the settings
#'   that were used, the final damping included. See [clusters()], [predict.APResult()] and
#'   [update.APResult()]. It holds its data, or the path of its file, from which [aggExCluster()],
#'   [heatmap()] and [sort.ExClust()] get the similarities.
#' @inherit apcluster references
#' @examples
#' fit <- affinity_propagation(iris, features = 1:4, n_clusters = 3, seed = 1)
#' table(clusters(fit), iris$Species)
#' fit@centers
#' fit@settings$damping
#' c(merged = fit@dpsim, refined = update(fit, refine = TRUE)@dpsim)
#'
#' affinity_propagation(scale(quakes), partitions = 2, memory_limit = "1GB", seed = 1)@netsim
#' @export
affinity_propagation <- function(x, ..., affinity = "euclidean", preference = NULL, quantile = NULL,
                                 damping = NULL, max_iter = NULL, convergence_iter = NULL,
                                 n_clusters = 0, seed_ratio = 1, times = 1, minkowski_power = 3,
                                 key = NULL, features = NULL,
                                 preset = c("default", "sklearn", "scholar", "hana"), seed = NULL,
                                 thread_ratio = NULL, verbose = FALSE, memory_limit = NULL,
                                 partitions = 1, k = NULL, refine = NULL) {
  check_no_dots(...)
  call <- current_env()
  given <- mget(intersect(names(match.call()), affinity_arguments()), call)
  either_count(given[["n_clusters"]], k)
  if (missing(affinity) && !missing(x) && (inherits(x, "dist") || rlang::is_string(x))) {
    affinity <- "precomputed"
  }
  settings <- affinity_settings(mget(affinity_arguments(), call), call)
  local_threads(thread_ratio)
  scratch <- tempfile("similarities")
  on.exit(unlink(scratch), add = TRUE)
  task <- affinity_task(x, settings, scratch, call)
  check_count(partitions, 1, task$n, "Each part needs a row.")
  check_count(
    settings$n_clusters, 0, task$n, "There can be no more clusters than distinct rows.",
    count_name(k)
  )

  best <- with_optional_seed(settings$seed, find_exemplars(task, settings, call))
  task$recipe <- c(task$recipe, best$merged)
  fit <- finish_ap_result(best$fit, NULL, task, call, "max_iter", "damping")
  from_run <- fit@settings[names(fit@settings) %in% c("damping", "gain")]
  fit@settings <- utils::modifyList(settings, from_run)
  # A similarity matrix is too large to keep, so `update()` looks it up by name.
  kept <- if (is.null(task$data)) task$path else x
  name <- if (is.null(kept) && is.language(substitute(x))) substitute(x)
  fit@recipe$refit <- list(x = kept, x_name = name, given = given)
  fit
}

#' Passes the messages, and then refines or merges their clusters
#' @inheritParams ap_arguments
#' @return List of the `fit`, and of `merged`: what `predict()` needs to follow a merge.
#' @noRd
find_exemplars <- function(task, settings, call) {
  best <- pass_messages(task, settings, call)
  wanted <- settings$n_clusters
  if (!settings$refine || wanted == 0) {
    warn_if_all_prefer_themselves(best$fit, best$source, call)
  }
  fit <- best$fit
  leaves <- fit@exemplars
  merged <- list()
  if (settings$refine) {
    fit <- refine_fit(best, task, settings, call)
  } else if (wanted > 0 && length(leaves) > 0) {
    fit <- merge_down(fit, best$source, best$among, wanted, call)
    merged$leaves <- task$data[leaves, , drop = FALSE]
    merged$exemplar_of_leaf <- unname(fit@idx[leaves])
  }
  if (wanted > 0 && length(fit@exemplars) > 0) {
    warn_if_count_missed(fit, wanted, task, call)
  }
  list(fit = fit, merged = merged)
}

#' The names of the settings of `affinity_propagation()`
#' @noRd
affinity_arguments <- function() {
  setdiff(names(formals(affinity_propagation)), c("x", "..."))
}

#' Passes the messages: among all rows, in parts, or in leveraged sweeps
#' @inheritParams ap_arguments
#' @return List of the `fit` and its `source`.
#' @noRd
pass_messages <- function(task, settings, call) {
  sel <- if (settings$seed_ratio < 1) first_subset(task$n, settings$seed_ratio)
  engine <- preset_engine(settings)
  source <- task$source(sel)
  if (settings$partitions > 1) {
    return(run_partitions(source, settings, engine, call))
  }
  # All sweeps get the first one's preference, so that their scores can be compared.
  p <- affinity_preference(source, settings, call)
  if (is.null(sel)) {
    return(list(fit = propagate(source, p, engine, call), source = source))
  }
  pooled_sweeps(task, sel, settings$times, p, engine, call)
}

#' The `settings` of `propagate()` under a preset. It draws the seed of the noise.
#' @param settings List from `affinity_settings()`.
#' @noRd
preset_engine <- function(settings) {
  rules <- affinity_presets[[settings$preset]]
  list(
    damping = settings$damping, max_iterations = settings$max_iter,
    stable_iterations = settings$convergence_iter, adapt_damping = rules$adapts,
    min_iterations = if (rules$as_sklearn) settings$convergence_iter + 1 else 0,
    re_elect = rules$re_elects, release_stranded = rules$releases,
    verbose = settings$verbose, trace = FALSE,
    noise_seed = stats::runif(1), spill = TRUE, memory_limit = settings$memory_limit
  )
}

#' The preferences that the settings ask for
#' @inheritParams ap_arguments
#' @noRd
affinity_preference <- function(source, settings, call) {
  preference <- settings$preference
  if (is.function(preference)) {
    whole <- source_matrix(source, "Give `quantile`, or the preference as a number.", call)
    return(check_preference(preference(whole), source$n, "preference(s)", call))
  }
  if (is.null(preference) || is.character(preference)) {
    probability <- settings$quantile %||% list(min = 0, median = 0.5, max = 1)[[preference]]
    diagonal <- affinity_presets[[settings$preset]]$as_sklearn
    return(summarise_similarities(source, probability, diagonal, call))
  }
  check_preference(preference, source$n, "preference", call)
}

#' Warns if the preference is so high that every row stays alone
#' @inheritParams ap_arguments
#' @noRd
warn_if_all_prefer_themselves <- function(fit, source, call) {
  # Finding the largest similarity takes a pass, so it is done only if every candidate stayed alone.
  alone <- source$n > 1 && length(fit@exemplars) >= length(source$sel %||% seq_len(source$n))
  highest <- if (alone) summarise_similarities(source, 1, call = call) else Inf
  if (all(fit@p > highest)) {
    warn_clustrust(
      "The preference exceeds every similarity, so each row is its own cluster.",
      hint = c(
        paste0("The largest similarity is ", signif(highest, 4), "."),
        "For a preference from 0 to 1, as in SAP HANA, use `quantile`."
      )
    )
  }
}
