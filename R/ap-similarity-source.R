# A source tells the native code where similarities come from. It is a list of: `kind` and that
# kind's fields; `n`, the rows; `sel`, the rows that the columns stand for, or `NULL` for all;
# `names`, for the rows; and `sim`, the matrix if there is one.

#' A source that reads its similarities from a matrix
#' @param s Any object: the user's similarity matrix.
#' @param sel Row numbers that its columns stand for, or `NULL` if it must be square.
#' @param what String: what to call it.
#' @inheritParams shared_arguments
#' @param symmetric Flag, or `NULL` to find out. The rows of a symmetric matrix are quicker to read.
#' @param hint Character: what to do if `s` is data.
#' @noRd
matrix_source <- function(s, sel = NULL, what = "`s`", call = caller_env(), symmetric = NULL,
                          hint = NULL) {
  check_similarity_shape(s, sel, what, call, hint)
  names <- if (is.null(sel)) colnames(s) else rownames(s)
  source <- list(n = nrow(s), sel = sel, names = names, row_names = rownames(s), sim = s)
  if (is_sparse_matrix(s) && is.null(sel)) {
    stored <- as_general_sparse(s)
    source$sim <- methods::as(stored, "TsparseMatrix")
    return(c(source, list(kind = "sparse", stored = stored)))
  }
  values <- as_numeric_matrix(s, "s", call)
  if (is_sparse_matrix(s)) {
    stored <- stored_entries(s)
    values[] <- -Inf
    values[cbind(stored$i, stored$j)] <- stored$x
  }
  source$sim <- values
  symmetric <- symmetric %||% run_native(
    rust_is_symmetric, values,
    task = "Reading the similarities", cells = length(values), call = call
  )
  c(source, list(kind = "dense", values = values, symmetric = symmetric))
}

#' Refuses anything but a numeric matrix with a column for each possible exemplar
#' @inheritParams matrix_source
#' @noRd
check_similarity_shape <- function(s, sel, what, call, hint) {
  if (missing(s) || !is_number_matrix(s)) {
    stop_clustrust(
      what, " must be a numeric matrix of similarities, not ",
      if (missing(s)) "missing" else describe(s), ".",
      hint = if (missing(s)) hint else conversion_hint(s) %||% hint, call = call
    )
  }
  if (nrow(s) == 0) {
    stop_clustrust(what, " has no rows.", call = call)
  }
  if (ncol(s) != length(sel %||% seq_len(nrow(s)))) {
    wanted <- if (is.null(sel)) " must be square" else " must have a column for each of `sel`"
    stop_clustrust(
      what, wanted, ", but it is ", nrow(s), " x ", ncol(s), ".",
      hint = if (is.null(sel)) hint, call = call
    )
  }
}

#' How to make a similarity matrix of an object that is nearly one; `NULL` for others
#' @param s Any object.
#' @noRd
conversion_hint <- function(s) {
  if (inherits(s, "simil") || (is.data.frame(s) && nrow(s) == ncol(s))) {
    "If it holds similarities, give its `as.matrix()`."
  } else if (inherits(s, "dist")) {
    "Negate the distances: `-as.matrix(d)`."
  }
}

#' A source that computes its similarities from data, as they are needed
#' @param x Matrix.
#' @inheritParams ap_arguments
#' @noRd
formula_source <- function(definition, x, call = caller_env()) {
  cells <- if (is.matrix(x)) length(x) else 2 * length(x@x)
  check_memory(40 * cells, paste("Comparing", count_of(nrow(x), "row")), call = call)
  features <- similarity_features(x, definition, call)
  list(
    kind = "formula", definition = definition, queries = features, targets = features,
    n = nrow(x), sel = NULL, names = rownames(x) %||% as.character(seq_len(nrow(x))), sim = NULL
  )
}

#' Limits the possible exemplars of a source to `sel`
#' @param source List from `formula_source()`.
#' @param sel Row numbers or `NULL`.
#' @noRd
select_candidates <- function(source, sel) {
  if (!is.null(sel)) {
    source$sel <- sel
    source$targets <- source$queries[sel, , drop = FALSE]
  }
  source
}

#' The matrix of a source of any kind, which is formed if need be
#' @param hint Character: what works if it does not fit in memory.
#' @inheritParams ap_arguments
#' @noRd
source_matrix <- function(source, hint, call) {
  if (!is.null(source$sim)) {
    return(source$sim)
  }
  in_file <- source$kind == "file"
  cells <- as.double(source$n) * if (in_file) 3 * source$n else nrow(source$targets)
  check_memory(8 * cells, paste("The similarity matrix of", count_of(source$n, "row")), hint, call)
  if (in_file) file_matrix(source, call) else similarity_matrix(source, call)
}

#' The entries of a sparse source; 0 for the others
#' @inheritParams ap_arguments
#' @noRd
stored_count <- function(source) {
  if (source$kind == "sparse") length(source$stored@x) else 0
}

#' Calls a native function on a source
#' @param native Function.
#' @param ... Its other arguments, and those of `run_native()`.
#' @inheritParams ap_arguments
#' @noRd
run_on_source <- function(native, source, ..., call = caller_env()) {
  run_native(native, source, ..., cells = as.double(source$n)^2 / 16, call = call)
}

#' The source of some rows against each other, which holds nothing of the other rows
#' @param source List from `formula_source()`.
#' @param rows Row numbers.
#' @noRd
select_rows <- function(source, rows) {
  features <- source$queries[rows, , drop = FALSE]
  source[c("queries", "targets", "n", "names")] <- list(features, features, length(rows), NULL)
  source
}
