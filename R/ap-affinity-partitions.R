# A summary of all pairs would be quadratic, so above this many rows it is taken of a sample.
preference_sample_rows <- 10000

# More pooled exemplars than this are clustered in parts again, unless the first parts were larger.
most_rows_pooled <- 5000

# This many rows of a cluster are enough to place an exemplar that refinement will move anyway.
sampled_rows_per_cluster <- 40

#' Clusters compact parts of the rows, and puts their exemplars together
#' @param source List from `formula_source()`.
#' @inheritParams ap_arguments
#' @return List of the `fit`, its `source`, and `among`: the rows that the parts chose.
#' @noRd
run_partitions <- function(source, settings, engine, call) {
  n <- source$n
  is_summary <- is.null(settings$preference) || is.character(settings$preference)
  sampled <- sort(sample.int(n, min(n, preference_sample_rows)))
  basis <- if (is_summary) select_rows(source, sampled) else source
  p <- affinity_preference(basis, settings, call)

  parts <- compact_parts(source$queries, seq_len(n), settings$partitions)
  share <- if (settings$refine) sampled_share(source, parts, p, engine, call) else 1
  first <- cluster_parts(source, parts, rep(1, n), share, p, engine, call)
  # Parts only propose exemplars, so a part that has not settled is a failure only if it has none.
  failed <- Filter(function(fit) length(fit@exemplars) == 0, first$fits)
  if (length(failed) == length(parts)) {
    return(list(fit = combine_runs(failed, source, p), source = source))
  }
  last <- if (settings$refine) {
    iterations <- vapply(first$fits, function(fit) fit@it, numeric(1))
    list(idx = first$idx, fits = first$fits[order(iterations)[(length(parts) + 1) %/% 2]])
  } else {
    most <- max(most_rows_pooled, length(parts[[1]]))
    pool_exemplars(source, first$idx, most, p, engine, call)
  }

  # Rows outside a part's sample have only a stand-in for their exemplar. Merging, and reaching a
  # fixed count, come before refinement assigns the rows, and they need the true clusters.
  rules <- list(search = FALSE, release_stranded = engine$release_stranded, seed = 0)
  assigned <- search_exemplars(source, p, last$idx, rules, call)$clustering
  fit <- set_clustering(combine_runs(c(failed, last$fits), source, p), assigned, source$names)
  list(fit = fit, source = source, among = sort(union(first$idx, assigned$idx)))
}

#' Clusters the parts' exemplars, weighted by their clusters, in as many levels as it takes
#' @param idx Row numbers: each row's exemplar so far.
#' @param most Number of rows in one run.
#' @inheritParams cluster_parts
#' @return List of the new `idx`, and the last level's `fits`.
#' @noRd
pool_exemplars <- function(source, idx, most, p, engine, call) {
  repeat {
    sizes <- tabulate(idx, source$n)
    pooled <- which(sizes > 0)
    count <- ceiling(length(pooled) / most)
    parts <- compact_parts(source$queries, pooled, count)
    level <- cluster_parts(source, parts, sizes, 1, p, engine, call)
    idx <- level$idx[idx]
    if (count == 1 || length(unique(idx)) > length(pooled) / 2) {
      return(list(idx = idx, fits = level$fits))
    }
  }
}

#' The share of each part's rows that its messages need, judged by the clusters of one whole part
#' @inheritParams cluster_parts
#' @noRd
sampled_share <- function(source, parts, p, engine, call) {
  # A sample could miss the few rows that have a high preference.
  if (length(p) > 1 || length(parts) < 3) {
    return(1)
  }
  rows <- parts[[length(parts) %/% 2 + 1]]
  count <- length(propagate(select_rows(source, rows), p, engine, call)@exemplars)
  if (count == 0) 1 else min(1, sampled_rows_per_cluster * count / length(rows))
}

#' Passes messages within each part. It draws random numbers.
#' @param source List from `formula_source()`.
#' @param parts List of ascending row numbers.
#' @param weights Numeric: for each row of `source`, how many it stands for.
#' @param share Number: the share of a part's rows that pass messages. The others are left with one
#'   of its exemplars.
#' @param p,engine,call The arguments of `propagate()`.
#' @return List of the parts' `fits`, and `idx`: the exemplar of each row that is in a part.
#' @noRd
cluster_parts <- function(source, parts, weights, share, p, engine, call) {
  draw <- function(rows) sort(rows[sample.int(length(rows), ceiling(share * length(rows)))])
  samples <- lapply(parts, draw)
  job <- function(rows) {
    part <- select_rows(source, rows)
    part$row_weights <- if (any(weights[rows] > 1)) as.double(weights[rows])
    list(source = part, p = share * if (length(p) == 1) p else p[rows], engine = engine)
  }
  fits <- map_jobs(samples, job, propagate_job, call)
  idx <- integer(source$n)
  for (part in seq_along(parts)) {
    rows <- samples[[part]]
    chosen <- rows[if (length(fits[[part]]@exemplars) > 0) fits[[part]]@idx else 1]
    idx[parts[[part]]] <- chosen[1]
    idx[rows] <- chosen
  }
  list(fits = fits, idx = idx)
}

#' A result without clusters yet, which reports the worst of several runs
#' @param fits List of `APResult` objects.
#' @inheritParams ap_arguments
#' @noRd
combine_runs <- function(fits, source, p) {
  each <- function(value) unlist(lapply(fits, value))
  new_ap_object(
    "APResult",
    l = source$n, p = p, idx = rep(NaN, source$n), rowNames = as.character(source$names),
    it = max(each(function(fit) fit@it)), converged = all(each(function(fit) fit@converged)),
    recipe = list(unsettled = sum(each(function(fit) fit@recipe$unsettled))),
    settings = list(damping = max(each(function(fit) fit@settings$damping)))
  )
}
