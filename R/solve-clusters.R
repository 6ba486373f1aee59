# Data with more rows than this is clustered through a random sample.
max_unsampled_rows <- 20000

#' Picks clusters from a convex tree, which is built first unless `settings$merge` gives one
#' @param rows List from `native_rows()`.
#' @param settings List of `n_clusters`, `min_size`, `neighbours`, `graph`, `merge` and `seed`.
#' @inheritParams shared_arguments
#' @noRd
solve_clusters <- function(rows, settings, call) {
  n <- rows$n
  groups <- max(n / (settings$min_size %||% n), settings$n_clusters)
  sampled <- max(max_unsampled_rows, 40 * sqrt(n), 14 * groups)
  direct <- if (is.null(settings$graph)) min(n, sampled) else n
  row_bytes <- max(12000, 500 * as.double(settings$neighbours))
  check_memory(
    cell_bytes(rows) + 150 * n + row_bytes * direct, paste("Clustering", count_of(n, "row")),
    "Use fewer rows or columns, and leave `min_size` and `neighbours` unset.", call
  )
  run_native(
    rust_find_clusters, rows, settings,
    task = "Finding clusters", cells = stored_cells(rows), call = call
  )
}
