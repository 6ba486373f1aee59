#' Labels of a clustering with exemplars
#'
#' Tells for each row which cluster it is in.
#'
#' @section Choosing the type:
#' Exemplars' names make a table easy to read, and their row numbers pick each row's exemplar from
#' the data. For cluster numbers that are named by row, use [clusters()].
#'
#' @param object An [APResult-class] or [ExClust-class] object.
#' @param type String: `"names"` for the name of each row's exemplar, `"exemplars"` for its row
#'   number, or `"enum"` for the number of the cluster.
#' @param ... Must be empty.
#' @return An unnamed vector with a value for each row. All are missing if there is no exemplar.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' table(labels(fit))
#' labels(fit, "enum")
#' @aliases labels-methods
#' @export
labels.ExClust <- function(object, type = "names", ...) {
  check_no_dots(...)
  type <- check_loose_choice(type, c("names", "enum", "exemplars"))
  reads <- list(names = c("clusters", "exemplars"), enum = "clusters", exemplars = "idx")
  object <- as_own_result(object, reads[[type]])
  if (type == "exemplars") {
    return(as.vector(object@idx))
  }
  numbers <- cluster_numbers(object@clusters, object@l)
  if (type == "enum") {
    return(numbers)
  }
  exemplar_names(object, "Use `type = \"enum\"` or `type = \"exemplars\"`.")[numbers]
}

#' The number of each row's cluster, or `NA` if it has none
#' @param members List with the row numbers of each cluster.
#' @param n Number of rows.
#' @noRd
cluster_numbers <- function(members, n) {
  rows <- unlist(members, use.names = FALSE)
  replace(rep(NA_integer_, n), rows, rep(seq_along(members), lengths(members)))
}

#' The names of the rows that were clustered, or `NULL` if no slot has them all
#' @param x An `ExClust` or `AggExResult` object, whose slots need not have been checked.
#' @noRd
result_row_names <- function(x) {
  flat <- inherits(x, "ExClust")
  if (flat && is.character(x@rowNames) && length(x@rowNames) == x@l) {
    return(x@rowNames)
  }
  # Only the leaves of a tree keep the names: apcluster numbers the rows of merged clusters.
  members <- if (flat) x@clusters else tree_leaves(x)
  rows <- if (is.list(members)) unlist(unname(members))
  is_whole <- length(rows) == x@l && are_indices(rows, x@l)
  if (is_whole) names(rows)[order(rows)] else rownames(kept_matrix(x))
}

#' The names of the exemplars
#' @param x An `ExClust` object.
#' @param hint Character: what works without names.
#' @inheritParams shared_arguments
#' @noRd
exemplar_names <- function(x, hint, call = caller_env()) {
  names <- result_row_names(x)[x@exemplars] %||% names(x@exemplars)
  if (length(names) != length(x@exemplars)) {
    stop_clustrust("The rows of this result have no names.", hint = hint, call = call)
  }
  as.character(names)
}
