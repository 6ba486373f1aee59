# The large fields of a biclustering, made when asked for, as in R/carp-expand.R.

#' @export
`$.CBASS` <- function(x, name) {
  linked_fusions(x, name) %||% NextMethod()
}

#' @export
`[[.CBASS` <- function(x, i, ...) {
  linked_fusions(x, i) %||% NextMethod()
}

#' One side's record, with a link to its fit, since its centroids need both sides
#' @param fit A `CBASS` object.
#' @param name Any object: the user's index.
#' @noRd
linked_fusions <- function(fit, name) {
  if (rlang::is_string(name, c("row_fusions", "col_fusions")) && is.list(.subset2(fit, name))) {
    structure(.subset2(fit, name), fit = fit, side = substr(name, 1, 3), class = "CBASSFusions")
  }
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
print.CBASSFusions <- function(x, ...) {
  noun <- if (attr(x, "side") == "row") "row" else "column"
  writeLines(c(
    paste("The fusions of", count_of(length(x$labels), noun)),
    paste("Fields:", toString(names(x))), paste("On demand:", toString(path_fields))
  ))
  invisible(x)
}

#' @param fusions List from `linked_fusions()`.
#' @param name Any object: the user's index.
#' @noRd
expand_side_field <- function(fusions, name) {
  if (!rlang::is_string(name, path_fields) || name %in% names(fusions)) {
    return(NULL)
  }
  fit <- attr(fusions, "fit")
  side <- attr(fusions, "side")
  path <- side_path(fit, side, NULL)
  if (name == "U") check_fit_blocks(fit, NULL)
  if (name %in% c("D", "weights")) {
    check_fit_edges(fusions, "edges", path$n, NULL)
  }
  labels <- usable_field(fusions, "labels", is.atomic, size = path$n) %||% side_names(fit, side)
  switch(name,
    U = expand_centroids(path, if (side == "row") data_names(fit) else rev(data_names(fit))),
    cluster_membership = expand_membership(path, labels),
    D = side_differences(fusions$edges, side),
    weights = expand_weights(fusions$edges, labels, NULL)
  )
}

#' @export
`$.ConvexBiClustering` <- function(x, name) {
  expand_bigrid_field(x, name) %||% NextMethod()
}

#' @export
`[[.ConvexBiClustering` <- function(x, i, ...) {
  expand_bigrid_field(x, i) %||% NextMethod()
}

#' @param fit A `ConvexBiClustering` object.
#' @param name Any object: the user's index.
#' @noRd
expand_bigrid_field <- function(fit, name) {
  fields <- c("row_weights", "col_weights", "D_row", "D_col")
  if (!rlang::is_string(name, fields) || name %in% names(fit)) {
    return(NULL)
  }
  check_own_fit(fit, NULL)
  by_row <- grepl("row", name)
  check_fit_edges(fit, if (by_row) "row_edges" else "col_edges", if (by_row) fit$n else fit$p, NULL)
  switch(name,
    row_weights = expand_weights(fit$row_edges, data_names(fit)[[1]], NULL),
    col_weights = expand_weights(fit$col_edges, data_names(fit)[[2]], NULL),
    D_row = side_differences(fit$row_edges, "row"),
    D_col = side_differences(fit$col_edges, "col")
  )
}

#' The columns' matrix multiplies `U` from the right, so it is transposed
#' @param edges List of `keys`, `values` and `n`.
#' @param side String.
#' @noRd
side_differences <- function(edges, side) {
  D <- expand_differences(edges)
  if (side == "row") D else if (is.matrix(D)) t(D) else Matrix::t(D)
}
