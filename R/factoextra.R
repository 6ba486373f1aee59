# `factoextra::fviz_cluster()` is no generic. It draws any object whose `$data` and `$cluster` are
# not `NULL`, and from version 2 it reads them with `[[`. Results thus make these two on demand.

#' Draw results with factoextra
#'
#' `factoextra::fviz_cluster()` and `factoextra::fviz_dend()` take many results as they are.
#'
#' | Result | `fviz_cluster()` | `fviz_dend()` |
#' |---|---|---|
#' | [find_clusters()] | `fit` | `fit` |
#' | [convex_clusterpath()], [convex_clustering()] with a target | `fit` | `as.hclust(fit)` |
#' | [affinity_propagation()] on data | `fit` | `as.dendrogram(fit)` |
#' | [kmedians()] | `fit` | It has no tree |
#' | [CARP()] | `fit` | `as.hclust(fit)` |
#' | [CBASS()] | A list | `as.hclust(fit)` |
#' | [apcluster()], [aggExCluster()] | A list | `as.dendrogram(fit)` |
#' | [convex_clustering()] with one lambda | `fit` | It has no tree |
#' | Any other `lambda_grid` | A list | It has no tree |
#'
#' The list is `list(data = x, cluster = clusters(fit, k))`. It works for every result and count.
#'
#' @details
#' `fviz_cluster()` reads the fields `data` and `cluster`. A [cvxclust] fit makes `cluster` at each
#' use, as `clusters(fit)`, and it is `NULL` if that call needs a count. An [APResult-class] or
#' [ExClust-class] object makes both, and its `data` is `NULL` unless it is a fit of
#' [affinity_propagation()] on data. A [`CARP`][CARP-result] or [ConvexClustering] object makes
#' both too. `names()` does not list them.
#'
#' Where one is `NULL`, factoextra says that it cannot handle the class: give it the list. That is
#' so for a fit of a `dist` object, and for a saved fit of [find_clusters()] on a sample.
#'
#' @section Choosing the parameters:
#' `fviz_cluster()` standardises the columns, unless you set `stand = FALSE`. It draws every numeric
#' column that was given, even IDs: name those to draw in `choose.vars`. It needs numbers without
#' missing cells, so a fit of [find_clusters()] hands it categories as indicators, and the median of
#' its cluster for a missing cell.
#'
#' `fviz_dend()` colours nothing without `k`, so give `k = fit$n_clusters` for the clusters that
#' were found. It numbers its colours from the left, and it is slow from about a thousand rows.
#' `plot(fit, type = "dendrogram")` draws a convex tree of any size.
#'
#' @seealso `vignette("other-packages")`
#' @examplesIf rlang::is_installed("factoextra")
#' fit <- find_clusters(iris[1:4])
#' factoextra::fviz_cluster(fit, geom = "point")
#'
#' tree <- CARP(USArrests, X.scale = TRUE)
#' factoextra::fviz_cluster(list(data = USArrests, cluster = clusters(tree, 4)))
#' @name factoextra-plots
#' @aliases [[,ExClust,character,missing-method [[,APResult,character,missing-method
NULL

#' @export
`$.cvxclust` <- function(x, name) {
  NextMethod() %||% if (name == "cluster") default_labels(x)
}

#' @export
`[[.cvxclust` <- function(x, i, ...) {
  NextMethod() %||% if (identical(i, "cluster")) default_labels(x)
}

#' @export
`$.found_clusters` <- function(x, name) {
  if (name == "data" && is_factoextra(parent.frame())) drawable_data(x) else NextMethod()
}

#' @export
`[[.found_clusters` <- function(x, i, ...) {
  if (identical(i, "data") && is_factoextra(parent.frame())) drawable_data(x) else NextMethod()
}

#' Whether code of factoextra is asking. Everyone else must get the user's data as it was given.
#' @param frame Environment.
#' @noRd
is_factoextra <- function(frame) {
  identical(environmentName(topenv(frame)), "factoextra")
}

#' A fit's data as factoextra needs it: numbers that vary, with none missing
#' @param fit A `found_clusters` object.
#' @noRd
drawable_data <- function(fit) {
  data <- .subset2(fit, "data")
  if (is_sparse_matrix(data)) {
    return(data[, column_sds(as_general_sparse(data)) > 0, drop = FALSE])
  }
  if (is.null(whole_data(fit))) {
    return(data)
  }
  X <- if (!is.data.frame(data) || all(vapply(data, is.numeric, TRUE))) as.matrix(data)
  if (is.numeric(X) && all(!is.na(X), column_sds(X) > 0)) data else completed_numbers(fit, X)
}

#' The columns that vary, with the median of its cluster in each missing cell
#' @inheritParams drawable_data
#' @param X Matrix of the fit's data, or `NULL` to encode that.
#' @noRd
completed_numbers <- function(fit, X) {
  check_found(fit, NULL)
  data <- whole_data(fit)
  X <- X %||% in_own_units(data, fit_encoding(fit, NULL), NULL, "object$data")
  X <- X[, column_sds(X) > 0, drop = FALSE] + 0
  blank <- which(is.na(X), arr.ind = TRUE)
  groups <- row_groups(fit, NULL)
  X[blank] <- cluster_medians(X, groups, NULL)[cbind(groups$labels[blank[, 1]], blank[, 2])]
  X[is.na(X)] <- colMeans(X, na.rm = TRUE)[col(X)[is.na(X)]]
  `dimnames<-`(X, list(own_row_names(data), if (!is.null(colnames(X))) make.unique(colnames(X))))
}

#' The `cluster` or the `data` of a `CARP` or `ConvexClustering` object, or `NULL` for another field
#' @param fit Such an object.
#' @param name Any object: the user's index.
#' @noRd
drawn_field <- function(fit, name) {
  if (identical(name, "cluster")) {
    default_labels(fit)
  } else if (identical(name, "data")) {
    .subset2(fit, "X")
  }
}

#' The labels that a fit gives without a count, or `NULL`, as for any field that a list lacks
#' @param fit A clustering result.
#' @noRd
default_labels <- function(fit) {
  tryCatch(clusters(fit), clustrust_error = function(error) NULL)
}

#' @export
`$.ExClust` <- function(x, name) {
  exemplar_field(x, name)
}

local({
  for (class in c("ExClust", "APResult")) {
    setMethod("[[", c(class, "character", "missing"), function(x, i, j, ...) {
      check_no_dots(...)
      exemplar_field(x, i)
    })
  }
}, envir = new.env())

#' The `cluster` or the `data` of a clustering with exemplars
#' @param fit An `ExClust` object.
#' @param name Character: the user's index.
#' @inheritParams shared_arguments
#' @noRd
exemplar_field <- function(fit, name, call = caller_env()) {
  if (!rlang::is_string(name, c("cluster", "data"))) {
    stop_clustrust(
      "This result has the fields `cluster` and `data`, but not ", describe(name), ".",
      hint = "Take a slot with `@`, as in `fit@exemplars`, and a cluster by number: `fit[[1]]`.",
      call = call
    )
  }
  if (name == "cluster") clusters(fit) else held_rows(as_own_result(fit, NULL, call), call, FALSE)
}
