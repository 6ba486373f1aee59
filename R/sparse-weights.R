#' Nearest-neighbour weights for convex clustering
#'
#' Joins two rows when either is among the other's `k` nearest, and gives the edge the weight
#' \eqn{\exp(-\phi d^2 / m)}{exp(-phi * d^2 / m)}, where \eqn{d} is their Euclidean distance. The
#' search is exact, and ties go to the lower row number.
#'
#' @section Choosing the parameters:
#' Standardise columns that have different units first, with [scale()]. Start from `k` between 5
#' and 15 and `phi` between 0.5 and 5. A smaller `k` or a larger `phi` follows thin, curved groups
#' more closely, and splits off more outliers. With `phi = 0` every edge has the same weight.
#'
#' A tree can only end in one cluster if the graph is connected. `"MST"` adds the fewest edges and
#' does not depend on the order of the rows, so prefer it for new work. `"SC"` is quicker on large
#' data, and is the default because it is CCMMR's.
#'
#' @section Weights made by hand:
#' Any list of `keys` and `values` is taken, with or without the class. `keys` is a matrix or data
#' frame with a pair of row numbers in each row, and `values` has their weights.
#' * A pair can be listed once, in either order, or in both orders. The pairs need not be sorted.
#' * A weight of 0, and a row paired with itself, make no edge.
#' * The weights of a pair that is repeated in the same order add up, with a message.
#' * If the two orders of a pair differ, the one with the larger row first is used, with a warning.
#' * Keys that stop short of the last row give a warning, since they may be for other data.
#'
#' @param X Numeric matrix, data frame or vector, with a row for each observation. Every value must
#'   be finite.
#' @param k Whole number, less than the number of rows: the neighbours of each row.
#' @param phi Number, at least 0: how fast a weight falls with distance.
#' @param connected Flag: add edges so that the graph is connected? No weight is then under
#'   `1e-150`, so none is lost to underflow.
#' @param scale Flag. If `TRUE`, \eqn{m} is the mean squared distance over all pairs, so the unit
#'   of `X` does not matter. Otherwise \eqn{m} is 1.
#' @param connection_type String. `"SC"` adds a ring from each row to the next, and from the last to
#'   the first. `"MST"` adds the closest pairs that span the graph's components.
#' @return A `sparseweights` object, a list of:
#' * `keys`: a two-column matrix of row numbers. It has each edge in both directions, ordered by
#'   the second column and then the first.
#' * `values`: the weight of each row of `keys`.
#' @seealso [convex_clusterpath()] and [convex_clustering()], which take these weights.
#' @examples
#' W <- sparse_weights(scale(USArrests), k = 5, phi = 1, connection_type = "MST")
#' W
#' head(cbind(W$keys, W$values))
#' @export
sparse_weights <- function(X, k, phi, connected = TRUE, scale = TRUE, connection_type = "SC") {
  X <- as_data_matrix(X)
  n <- nrow(X)
  if (n == 1) {
    stop_clustrust("`X` has only one row, and neighbours need at least two rows.")
  }
  connection_type <- check_choice(connection_type, c("SC", "MST"))
  settings <- list(
    k = check_count(k, 1, n - 1, hint = paste0("`X` has ", count_of(n, "row"), ".")),
    phi = check_number(phi, min = 0),
    scale = check_flag(scale),
    connection = if (check_flag(connected)) connection_type else "none"
  )
  entries <- n * min(2 * (settings$k + 1), n - 1)
  what <- paste("A graph of", count_of(settings$k, "neighbour"), "for", count_of(n, "row"))
  check_memory(32 * entries + 40 * length(X), what, "Use a smaller `k`.")
  check_matrix_rows(entries, what, "Use a smaller `k`.")

  weights <- run_native(
    rust_gaussian_weights, X, settings,
    task = "Finding neighbours", cells = length(X)
  )
  structure(weights, class = "sparseweights", n = n)
}

#' @export
print.sparseweights <- function(x, ...) {
  call <- current_env()
  if (!is.list(x)) {
    stop_wanted(unclass(x), "a list of `keys` and `values`", "x", call)
  }
  listed <- check_listed_weights(x, "x", call)
  recorded <- attr(x, "n", exact = TRUE)
  n <- max(listed$keys, if (is_number(recorded)) recorded, 0)
  check_count(n, 0, .Machine$integer.max, arg = "max(x$keys)")
  # What there is to say about the pairs is said when they are used.
  edges <- suppressMessages(suppressWarnings(listed_entries(listed, n, "x", call)))
  values <- edges$values[edges$keys[, 1] > edges$keys[, 2]]
  cat("Sparse weights: ", count_of(length(values), "edge"), " between ", count_of(n, "row"), "\n",
    sep = ""
  )
  if (length(values) > 0) {
    spread <- signif(stats::quantile(values, c(0, 0.5, 1)), 3)
    cat("Weights from ", spread[1], " to ", spread[3], ", median ", spread[2], "\n", sep = "")
  }
  invisible(x)
}
