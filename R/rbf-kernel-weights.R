#' Radial-basis weights for convex clustering
#'
#' Each function returns a function of the data, which gives the weights
#' \eqn{\exp(-\phi d^2)}{exp(-phi * d^2)} for the distances \eqn{d} between its rows. Pass it as the
#' weights of [CARP()], [CBASS()], [convex_clusterpath()] or [convex_clustering()].
#'
#' @details
#' The sparse form keeps an edge when either end has the other among its `k` nearest, ties for the
#' last place included. No weight is under `1e-150`, so none is lost to underflow.
#'
#' `phi = "auto"` is the power of ten, from 1e-10 to 1e10, at which the weights of all pairs vary
#' most; above 2,000 rows, a fixed sample of pairs decides. `k = "auto"` is the smallest `k` that
#' connects the graph. Above 2,000 rows, if no `k` up to 50 does, it is 15, and the closest pairs
#' (by Euclidean distance) that span the components are added, with a message.
#'
#' @section Choosing the parameters:
#' Start with `sparse_rbf_kernel_weights()` as it is. Sparse weights follow curved groups, and cost
#' far less than dense ones, whose time and memory grow with the square of the rows. A larger `k`
#' gives a smoother tree; a larger `phi` splits off more outliers. Only the Euclidean distance has a
#' neighbour search that is quick on very many rows.
#'
#' @param phi Positive number, or `"auto"`: how fast a weight falls with distance.
#' @param dist.method String: a method of [dist()].
#' @param p Positive number: the power of the Minkowski distance.
#' @param ... `phi`, `dist.method` and `p`.
#' @param k Whole number less than the number of rows, or `"auto"`. It must connect the graph.
#' @return A function of a numeric matrix. It returns a list of `weight_mat`, the weights as a
#'   matrix (a sparse one above 5,000 rows), and `type`, the settings that were used.
#' @examples
#' weigh <- sparse_rbf_kernel_weights()
#' weights <- weigh(scale(USArrests))
#' weights$type
#' weights$weight_mat[1:3, 1:3]
#' @name rbf_kernel_weights
NULL

#' @rdname rbf_kernel_weights
#' @export
dense_rbf_kernel_weights <- function(phi = "auto",
                                     dist.method = c(
                                       "euclidean", "maximum", "manhattan", "canberra", "binary",
                                       "minkowski"
                                     ),
                                     p = 2) {
  weight_function(c(rbf_settings(phi, dist.method, p), list(sparse = FALSE, k = NULL)))
}

#' @rdname rbf_kernel_weights
#' @export
sparse_rbf_kernel_weights <- function(..., k = "auto") {
  settings <- rbf_settings(..., .call = current_env())
  k <- if (!identical(k, "auto")) check_count(k, 1)
  weight_function(c(settings, list(sparse = TRUE, k = k)))
}

#' Checks the settings that the dense and the sparse weights share
#' @inheritParams rbf_kernel_weights
#' @inheritParams shared_arguments
#' @noRd
rbf_settings <- function(phi = "auto", dist.method = dist_methods, p = 2, ...,
                         .call = caller_env()) {
  check_no_dots(..., .call = .call)
  list(
    phi = if (!identical(phi, "auto")) check_number(phi, above = 0, call = .call),
    metric = check_choice(dist.method, dist_methods, partial = TRUE, call = .call),
    minkowski_power = check_number(p, above = 0, call = .call)
  )
}

#' Makes the function of the data that gives the weights
#'
#' It carries its settings as an attribute, so that a solver can get the edges without their matrix.
#'
#' @param settings List: `rbf_settings()`, `sparse` and `k`.
#' @noRd
weight_function <- function(settings) {
  weigh <- function(X) {
    X <- as_data_matrix(X)
    weights <- rbf_entries(X, settings)
    names <- rownames(X) %||% seq_len(nrow(X))
    list(weight_mat = expand_weights(weights, names), type = weights$type)
  }
  structure(weigh, clustrust_weights = settings)
}

#' Computes the weights as a list of edges, which must connect all rows
#' @param X Matrix.
#' @param settings List, as for `weight_function()`.
#' @inheritParams shared_arguments
#' @return List of `keys`, `values`, `n` and `type`.
#' @noRd
rbf_entries <- function(X, settings, call = caller_env()) {
  n <- nrow(X)
  if (n == 1) {
    stop_clustrust("`X` has only one row, and weights need at least two rows.", call = call)
  }
  k <- settings$k
  if (!is.null(k)) {
    check_count(k, 1, n - 1, paste0("`X` has ", count_of(n, "row"), "."), call = call)
  }
  entries <- as.double(n) * if (settings$sparse) min(n, 2 * ((k %||% 50) + 8)) else n
  what <- paste("Weighting", count_of(n, "row"))
  hint <- "Use `sparse_rbf_kernel_weights()`, with a small `k`."
  check_memory(32 * entries + 40 * length(X), what, hint, call)
  check_matrix_rows(entries, what, hint, call)
  settings$most_edges <- min(memory_budget(call) / 100, 1e9)

  found <- run_native(
    rust_rbf_weights, X, settings,
    task = "Finding neighbours", cells = length(X), call = call
  )
  if (found$components > 1) {
    stop_clustrust(
      "With `k` = ", k, " the graph is not connected: it has ", found$components, " components.",
      hint = "Use a larger `k`, or `k = \"auto\"`.", call = call
    )
  }
  if (found$bridges > 0) {
    inform_clustrust(
      "No `k` up to 50 connects the graph. Using ", found$k, " neighbours, and ",
      count_of(found$bridges, "bridge"), " between the components."
    )
  }
  c(found$entries, list(n = n, type = rbf_type(settings, found)))
}

#' Records how the weights were made, as clustRviz does
#' @inheritParams weight_function
#' @param found List: the native result.
#' @noRd
rbf_type <- function(settings, found) {
  type <- list(
    phi = found$phi, user_phi = !is.null(settings$phi), dist.method = settings$metric,
    p = settings$minkowski_power, name = "RBF Kernel"
  )
  structure(
    c(type, if (settings$sparse) list(k = found$k, user_k = !is.null(settings$k))),
    class = c("RBFWeights", "ClusteringWeights", if (settings$sparse) "SparseClusteringWeights")
  )
}

#' @export
print.RBFWeights <- function(x, ...) {
  check_field(x, "dist.method", rlang::is_string)
  check_field(x, "p", is_number)
  check_field(x, "phi", is_number)
  check_field(x, "user_phi", rlang::is_bool)
  if (!is.null(check_field(x, "k", is_number, optional = TRUE))) {
    check_field(x, "user_k", rlang::is_bool)
  }
  origin <- function(by_user) if (by_user) " [User-Supplied]" else " [Data-Driven]"
  metric <- paste0(toupper(substr(x$dist.method, 1, 1)), substring(x$dist.method, 2))
  # The spaces are clustRviz's, whose lines scripts match.
  power <- paste(" (p = ", x[["p"]], ")")
  writeLines(c(
    " - Source: Radial Basis Function Kernel Weights",
    paste0(" - Distance Metric: ", metric, if (metric == "Minkowski") power),
    paste0(" - Scale parameter (phi): ", signif(x$phi, 3), origin(x$user_phi)),
    if (!is.null(x[["k"]])) paste0(" - Sparsified: ", x$k, " Nearest Neighbors", origin(x$user_k)),
    ""
  ))
  invisible(x)
}

#' @export
print.ClusteringWeights <- function(x, ...) {
  check_field(x, "name", is.character)
  writeLines(c(paste(" - Source:", x$name), ""))
  invisible(x)
}
