# clustRviz stores fields whose size is quadratic in the rows. Here they are made when asked for.

edge_fields <- c("D", "weights")
path_fields <- c("U", "cluster_membership", edge_fields)

#' @export
`$.CARP` <- function(x, name) {
  expand_field(x, name) %||% NextMethod() %||% drawn_field(x, name)
}

#' @export
`[[.CARP` <- function(x, i, ...) {
  expand_field(x, i) %||% NextMethod() %||% drawn_field(x, i)
}

#' @export
`$.ConvexClustering` <- `$.CARP`

#' @export
`[[.ConvexClustering` <- `[[.CARP`

#' @export
`$.CBASS` <- function(x, name) {
  linked_fusions(x, name) %||% NextMethod()
}

#' @export
`[[.CBASS` <- function(x, i, ...) {
  linked_fusions(x, i) %||% NextMethod()
}

#' @export
`$.CBASSFusions` <- function(x, name) {
  expand_side_field(x, name) %||% NextMethod()
}

#' @export
`[[.CBASSFusions` <- function(x, i, ...) {
  expand_side_field(x, i) %||% NextMethod()
}

#' @export
`$.ConvexBiClustering` <- function(x, name) {
  expand_bigrid_field(x, name) %||% NextMethod()
}

#' @export
`[[.ConvexBiClustering` <- function(x, i, ...) {
  expand_bigrid_field(x, i) %||% NextMethod()
}

#' Gives one side's record a link to its fit, since its centroids need both sides
#' @param fit A `CBASS` object.
#' @param name Any object: the user's index.
#' @noRd
linked_fusions <- function(fit, name) {
  if (rlang::is_string(name, c("row_fusions", "col_fusions")) && is.list(.subset2(fit, name))) {
    structure(.subset2(fit, name), fit = fit, side = substr(name, 1, 3), class = "CBASSFusions")
  }
}

#' @export
print.CBASSFusions <- function(x, ...) {
  noun <- if (attr(x, "side") == "row") "row" else "column"
  writeLines(c(
    paste("The fusions of", count_of(length(x$labels), noun)),
    paste("Fields:", toString(names(x))), paste("On demand:", toString(path_fields))
  ))
  invisible(x)
}

#' Whether an index names a field that can be made, and that a script has not stored
#' @param x List: a fit, or one side of it.
#' @param name Any object: the user's index.
#' @param fields Character: the fields that can be made.
#' @noRd
is_on_demand <- function(x, name, fields) {
  rlang::is_string(name, fields) && !name %in% names(x)
}

#' Makes a field of a clustering, or gives `NULL` if it is not one to make
#' @param fit A `CARP` or `ConvexClustering` object.
#' @inheritParams is_on_demand
#' @noRd
expand_field <- function(fit, name) {
  if (!is_on_demand(fit, name, if (inherits(fit, "CARP")) path_fields else edge_fields)) {
    return(NULL)
  }
  check_own_fit(fit, NULL)
  if (name %in% edge_fields) {
    return(expand_edges(fit, "edges", fit$n, name, "row", data_names(fit)[[1]]))
  }
  path <- fit_path(fit, NULL)
  if (name == "cluster_membership") {
    return(expand_membership(path, data_names(fit)[[1]]))
  }
  check_fit_centroids(fit, NULL)
  expand_centroids(path, data_names(fit))
}

#' Makes a field of one side of a `CBASS` object, or gives `NULL` if it is not one to make
#' @param fusions List from `linked_fusions()`.
#' @inheritParams is_on_demand
#' @noRd
expand_side_field <- function(fusions, name) {
  if (!is_on_demand(fusions, name, path_fields)) {
    return(NULL)
  }
  fit <- attr(fusions, "fit")
  side <- attr(fusions, "side")
  path <- side_path(fit, side, NULL)
  labels <- usable_field(fusions, "labels", is.atomic, size = path$n) %||% side_names(fit, side)
  if (name == "U") check_fit_blocks(fit, NULL)
  switch(name,
    U = expand_centroids(path, if (side == "row") data_names(fit) else rev(data_names(fit))),
    cluster_membership = expand_membership(path, labels),
    expand_edges(fusions, "edges", path$n, name, side, labels)
  )
}

#' Makes a field of a biclustering on a grid, or gives `NULL` if it is not one to make
#' @param fit A `ConvexBiClustering` object.
#' @inheritParams is_on_demand
#' @noRd
expand_bigrid_field <- function(fit, name) {
  if (!is_on_demand(fit, name, c("row_weights", "col_weights", "D_row", "D_col"))) {
    return(NULL)
  }
  check_own_fit(fit, NULL)
  side <- if (grepl("row", name)) "row" else "col"
  expand_edges(fit, paste0(side, "_edges"), side_size(fit, side), name, side, side_names(fit, side))
}

#' Makes the weights of one side, or its matrix `D`, from the checked edges
#' @inheritParams check_fit_edges
#' @param name String: the field to make.
#' @param side String: `"row"` or `"col"`.
#' @param labels Vector or `NULL`: the names of that side.
#' @noRd
expand_edges <- function(fit, where, n, name, side, labels) {
  check_fit_edges(fit, where, n, NULL)
  if (endsWith(name, "weights")) {
    return(expand_weights(fit[[where]], labels, NULL))
  }
  D <- expand_differences(fit[[where]])
  # The columns' matrix multiplies `U` from the right, so it is transposed.
  if (side == "row") D else if (is.matrix(D)) t(D) else Matrix::t(D)
}

#' Makes `U`: the centroid of every row at every slice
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

#' Makes `cluster_membership`: the cluster of every row at every slice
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
