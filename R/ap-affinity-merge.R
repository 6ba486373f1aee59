#' Merges the clusters of a fit down to `wanted`, by exemplar agglomeration
#' @param among Row numbers that include the exemplars: those that decide. `NULL` means all.
#' @param wanted Number of clusters.
#' @inheritParams ap_arguments
#' @noRd
merge_down <- function(fit, source, among, wanted, call) {
  count <- length(fit@exemplars)
  if (count <= wanted) {
    return(fit)
  }
  deciding <- if (is.null(among)) source else select_rows(source, among)
  members <- if (is.null(among)) fit@clusters else unname(split(seq_along(among), fit@idx[among]))
  check_memory(
    24 * count * (as.double(deciding$n) + count), paste("Merging", count_of(count, "cluster")),
    "Use a lower preference.", call
  )
  merges <- merge_clusters(deciding, members, call)
  exemplar <- c(as.integer(fit@exemplars), (among %||% seq_len(source$n))[merges$exemplar])
  # From the last merge back, each cluster takes the exemplar of the one that it went into.
  for (step in rev(seq_len(count - wanted))) {
    exemplar[c(merges$older[step], merges$newer[step])] <- exemplar[count + step]
  }
  idx <- exemplar[match(fit@idx, fit@exemplars)]
  values <- run_on_source(rust_ap_values, source, idx, task = NULL, call = call)
  expref <- sum(rep_len(fit@p, source$n)[unique(idx)])
  set_clustering(fit, list(idx = idx, dpsim = sum(values), expref = expref), source$names)
}

#' Warns if a fit could not give `n_clusters` what it asked for
#' @inheritParams check_distinct_rows
#' @inheritParams ap_arguments
#' @noRd
warn_if_count_missed <- function(fit, wanted, task, call) {
  count <- length(fit@exemplars)
  if (count < wanted) {
    check_distinct_rows(wanted, task, call)
    warn_clustrust(
      "The run found ", count_of(count, "cluster"), ", fewer than `n_clusters`, which only merges.",
      hint = "Use `refine = TRUE`, or raise `preference`, or give a `quantile` near 1 in its place."
    )
  } else if (fit@dpsim == -Inf) {
    step <- if (is.null(fit@settings$gain)) "Merging down to " else "Keeping to "
    warn_clustrust(step, count_of(wanted, "cluster"), " had to join forbidden pairs.")
  }
}

#' Refuses more clusters than there are distinct rows
#' @param wanted Number of clusters.
#' @inheritParams ap_arguments
#' @noRd
check_distinct_rows <- function(wanted, task, call) {
  distinct <- if (is.null(task$data)) task$n else distinct_rows(task$data, call)
  if (wanted > distinct) {
    stop_clustrust(
      "`n_clusters` is ", wanted, ", but `x` has only ", count_of(distinct, "distinct row"), ".",
      call = call
    )
  }
}

#' Counts the distinct rows of a matrix
#' @param x Matrix, base or sparse.
#' @inheritParams shared_arguments
#' @noRd
distinct_rows <- function(x, call) {
  if (is.matrix(x)) {
    return(run_native(rust_distinct_rows, x, task = NULL, cells = length(x), call = call))
  }
  entries <- stored_entries(Matrix::drop0(x))
  rows <- factor(entries$i, seq_len(nrow(x)))
  length(unique(Map(list, split(entries$j, rows), split(entries$x, rows))))
}
