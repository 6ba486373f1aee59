#' Runs the native code of `find_clusters()`, if there is the memory for it
#' @param native Function: `rust_find_clusters()`, or another that clusters rows.
#' @param rows List from `native_rows()`.
#' @param settings List of `n_clusters`, `min_size`, `neighbours`, `graph` and `seed`, and for a
#'   tree its `merge`.
#' @inheritParams shared_arguments
#' @param task String: the name of the progress bar.
#' @noRd
run_find_clusters <- function(native, rows, settings, call, task = "Finding clusters") {
  n <- rows$n
  # The neighbour lists and the graphs that are made from them are the bulk of it. The default is
  # for large data, since small data needs little in any case.
  row_bytes <- 500 + 48 * as.double(settings$neighbours %||% 20)
  # The levels and the layout, which are of 20,000 cells at most.
  cell_work <- 3000 * min(n, 20000)
  check_memory(
    2 * cell_bytes(rows) + row_bytes * n + cell_work, paste("Clustering", count_of(n, "row")),
    "Use fewer rows or columns, or fewer `neighbours`.", call
  )
  run_native(native, rows, settings, task = task, cells = stored_cells(rows), call = call)
}
