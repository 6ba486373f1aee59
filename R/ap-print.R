#' Print or summarize a clustering with exemplars
#'
#' `show()` and `print()` list every cluster with its rows. `summary()` gives a short table.
#'
#' @section Choosing the number of clusters:
#' The summary of a tree lists its last levels. `objective` belongs to the merge that made the
#' level, and `drop` is how much lower the next one is: a large drop marks well separated clusters.
#'
#' @param x,object An [APResult-class], [ExClust-class] or [AggExResult-class] object.
#' @param max_rows Whole number: how many clusters to list, largest first, or how many levels.
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `summary()` returns a list whose `table` is a data frame of `cluster`, `exemplar` and
#'   `size`, or for a tree of `clusters`, `objective`, `drop` and `sizes`. `print()` returns its
#'   argument and `show()` returns `NULL`, both invisibly.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' fit
#' summary(fit)
#' summary(aggExCluster(x = fit))
#' @name show-methods
#' @aliases show,ExClust-method
#' @importFrom methods show
#' @export
setMethod("show", "ExClust", function(object) show_result(object))

#' @rdname show-methods
#' @export
setMethod("show", "APResult", function(object) show_result(object))

#' @rdname show-methods
#' @export
setMethod("show", "AggExResult", function(object) show_result(object))

#' @rdname show-methods
#' @export
print.ExClust <- function(x, ...) {
  show_result(x)
  invisible(x)
}

#' @rdname show-methods
#' @export
print.AggExResult <- print.ExClust

#' Prints a result
#'
#' Scripts read this output, so it has apcluster's layout to the last space.
#' @param x An `ExClust` or `AggExResult` object.
#' @noRd
show_result <- function(x) {
  call <- caller_env()
  x <- as_own_result(x, NULL, call)
  # Printing takes whatever a script has put in the slots, as long as `cat()` can write it.
  check_field(x, "exemplars", is.vector, call = call)
  check_field(x, "clusters", is.list, call = call)
  for (name in intersect(c("sweeps", "it", "p"), methods::slotNames(x))) {
    check_field(x, name, is.numeric, call = call)
  }
  for (name in intersect(c("dpsim", "expref", "netsim"), methods::slotNames(x))) {
    check_field(x, name, is_numeric_like, call = call)
  }
  kind <- intersect(.class2(x), ap_classes)[1]
  cat("\n", kind, " object\n\n", sep = "")
  fields <- result_fields(x)
  titles <- format(names(fields), width = c(APResult = 21, ExClust = 19, AggExResult = 26)[kind])
  for (i in seq_along(fields)) {
    cat(titles[i], "= ", fields[[i]])
    cat(if (is.character(fields[[i]])) "\n" else " \n")
  }
  if (kind != "AggExResult") {
    show_members(x)
  }
  invisible()
}

#' The figures that head the printed form of a result
#' @param x An `ExClust` or `AggExResult` object.
#' @return Named list: the values at the head of its printed form.
#' @noRd
result_fields <- function(x) {
  rows <- list("Number of samples" = as.integer(x@l))
  if (inherits(x, "AggExResult")) {
    return(c(rows, "Maximum number of clusters" = as.integer(x@maxNoClusters)))
  }
  leveraged <- inherits(x, "APResult") && length(x@sel) > 0
  c(
    rows,
    if (leveraged) {
      share <- round(100 * length(x@sel) / x@l, 1)
      list(
        "Number of sel samples" = paste0(length(x@sel), "    (", share, "%)"),
        "Number of sweeps" = x@sweeps
      )
    },
    if (inherits(x, "APResult")) {
      list(
        "Number of iterations" = x@it, "Input preference" = x@p, "Sum of similarities" = x@dpsim,
        "Sum of preferences" = x@expref, "Net similarity" = x@netsim
      )
    },
    if (inherits(x, "APResult")) c("Gain from refinement" = x@settings[["gain"]]),
    "Number of clusters" = length(x)
  )
}

#' Prints the exemplars, and the rows of each cluster
#' @param x An `ExClust` object.
#' @noRd
show_members <- function(x) {
  if (length(x) == 0) {
    return(cat("\nNo clusters identified.\n"))
  }
  rows <- unlist(c(x@clusters, list(x@exemplars)), use.names = FALSE)
  names <- if (are_indices(rows, x@l)) result_row_names(x)
  shown <- function(rows) {
    if (length(dim(rows)) == 2) {
      rownames(rows) %||% "..."
    } else if (is.numeric(rows)) {
      names[rows] %||% names(rows) %||% format(rows, trim = TRUE, scientific = FALSE)
    } else if (is.atomic(rows)) {
      as.character(rows)
    }
  }
  exemplars <- shown(x@exemplars)
  cat("\nExemplars:\n")
  cat(exemplars, fill = TRUE, labels = "  ")
  cat("Clusters:\n")
  for (i in seq_along(x@clusters)) {
    cat("   Cluster ", i, ", exemplar ", exemplars[i], ":\n", sep = "")
    cat(shown(x@clusters[[i]]), fill = TRUE, labels = "     ")
  }
}
