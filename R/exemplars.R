#' Typical rows of each cluster
#'
#' Picks a few rows to read in place of a whole cluster. The first is the most central, and each
#' further one stands for the part of the cluster that the others leave out.
#'
#' @details
#' They are medoids, chosen one by one from the denser half of the cluster, so none lies on a
#' fringe. A large cluster is thinned to 300 rows first. Copies of a row count once, so a cluster
#' with fewer than `n` different rows gives fewer.
#'
#' @param fit A result of [find_clusters()].
#' @param n Whole number, up to 100: how many rows for each cluster.
#' @param ... Must be empty.
#' @param n_clusters,k Whole number or `NULL`, by either name: use this count of clusters.
#' @return A tibble of `cluster` and `row`, the row's number in the data, with its `name` if the
#'   rows have names.
#' @seealso [summary.found_clusters()] describes the clusters by their columns.
#' @examples
#' fit <- find_clusters(iris[1:4], n_clusters = 3)
#' typical <- exemplars(fit, n = 2)
#' cbind(typical, iris[typical$row, ])
#' @export
exemplars <- function(fit, n = 3, ..., n_clusters = NULL, k = NULL) {
  call <- current_env()
  check_no_dots(...)
  check_found_class(fit, call)
  n <- check_count(n, 1, 100)
  labels <- found_labels(fit, n_clusters, k)
  training <- training_rows(fit, call)
  chosen <- thinned_rows(training, labels[training$rows], 0, 300)
  rows <- training$rows[chosen$at]
  settings <- list(
    labels = match(labels[rows], numbers_in(labels)), masses = chosen$weights, count = n
  )
  some <- native_subset(training, chosen$at)
  check_memory(2 * cell_bytes(some), "Finding exemplars", call = call)
  rows <- rows[run_native(
    rust_exemplars, some, settings,
    task = "Finding exemplars", cells = stored_cells(some), call = call
  )]
  new_table(cluster = labels[rows], row = rows, name = fit_row_names(fit)[rows])
}
