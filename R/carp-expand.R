# clustRviz stores fields whose size is quadratic in the rows. Here they are made when asked for.

path_fields <- c("U", "cluster_membership", "D", "weights")

#' @export
`$.CARP` <- function(x, name) {
  expand_field(x, name, path_fields) %||% NextMethod() %||% drawn_field(x, name)
}

#' @export
`[[.CARP` <- function(x, i, ...) {
  expand_field(x, i, path_fields) %||% NextMethod() %||% drawn_field(x, i)
}

#' @export
`$.ConvexClustering` <- function(x, name) {
  expand_field(x, name, c("D", "weights")) %||% NextMethod() %||% drawn_field(x, name)
}

#' @export
`[[.ConvexClustering` <- function(x, i, ...) {
  expand_field(x, i, c("D", "weights")) %||% NextMethod() %||% drawn_field(x, i)
}

#' @param fit A `CARP` or `ConvexClustering` object.
#' @param name Any object: the user's index.
#' @param fields Character: the fields that its class can expand.
#' @return The field, or `NULL` if it is not one to expand.
#' @noRd
expand_field <- function(fit, name, fields) {
  if (!rlang::is_string(name, fields) || name %in% names(fit)) {
    return(NULL)
  }
  if (name %in% c("D", "weights")) {
    check_own_fit(fit, NULL)
    check_fit_edges(fit, "edges", fit$n, NULL)
  } else {
    path <- fit_path(fit, NULL)
    if (name == "U") check_fit_centroids(fit, NULL)
  }
  switch(name,
    U = expand_centroids(path, data_names(fit)),
    cluster_membership = expand_membership(path, data_names(fit)[[1]]),
    D = expand_differences(fit$edges),
    weights = expand_weights(fit$edges, data_names(fit)[[1]], NULL)
  )
}

#' @param path List from `fit_path()`.
#' @param names List: the names of the rows and the columns.
#' @noRd
expand_centroids <- function(path, names) {
  slices <- path_slices(path)
  size <- c(path$n, path$across$n %||% ncol(path$centroids), nrow(slices))
  check_memory(
    8 * prod(size), paste0("`$U`, an array of ", paste(format_count(size), collapse = " x "), ","),
    "Use `get_clustered_data(refit = FALSE)` for one slice of it.", NULL
  )
  U <- array(0, size, c(names, list(NULL)))
  for (i in seq_len(nrow(slices))) {
    labels <- path_labels(path, slices$clusters[i])
    U[, , i] <- slice_centroids(path, slices$step[i], labels)[labels, ]
  }
  U
}

#' @param path List from `fit_path()`.
#' @param labels Character, by row.
#' @noRd
expand_membership <- function(path, labels) {
  slices <- path_slices(path)
  n <- path$n
  rows <- as.double(n) * nrow(slices)
  what <- paste0("`$cluster_membership`, a table of ", count_of(rows, "row"), ",")
  hint <- "Use `get_cluster_labels()` for one slice of it."
  check_memory(48 * rows, what, hint, NULL)
  check_matrix_rows(rows, what, hint, NULL)
  new_table(
    Iter = rep(seq_len(nrow(slices)), each = n),
    Obs = rep(seq_len(n), nrow(slices)),
    Cluster = as.double(vapply(slices$clusters, path_labels, integer(n), path = path)),
    Gamma = rep(slices$gamma, each = n),
    ObsLabel = rep(labels, nrow(slices)),
    NCluster = rep(slices$clusters, each = n),
    GammaPercent = rep(slices$percent, each = n)
  )
}

#' The matrix with a row for each edge: 1 at its first row, and -1 at its second
#' @param edges List of `keys`, `values` and `n`.
#' @noRd
expand_differences <- function(edges) {
  ends <- edges$keys[edges$keys[, 1] > edges$keys[, 2], 2:1, drop = FALSE]
  size <- c(nrow(ends), edges$n)
  dense <- prod(size) <= 5000^2
  check_memory(if (dense) 8 * prod(size) else 100 * size[1], "`$D`", call = NULL)
  edge <- rep(seq_len(size[1]), 2)
  signs <- rep(c(1, -1), each = size[1])
  if (!dense) {
    return(Matrix::sparseMatrix(edge, c(ends), x = signs, dims = size))
  }
  D <- matrix(0, size[1], size[2])
  D[cbind(edge, c(ends))] <- signs
  D
}
