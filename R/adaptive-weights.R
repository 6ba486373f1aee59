#' Weights for convex clustering that adapt to the data
#'
#' Ties each row to its nearest neighbours, by weights that follow the local density, so that tight
#' and loose groups both hold together. There is no scale to choose, and the graph is connected.
#' These are the weights of [convex_clusterpath()] and [convex_clustering()] when they are given
#' none.
#'
#' @section Choosing the parameters:
#' Standardise columns that have different units first, with [scale()], and give the solver the same
#' `X`. Fewer `neighbours` follow thin shapes, and more of them steady groups that overlap.
#'
#' Outliers get small weights and fuse last, so the top of the tree can be single rows.
#' `clusters(fit)` and `clusters(fit, k, min_size = )` look past them.
#'
#' @inheritParams find_clusters
#' @param X Numeric matrix, data frame or vector; a sparse matrix; or a [dist] object. Cells of
#'   dense data may be `NA`, but each row needs a value. Leave it out to get a function of the data.
#' @param approximate Flag: search for neighbours approximately, which is far quicker on many rows
#'   and columns? `NULL` decides by size. Either way the result is the same every time.
#' @return A `sparseweights` object, as from [sparse_weights()], with the attributes `neighbours`
#'   and `approximate`. Pass it as `W`, or as the `weights` of [CARP()].
#' @examples
#' X <- two_half_moons[, 1:2]
#' W <- adaptive_weights(X)
#' W
#' table(clusters(convex_clusterpath(X, W)), two_half_moons[, 3])
#'
#' # Without `X`, the weights are made from the data as CARP() has scaled it.
#' table(clusters(CARP(faithful, X.scale = TRUE, weights = adaptive_weights())))
#' @export
adaptive_weights <- function(X, neighbours = NULL, distance = "euclidean", approximate = NULL) {
  call <- current_env()
  distance <- check_choice(distance, row_distances)
  approximate <- if (!is.null(approximate)) check_flag(approximate)
  if (missing(X)) {
    force(neighbours)
    return(function(X) {
      rows <- rows_to_weigh(X, distance, current_env())
      weigh_adaptively(rows, current_env(), neighbours, approximate)
    })
  }
  weigh_adaptively(rows_to_weigh(X, distance, call), call, neighbours, approximate)
}

#' Checks the data of `adaptive_weights()`
#' @param X Any object.
#' @param distance String.
#' @inheritParams shared_arguments
#' @return List from `native_rows()`.
#' @noRd
rows_to_weigh <- function(X, distance, call) {
  if (!missing(X) && inherits(X, "dist")) {
    input <- read_dist(X, distance, "X", call)
    return(c(input$rows, list(names = input$names)))
  }
  sparse <- !missing(X) && is_sparse_matrix(X)
  X <- as_data_matrix(X, "X", call, allow_missing = !sparse, keep_sparse = sparse)
  if (!sparse && anyNA(X)) {
    empty <- setdiff(seq_len(nrow(X)), rows_with_values(X))
    if (length(empty) > 0) {
      stop_clustrust(
        "Row ", empty[1], " of `X` has no value, so it has no neighbours.",
        hint = "Drop such rows.", call = call
      )
    }
    X <- X[, columns_with_values(X), drop = FALSE]
  }
  note_constant_rows(X, distance, "X", call)
  native_rows(X, distance)
}

#' The adaptive weights of checked rows
#' @param rows List from `native_rows()`.
#' @inheritParams shared_arguments
#' @param neighbours Any object.
#' @param approximate Flag or `NULL`.
#' @noRd
weigh_adaptively <- function(rows, call, neighbours = NULL, approximate = NULL) {
  n <- rows$n
  input <- list(n = n, nonempty = seq_len(n), names = rows$names %||% rownames(rows$x), rows = rows)
  settings <- check_neighbours(neighbours, input, call)
  given <- !is.null(settings$graph)
  note_unused(given && !is.null(approximate), "approximate", "neighbours are searched for")
  edges <- if (given) length(settings$graph$rows) else as.double(n) * (settings$neighbours %||% 30)
  what <- paste("Weighting", count_of(n, "row"))
  check_memory(cell_bytes(rows) + 100 * edges, what, "Use fewer `neighbours`.", call)
  check_matrix_rows(2 * edges, what, "Use fewer `neighbours`.", call)

  settings <- c(settings, list(approximate = approximate))
  found <- run_native(
    rust_adaptive_weights, rows, settings,
    task = "Finding neighbours", cells = stored_cells(rows), call = call
  )
  structure(
    found[c("keys", "values")],
    class = "sparseweights", n = n, neighbours = found$neighbours, approximate = found$approximate
  )
}
