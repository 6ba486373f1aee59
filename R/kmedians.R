#' K-medians clustering
#'
#' Splits rows into `n_clusters` groups around per-column medians, so that outliers pull the centres
#' less than in [kmeans()]. Columns may be numeric or categorical. The arguments are those of SAP
#' HANA PAL.
#'
#' @details
#' Two steps alternate. Rows join their nearest centre, the first on a tie. Each centre then becomes
#' the median of each numeric column of its rows, and the most frequent level of each categorical
#' one, the first on a tie. An empty cluster restarts at the row that is farthest from its centre.
#' Medians minimise only the Manhattan distance, so under the others the centres can repeat in a
#' cycle; the run then ends at the cycle's best state.
#'
#' The distance is that of the numeric columns, plus `category_weights` times the distance between
#' the one-hot codes of the categorical ones. With `m` columns that differ, the Euclidean distance
#' of the codes is `sqrt(2 * m)`, which reproduces SAP's published example. SAP's manual leaves the
#' other cases open. We use the same norm for the codes as for the numbers, and the Euclidean one
#' under the cosine.
#'
#' SAP's manual also leaves open how `"patent"` spreads the first centres. Here it takes a random
#' row, and then again and again the row that is farthest from those taken. That rule picks outliers
#' every time, so only the first of `nstart` starts follows it. The later ones draw a few rows for
#' each centre, with chances in proportion to their distance from the centres so far, and take the
#' one that lowers the total distance most.
#'
#' @section Choosing the parameters:
#' Use `normalization = "min_max"` when the columns have different units; a differing category then
#' counts about as much as a whole column's range, at the default weight. `"manhattan"` suits
#' medians best. A single `"patent"` start begins on outliers, so if there may be any, use an
#' `nstart` of 10 or more. If you do not know the number of clusters, see [affinity_propagation()].
#'
#' @inheritParams affinity_propagation
#' @param x Data frame, matrix or vector, without missing values. Factors, text and logicals are
#'   categorical.
#' @param n_clusters,k Whole number, under either name, at most the number of distinct rows. A `k`
#'   that names a column of IDs is taken as short for `key`.
#' @param init String: `"patent"`, `"first_k"` (the first rows), or `"replace"` or `"no_replace"`
#'   (random rows). Or a table of first centres, with the columns of `x`.
#' @param max_iter Whole number: the most iterations. Reaching it warns, and keeps the best state.
#' @param tol Number, at least 0. A run ends when no label changes, or every centre moves by less
#'   than this, after normalisation.
#' @param distance_level String: `"euclidean"`, `"manhattan"`, `"minkowski"`, `"chebyshev"` or
#'   `"cosine"` (one minus the cosine).
#' @param category_weights Number, at least 0: the weight of the categorical part of the distance.
#' @param normalization String. `"no"`; `"l1_norm"`, which divides each row by the sum of its
#'   absolute values; or `"min_max"`, which maps each column to the range 0 to 1.
#' @param categorical_variable Names or numbers of integer columns to treat as categorical.
#' @param nstart Whole number: how many random starts to try. The least total distance wins.
#'   They are shared among the workers of a `future::plan()`, with the same result.
#' @return A list of class `kmedians`, with [methods][kmedians-methods], and these fields:
#' * `cluster`, `distance`: each row's label, and its distance from its centre after normalisation.
#' * `centers`: a data frame in the data's own units and types. With normalisation, it has the
#'   medians of each cluster's rows as they were given.
#' * `size`, `total_distance`, `iter`: the clusters' sizes, the sum of `distance`, the iterations.
#' * `converged`: `FALSE` if the run reached `max_iter`. `cycled`: whether it ended in a cycle.
#' * `settings`, `data`, `model`, `format_version`: the settings, the features, and what the methods
#'   need.
#' @examples
#' fit <- kmedians(iris, 3, normalization = "min_max", nstart = 5, seed = 1)
#' fit
#' plot(fit)
#' @export
kmedians <- function(x, n_clusters, init = "patent", max_iter = 100, tol = 1e-6,
                     distance_level = "euclidean", minkowski_power = 3, category_weights = 0.707,
                     normalization = "no", categorical_variable = NULL, key = NULL, features = NULL,
                     thread_ratio = NULL, nstart = 1, seed = NULL, k = NULL) {
  call <- current_env()
  if (is.null(key) && is_short_for_key(k, x, n_clusters)) {
    key <- k
    k <- NULL
  }
  table <- split_columns(x, key, features)
  data <- as_mixed_frame(table$x, "x", call)
  is_table <- !is.character(init) || !is.null(dim(init))
  n_clusters <- either_count(n_clusters, k) %||% if (is_table) NROW(init)
  hint <- "There can be no more clusters than distinct rows."
  settings <- list(
    n_clusters = check_count(n_clusters, 1, nrow(data), hint, count_name(k)),
    init = if (is_table) "table" else check_option(init, kmedians_starts),
    max_iter = check_count(max_iter, 1),
    tol = check_number(tol, min = 0),
    distance_level = check_option(distance_level, names(kmedians_metrics)),
    minkowski_power = check_number(minkowski_power, above = 0),
    category_weights = check_number(category_weights, min = 0),
    normalization = check_option(normalization, c("no", "l1_norm", "min_max")),
    nstart = check_count(nstart, 1),
    seed = check_seed(seed)
  )
  is_random <- settings$init %in% c("patent", "replace", "no_replace")
  note_unused(settings$nstart > 1 && !is_random, "nstart", "`init` is random")
  note_unused(
    settings$minkowski_power != 3 && settings$distance_level != "minkowski", "minkowski_power",
    "the distance is Minkowski's"
  )
  local_threads(thread_ratio)
  check_memory(
    nrow(data) * (48 * ncol(data) + 64) + 64 * settings$n_clusters * settings$nstart,
    paste("K-medians on", count_of(nrow(data), "row"))
  )

  categorical <- find_categorical(x, data, categorical_variable, call)
  warn_of_unnamed_key(if (is.data.frame(x)) data[!categorical], key, features)
  model <- kmedians_model(data, categorical, settings, table$key)
  model$units <- physical_units(x)
  rows <- encode_rows(data, model, "x", call, table$x)
  starts <- if (is_table) {
    list(start_from_table(init, model, settings$n_clusters, call))
  } else {
    count <- if (is_random) settings$nstart else 1
    with_optional_seed(settings$seed, starting_rows(nrow(data), settings, count))
  }
  problem <- list(rows = rows, distance = model$distance, settings = settings)
  found <- best_start(starts, problem, call)
  if (!is.finite(max(found$assignment$distance))) {
    stop_clustrust(
      "The distances between the rows of `x` are too large to compute.",
      hint = "Use `normalization = \"min_max\"`, or a smaller `category_weights`."
    )
  }
  new_kmedians(found, data, table$names, model, settings)
}

#' Whether `k` is R's abbreviation of `key`: a name, or the number of a column of IDs beside a count
#' @param k,x,n_clusters Any objects, as for [kmedians()]; the last two may be missing.
#' @noRd
is_short_for_key <- function(k, x, n_clusters) {
  is.character(k) || (is_given(n_clusters) && is_given(x) && is_id_column(x, k))
}

#' Whether `column` is the number of a column of `x` whose values are distinct, and not fractions
#' @param x,column Any objects.
#' @noRd
is_id_column <- function(x, column) {
  if (length(dim(x)) != 2 || !is_number(column) || !column %in% seq_len(ncol(x))) {
    return(FALSE)
  }
  ids <- if (is.data.frame(x)) x[[column]] else take_columns(x, column)
  ids <- as.vector(plain_numbers(ids))
  !anyDuplicated(ids) && (!is.double(ids) || isTRUE(all(ids == round(ids))))
}

#' Builds the result, and warns if the run did not converge
#' @param found List: the native fit.
#' @param data Data frame of the features.
#' @param names Character or `NULL`: the names of the rows.
#' @param model List from `kmedians_model()`.
#' @param settings List.
#' @noRd
new_kmedians <- function(found, data, names, model, settings) {
  if (!found$converged) {
    warn_convergence(
      "K-medians did not converge in ", count_of(found$iterations, "iteration"),
      ". Its best state is kept.",
      hint = "Raise `max_iter` or `tol`."
    )
  }
  k <- settings$n_clusters
  cluster <- found$assignment$cluster
  model$centres <- lapply(found[c("numbers", "codes")], matrix, nrow = k, byrow = TRUE)
  centers <- decode_centres(model, data, cluster)
  # factoextra labels its points by these.
  if (!anyNA(names) && !anyDuplicated(names)) {
    rownames(data) <- names
  }
  structure(
    list(
      cluster = stats::setNames(cluster, names),
      distance = stats::setNames(found$assignment$distance, names),
      centers = centers, size = tabulate(cluster, k),
      total_distance = found$total, iter = found$iterations, converged = found$converged,
      cycled = found$cycled, settings = settings, data = data, model = model, format_version = 1L
    ),
    class = "kmedians"
  )
}
