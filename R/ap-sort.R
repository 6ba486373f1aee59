#' Put clusters in order
#'
#' Renumbers the clusters of a result. Each row keeps its exemplar.
#'
#' @section Choosing the order:
#' `"aggExCluster"` puts similar clusters side by side, as [heatmap()] does, and needs a result that
#' holds its similarities or its data.
#' `"size"` with `decreasing = TRUE` puts the main clusters first.
#'
#' @param x An [APResult-class] or [ExClust-class] object.
#' @param decreasing Logical: reverse the order?
#' @param sortBy String: order as the leaves of [aggExCluster()], by size, by the exemplar's name,
#'   or by its row number.
#' @param ... Must be empty.
#' @return `x`, with its `exemplars`, `clusters` and `centers` in the new order.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' lengths(sort(fit, decreasing = TRUE, sortBy = "size")@clusters)
#' @aliases sort-methods
#' @export
sort.ExClust <- function(x, decreasing = FALSE,
                         sortBy = c("aggExCluster", "size", "nameExemplar", "noExemplar"), ...) {
  check_no_dots(...)
  call <- current_env()
  x <- as_own_result(x, "exemplars")
  check_field(x, "clusters", is.list)
  hint <- "Or use `sortBy = \"size\"`."
  leaf_order <- function() {
    merge_result(as_starting_clusters(x, call), NULL, FALSE, call, NULL, hint)@order
  }
  ranking <- switch(check_loose_choice(sortBy, eval(formals()$sortBy)),
    aggExCluster = if (length(x) < 2) seq_len(length(x)) else leaf_order(),
    size = order(vapply(x@clusters, NROW, 1)),
    nameExemplar = order(exemplar_names(x, hint, call)),
    noExemplar = order(x@exemplars)
  )
  if (check_loose_flag(decreasing)) {
    ranking <- rev(ranking)
  }
  x@exemplars <- x@exemplars[ranking]
  x@clusters <- x@clusters[ranking]
  if (inherits(x, "APResult") && identical(nrow(x@centers), length(x))) {
    x@centers <- x@centers[ranking, , drop = FALSE]
  }
  x
}
