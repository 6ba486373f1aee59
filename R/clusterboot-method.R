#' Measure the stability of clusters with fpc
#'
#' Turns any method of this package into the `clustermethod` of `fpc::clusterboot()`. That clusters
#' many resamples of the data, and scores each cluster by how well it comes back.
#'
#' @details
#' Give the method's settings here, and not to `clusterboot()`, which would take some of them for
#' its own, such as `distance` and `seed`. The `seed` of `clusterboot()` fixes the whole run. The
#' method's messages are shown for its first fit only, and its warnings for all.
#'
#' A resample has other rows, so weights, neighbours and preferences must be computed from it. Give
#' them as a function or a count, not as a value for each row.
#'
#' Rows without a label, and with `noise` the outliers, form one last cluster. Set
#' `noisemethod = TRUE` in `clusterboot()`, so that it is compared only with the noise of a
#' resample.
#'
#' @section Choosing the parameters:
#' * `clusterboot()` turns a data frame into a matrix, which [find_clusters()] does not standardise
#'   by itself. So always set `standardize`. For factors, text and dates, give `clusterboot()`
#'   `datatomatrix = FALSE`. Leave out columns of IDs, which get a warning or an error.
#' * A `dist` object suits [find_clusters()] and [affinity_propagation()].
#' * Prefer the `bootmethod` `"boot"`, which drops repeated rows, or `"subset"`. They take any
#'   input; `"jitter"`, `"noise"` and `"bojit"` need numeric columns.
#' * `"bojit"` and `multipleboot = TRUE` keep the repeated rows. Every method takes them, but those
#'   that follow neighbours can mistake them for small dense clumps.
#' * Without a count, each resample chooses its own, so the score covers that choice too. `"boot"`
#'   keeps about 63% of the rows, and a split that needs all of them to be found scores low.
#'
#' @param method Function: [find_clusters()], [kmedians()], [affinity_propagation()], [CARP()] or
#'   any other of this package that clusters. Or your own, which takes the data and returns such a
#'   result, or a whole number for each row, with 0 or `NA` for noise.
#' @param ... Named arguments for `method`. For [apcluster()] and its relatives, give the similarity
#'   function as `s`.
#' @param n_clusters,k Whole number or `NULL`, under either name. It goes to a `method` that takes
#'   `n_clusters`, and otherwise to [clusters()].
#' @param noise Flag: count the outliers of [find_clusters()] as noise?
#' @return A function of `data`, `k` and `diss`, as `?fpc::kmeansCBI` describes. So it also suits
#'   `fpc::nselectboot()` and `fpc::prediction.strength()`, which try several `k`. It returns a list
#'   of the fit as `result`; the labels as `partition`, and as a `clusterlist` of logical vectors;
#'   the counts `nc`, with the noise, and `nccl`, without; and the name `clustermethod`.
#' @seealso `vignette("other-packages")`
#' @examplesIf rlang::is_installed("fpc")
#' method <- clusterboot_method(find_clusters, standardize = TRUE)
#' fpc::clusterboot(faithful, B = 20, clustermethod = method, count = FALSE, seed = 1)$bootmean
#'
#' method <- clusterboot_method(apcluster, s = negDistMat(r = 2), q = 0)
#' fpc::clusterboot(scale(USArrests), B = 20, clustermethod = method, count = FALSE)$bootmean
#' @export
clusterboot_method <- function(method = find_clusters, ..., n_clusters = NULL, k = NULL,
                               noise = FALSE) {
  name <- caller_arg(method)
  if (!is.function(method)) {
    stop_wanted(method, "a function, such as `find_clusters`", "method", current_env())
  }
  check_resample_settings(list(...))
  count <- either_count(n_clusters, k)
  count <- if (!is.null(count)) check_count(count, 1, arg = count_name(k))
  noise <- check_flag(noise)
  # A method that does not take the count has its result cut at that count instead.
  has_argument <- "n_clusters" %in% names(formals(method)) || identical(method, apclusterK)
  takes_count <- has_argument && !"lambda_grid" %in% ...names()
  fit_to <- function(data, count) {
    if (takes_count && !is.null(count)) method(data, ..., n_clusters = count) else method(data, ...)
  }
  silenced <- character()
  given <- ...names()

  function(data, k = NULL, diss = inherits(data, "dist"), ...) {
    call <- current_env()
    check_no_dots(..., .hint = "Give the method's settings to `clusterboot_method()`.")
    # fpc hands over the distances of a resample as a matrix.
    if (check_flag(diss) && !inherits(data, "dist")) {
      data <- stats::as.dist(data)
    }
    count <- either_count(count, k)
    if (length(silenced) == 0) {
      warn_of_matrix_ids(data, given)
    }
    suppressMessages(classes = silenced, {
      fit <- fit_to(data, count)
      labels <- resample_labels(fit, if (!takes_count) count, noise, call)
    })
    silenced <<- "clustrust_message"
    check_resampled_rows(data, fit, labels, call)
    c(list(result = fit), fpc_partition(labels), list(clustermethod = name))
  }
}

# These arguments can hold a value for each row, or for each pair of rows.
settings_by_row <- c("W", "weights", "row_weights", "neighbours", "preference", "p", "s", "sel")

#' Refuses settings that belong to particular rows, which a resample would apply to other rows
#' @param settings List: the user's arguments for the method.
#' @inheritParams shared_arguments
#' @noRd
check_resample_settings <- function(settings, call = caller_env()) {
  if (!rlang::is_named2(settings)) {
    stop_clustrust("Each argument for `method` needs its name.", call = call)
  }
  for (name in intersect(names(settings), settings_by_row)) {
    if (length(settings[[name]]) > 1) {
      stop_clustrust(
        "`", name, "` belongs to the rows of the data, but a resample has other rows.",
        hint = "Leave it out, or compute it in a `method` of your own, a function of the data.",
        call = call
      )
    }
  }
}

#' Warns of IDs in the matrix that fpc makes of a data frame. Only the first fit has all its rows.
#' @param data Any object.
#' @param given Character: the names of the method's settings.
#' @noRd
warn_of_matrix_ids <- function(data, given) {
  if (is.matrix(data) && !any(c("key", "features", "column_weights") %in% given)) {
    warn_of_ids(data, function(name) "Drop the column.")
  }
}

#' Takes the labels from what a method returned, with 0 or `NA` for noise
#' @param fit Any object.
#' @param count Whole number to cut it at, or `NULL`.
#' @param noise Flag: whether outliers are noise.
#' @inheritParams shared_arguments
#' @noRd
resample_labels <- function(fit, count, noise, call) {
  if (noise && !inherits(fit, "found_clusters")) {
    stop_clustrust(
      "`noise` needs a result of `find_clusters()`: no other marks its outliers.",
      hint = "Leave out `noise`.", call = call
    )
  }
  if (!is.atomic(fit)) {
    return(if (noise) clusters(fit, k = count, outliers = NA) else clusters(fit, k = count))
  }
  if (!is.null(count)) {
    stop_clustrust(
      "`method` returns labels and has no argument `n_clusters`, so it cannot be given a count.",
      hint = "Add that argument, or leave out the count.", call = call
    )
  }
  labels <- if (is.factor(fit)) as.integer(fit) else fit
  if (!has_size(labels, NA) || !are_counts(labels, missing = TRUE)) {
    stop_wanted(fit, "a clustering result, or labels from 0", "method(data)", call)
  }
  labels
}

#' Refuses labels for other rows than the data's, and data in which `find_clusters()` found IDs
#'
#' With rows dropped or repeated, IDs would no longer look like IDs, and would be clustered.
#'
#' @param data Matrix, data frame, vector or `dist` object.
#' @param fit Any object: what the method returned.
#' @param labels Integer.
#' @inheritParams shared_arguments
#' @noRd
check_resampled_rows <- function(data, fit, labels, call) {
  n <- if (inherits(data, "dist")) attr(data, "Size") else NROW(data)
  if (length(labels) != n) {
    stop_clustrust(
      "`method` gave ", count_of(length(labels), "label"), " for ", count_of(n, "row"), ".",
      hint = "It must cluster every row of the data that it is given.", call = call
    )
  }
  if (is.data.frame(data) && inherits(fit, "found_clusters")) {
    for (name in intersect(fit$encoding$names[-fit$encoding$used], names(data))) {
      column <- fit$encoding$unused[[match(name, fit$encoding$names[-fit$encoding$used])]]
      if (isTRUE(grepl("ID", column$left_out))) {
        stop_clustrust(
          "Column `", name, "` holds IDs, which a resample could pass off as data.",
          hint = "Drop the column.", call = call
        )
      }
    }
  }
}

#' Renumbers labels as fpc takes them: from 1 without a gap, and with the noise as the last cluster
#' @param labels Whole numbers, with 0 or `NA` for noise.
#' @noRd
fpc_partition <- function(labels) {
  clusters <- sort(setdiff(labels, c(0, NA)))
  partition <- match(labels, clusters, nomatch = length(clusters) + 1L)
  list(
    nc = max(partition), nccl = length(clusters), partition = partition,
    clusterlist = lapply(seq_len(max(partition)), `==`, partition)
  )
}
