#' The parts of a clustering with exemplars
#'
#' A flat result indexes like its list of clusters. A tree indexes like its list of levels, so
#' `tree[[k]]` is `cutree(tree, k)`.
#'
#' @section Usage:
#' `length(x)`, `x[[i]]` and `x[i]`, where `i` is a numeric or logical index, as for a list.
#'
#' @param x An [APResult-class], [ExClust-class] or [AggExResult-class] object.
#' @param ... Must be empty.
#' @return `length()` counts the clusters, or the levels of a tree. `x[[i]]` has the row numbers of
#'   one cluster, or is one level as an [ExClust-class] object; `x[i]` is a list of those.
#'   `similarity()` returns the matrix that `includeSim = TRUE` kept, or else an empty one.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' length(fit)
#' fit[[1]]
#' dim(similarity(fit))
#' aggExCluster(x = fit)[[2]]
#' @eval index_aliases()
#' @name similarity
NULL

#' The clusters or levels that an index picks
#' @param x An `ExClust` or `AggExResult` object.
#' @param i Any object: the user's index.
#' @inheritParams shared_arguments
#' @return List of clusters or levels.
#' @noRd
result_parts <- function(x, i, call = caller_env()) {
  # A loop over the clusters must not check every row each time.
  x <- as_own_result(x, NULL, call)
  check_field(x, "clusters", is.list, call = call)
  count <- length(x@clusters)
  mixed <- is.numeric(i) && isTRUE(any(i < 0) && !all(i <= 0))
  chosen <- if (is_numeric_like(i) && !anyNA(i) && !mixed) seq_len(count)[i] else NA
  if (anyNA(chosen)) {
    stop_wanted(i, paste("an index from 1 to", format_count(count)), "i", call)
  }
  if (inherits(x, "ExClust")) {
    return(x@clusters[chosen])
  }
  lapply(chosen, function(k) tree_level(x, k, call))
}

index_types <- c("integer", "numeric", "logical", "ANY")

#' @importFrom methods setMethod
#' @exportMethod length [ [[
local({
  for (class in c("ExClust", "APResult", "AggExResult")) {
    setMethod("length", class, function(x) length(attr(x, "clusters")))
    for (type in index_types) {
      setMethod("[", c(class, type, "missing", "missing"), function(x, i, j, ..., drop) {
        check_no_dots(...)
        result_parts(x, if (missing(i)) seq_len(length(x)) else i)
      })
      setMethod("[[", c(class, type, "missing"), function(x, i, j, ...) {
        check_no_dots(...)
        check <- if (inherits(x, "ExClust")) check_loose_count else check_count
        result_parts(x, check(i, 1, length(x)))[[1]]
      })
    }
  }
}, envir = new.env())

#' The help aliases of the methods above, for roxygen
#' @noRd
index_aliases <- function() {
  pairs <- outer(ap_classes, index_types, paste, sep = ",")
  paste0("@aliases ", c(
    paste0("length,", ap_classes), paste0("[,", pairs, ",missing,missing"),
    paste0("[[,", pairs, ",missing")
  ), "-method")
}
