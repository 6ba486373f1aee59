#' The result of CBASS
#'
#' [CBASS()] returns a list of class `CBASS`. It is plain R data, so [saveRDS()] keeps all of it.
#'
#' @section Fields:
#' * `X`, `M`, `n`, `p`, `converged`, `back_track`, `exact`, `norm`, `t`, `fit_time`, `time`,
#'   `format_version`: as in a [`CARP`][CARP-result] object.
#' * `alg.type`: `"CBASS"`, or `"ADMM"` if exact, followed by `"-VIZ"` for back-tracking.
#' * `X.center.global`, `mean_adjust`: the argument, and what was subtracted from each cell.
#' * `row_fusions`, `col_fusions`: a record of each side. It has `labels`, and a `CARP` object's
#'   `dendrogram`, `weight_type`, `rotation_matrix`, `path` and `edges`; its `U`,
#'   `cluster_membership`, `weights` and `D` are made on demand. For the columns, `U` has a row for
#'   each column of `X`, and `D` a column for each edge.
#' * `blocks`: for each saved step, the centred centroids, as row clusters by column clusters.
#' * `debug`: with the option `keep_debug_info`, `gamma`, `saved_steps`, `row_v_norms` and
#'   `col_v_norms`.
#'
#' @inheritSection CARP-result Choosing the number of clusters
#' @inheritParams CARP-result
#' @param x,object A `CBASS` object.
#' @param type String: the tree of the `"row"`s or of the `"col"`umns?
#' @return `summary()` returns a list whose `rows` and `columns` are data frames of `clusters`,
#'   `gamma`, `lifetime` and `sizes`. `as.hclust()` and `as.dendrogram()` return a tree, which must
#'   end in one cluster. `print()` returns its argument, invisibly.
#' @seealso [get_cluster_labels.CBASS()], [plot.CBASS()]
#' @examples
#' fit <- CBASS(scale(mtcars))
#' summary(fit, max_rows = 4)
#' plot(as.hclust(fit, type = "col"))
#' @name CBASS-result
NULL

#' @rdname CBASS-result
#' @export
print.CBASS <- function(x, ...) {
  path <- side_path(x, "row")
  writeLines(describe_path(x, path))
  invisible(x)
}

#' @rdname CBASS-result
#' @export
summary.CBASS <- function(object, max_rows = 10, ...) {
  check_no_dots(...)
  path <- side_path(object, "row")
  max_rows <- check_count(max_rows, 1)
  sides <- lapply(list(rows = path, columns = path$across), last_clusterings, max_rows)
  structure(c(list(header = describe_path(object, path)), sides), class = "summary.CBASS")
}

#' @export
print.summary.CBASS <- function(x, ...) {
  check_field(x, "header", is.character, optional = TRUE)
  check_field(x, "rows", is_plain_frame, optional = TRUE)
  check_field(x, "columns", is_plain_frame, optional = TRUE)
  side <- function(title, table) if (!is.null(table)) c(title, format_clusterings(table))
  lines <- c(x[["header"]], side("Rows:", x[["rows"]]), side(c("", "Columns:"), x[["columns"]]))
  writeLines(as.character(lines))
  invisible(x)
}

#' @rdname CBASS-result
#' @export
as.hclust.CBASS <- function(x, ..., type = c("row", "col")) {
  check_no_dots(...)
  side_hclust(x, type)
}

#' @rdname CBASS-result
#' @export
as.dendrogram.CBASS <- function(object, ..., type = c("row", "col")) {
  check_no_dots(...)
  whole <- side_hclust(object, type)
  nest_hclust(whole)
}

#' The `hclust` tree of the side that the user names
#' @param fit A `CBASS` object.
#' @param type Any object: the user's.
#' @inheritParams shared_arguments
#' @noRd
side_hclust <- function(fit, type, call = caller_env()) {
  side <- check_side(type, call)
  whole_tree(stored_fusions(fit, side), side_path(fit, side, call), side_names(fit, side), call)
}
