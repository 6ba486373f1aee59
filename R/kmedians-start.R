#' Gives each worker a run of starts. The first best wins, as it does within a run.
#' @param starts List.
#' @param problem List of the encoded `rows`, the `distance` and the `settings`.
#' @inheritParams shared_arguments
#' @noRd
best_start <- function(starts, problem, call) {
  count <- length(starts)
  groups <- if (count > 1) min(count, max(1, worker_count())) else 1
  runs <- unname(split(starts, ceiling(seq_len(count) * groups / count)))
  fits <- map_jobs(runs, function(run) c(problem, list(starts = run)), kmedians_job, call)
  fits[[which.min(vapply(fits, function(fit) fit$total, numeric(1)))]]
}

#' Runs some starts, as a job of `map_jobs()`, and gives the best
#' @param job List: the `problem` of `best_start()`, with some `starts`.
#' @inheritParams shared_arguments
#' @noRd
kmedians_job <- function(job, call) {
  settings <- c(job$settings, spread = job$settings$init == "patent")
  run_native(
    rust_kmedians, job$rows, job$distance, job$starts, settings,
    task = "Clustering", cells = length(job$rows$numbers), call = call
  )
}

kmedians_starts <- c("patent", "first_k", "replace", "no_replace")

#' The random part of each start
#' @param n Number of rows.
#' @param settings List.
#' @param count Number of starts.
#' @return List of row numbers. For `"patent"` it has the first row of the first start, and then the
#'   uniform numbers with which each later start draws its rows.
#' @noRd
starting_rows <- function(n, settings, count) {
  k <- settings$n_clusters
  tries <- min(2 + floor(log(k)), 6)
  draw <- function(start) {
    switch(settings$init,
      first_k = seq_len(k),
      patent = if (start == 1) sample.int(n, 1) else stats::runif(1 + (k - 1) * tries),
      sample.int(n, k, replace = settings$init == "replace")
    )
  }
  lapply(seq_len(count), draw)
}

#' Encodes the first centres that the user gave
#' @param init Any object: the user's first centres.
#' @param model List from `kmedians_model()`.
#' @param k Number of clusters.
#' @inheritParams shared_arguments
#' @noRd
start_from_table <- function(init, model, k, call) {
  centres <- matching_frame(init, model, "init", call)
  if (nrow(centres) != k) {
    stop_clustrust(
      "`init` has ", count_of(nrow(centres), "centre"), ", but `n_clusters` is ", k, ".",
      call = call
    )
  }
  encode_rows(centres, model, "init", call)
}
