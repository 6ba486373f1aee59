#' Makes weights for the ADMM solvers: sorted, connected, and with a record of their source
#' @param weights Weights in any form that `as_weight_entries()` takes.
#' @param X Matrix: the data, as the solver will see it.
#' @inheritParams shared_arguments
#' @return List of `keys` (both directions, ordered by column 2 and then 1), `values`, `n`, `type`.
#' @noRd
as_fusion_weights <- function(weights, X, call = caller_env()) {
  given <- as_weight_entries(weights, X, "weights", call)
  # Only our own weight functions give `n`, and theirs are tidy and connected already.
  if (!is.null(given[["n"]])) {
    return(given)
  }
  tidy <- run_native(
    rust_tidy_weights, given$keys, given$values, nrow(X),
    task = "Checking the weights", cells = 0, call = call
  )
  if (tidy$components > 1) {
    stop_clustrust(
      "The graph of `weights` is not connected: it has ", tidy$components, " components.",
      hint = "The rows can only fuse into one cluster along positive weights.", call = call
    )
  }
  name <- if (is.function(weights)) "User-Provided Function" else "User-Provided Matrix"
  type <- given$type %||% structure(list(name = name), class = "ClusteringWeights")
  c(tidy$entries, list(n = nrow(X), type = type))
}

#' The part of the weights that a fit stores
#' @param weights List from `as_fusion_weights()`.
#' @noRd
edge_list <- function(weights) {
  weights[c("keys", "values", "n")]
}

#' The number of edges, each of which is listed in both directions
#' @inheritParams edge_list
#' @noRd
edge_count <- function(weights) {
  length(weights$values) / 2
}

#' The weights as a matrix: a base one, or a sparse one above 5,000 rows
#' @param weights List of `keys`, `values` and `n`.
#' @param names Vector or `NULL`: the names of the rows.
#' @inheritParams shared_arguments
#' @noRd
expand_weights <- function(weights, names = NULL, call = caller_env()) {
  n <- weights$n
  names <- if (!is.null(names)) rep(list(as.character(names)), 2)
  what <- paste("The weight matrix of", count_of(n, "row"))
  check_memory(if (n > 5000) 48 * length(weights$values) else 8 * n^2, what, call = call)
  if (n > 5000) {
    keys <- weights$keys
    return(Matrix::sparseMatrix(
      keys[, 1], keys[, 2],
      x = weights$values, dims = c(n, n), dimnames = names
    ))
  }
  whole <- matrix(0, n, n, dimnames = names)
  whole[weights$keys] <- weights$values
  whole
}

#' Whether `x` records how weights were made
#' @param x Any object.
#' @noRd
is_weight_type <- function(x) {
  inherits(x, "ClusteringWeights")
}
