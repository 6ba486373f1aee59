#' Reads weights in any form that the user can give, as a list of pairs
#'
#' The symmetry of a matrix is checked by the native code, as it builds the graph.
#'
#' @param W A `sparseweights` object, a symmetric matrix (base or Matrix), the list that a weight
#'   function returns, or a function of `X` that gives one of these.
#' @param X Matrix: the data.
#' @inheritParams shared_arguments
#' @return List of `keys`, a two-column integer matrix of row numbers, `values`, and perhaps `type`.
#' @noRd
as_weight_entries <- function(W, X, arg = caller_arg(W), call = caller_env()) {
  force(arg)
  wanted <- "the result of `sparse_weights()`, a symmetric numeric matrix or a weight function"
  if (missing(W)) {
    stop_wanted(W, wanted, arg, call)
  }
  if (is.function(W)) {
    settings <- attr(W, "clustrust_weights", exact = TRUE)
    if (!is.null(settings)) {
      return(rbf_entries(X, settings, call))
    }
    W <- W(X)
    arg <- paste0(arg, "(X)")
  }
  type <- NULL
  if (rlang::is_bare_list(W) && !is.null(W[["weight_mat"]])) {
    type <- if (is_weight_type(W[["type"]])) W[["type"]]
    W <- W[["weight_mat"]]
  }
  has_pairs <- inherits(W, "sparseweights") || all(c("keys", "values") %in% names(W))
  if (is.list(W) && has_pairs) {
    entries <- listed_entries(W, nrow(X), arg, call)
  } else if (is_number_matrix(W)) {
    entries <- matrix_entries(plain_numbers(W), nrow(X), arg, call)
  } else {
    stop_wanted(W, wanted, arg, call)
  }
  c(entries, list(type = type))
}

#' Reads weights that are a list of pairs, and gives each pair in both orders
#' @param W List of `keys` and `values`.
#' @param n Number of rows of the data.
#' @inheritParams shared_arguments
#' @noRd
listed_entries <- function(W, n, arg, call) {
  listed <- check_listed_weights(W, arg, call)
  keys <- listed$keys
  check_rows_named(max(keys, 0), attr(W, "n", exact = TRUE), n, arg, call)
  if (is.double(keys) || !is.null(dimnames(keys))) {
    keys <- matrix(as.integer(keys), ncol = 2)
  }
  if (are_mirrored(keys, listed$values)) {
    return(list(keys = keys, values = listed$values))
  }
  mirror_pairs(keys, listed$values, arg, call)
}

#' Checks the `keys` and `values` of listed weights, and gives them as plain numbers
#' @inheritParams listed_entries
#' @noRd
check_listed_weights <- function(W, arg, call) {
  keys <- check_keys(W[["keys"]], paste0(arg, "$keys"), call)
  values <- W[["values"]]
  values <- if (is.logical(values)) as.double(values) else values
  values <- check_non_negative(values, paste0(arg, "$values"), call)
  if (length(values) != nrow(keys)) {
    stop_clustrust(
      "`", arg, "` needs a value for each pair, but it has ", count_of(nrow(keys), "row"),
      " of `keys` and ", format_count(length(values)), " `values`.",
      call = call
    )
  }
  list(keys = keys, values = values)
}

#' Refuses weights that were made for other data
#' @param last Number: the highest row that the keys name.
#' @param made_for Any object: the number of rows that `sparse_weights()` recorded, or `NULL`.
#' @inheritParams listed_entries
#' @noRd
check_rows_named <- function(last, made_for, n, arg, call) {
  hint <- "Make the weights from the same rows, with `sparse_weights()`."
  # Keys that end at the last row were renumbered for these rows, whatever was recorded.
  if (last != n && is_number(made_for) && made_for != n) {
    stop_clustrust(
      "`", arg, "` was made for data with ", count_of(made_for, "row"), ", but `X` has ",
      format_count(n), ".",
      hint = hint, call = call
    )
  }
  if (last > n) {
    stop_clustrust(
      "`", arg, "$keys` names row ", format_count(last), ", but `X` has ", count_of(n, "row"), ".",
      hint = hint, call = call
    )
  }
  if (last > 0 && last < n && !is_number(made_for)) {
    warn_clustrust(
      "`", arg, "` names no row after ", format_count(last), ", but `X` has ",
      count_of(n, "row"), ". The later rows never fuse.",
      hint = c(hint, paste0("If they are meant to stay alone, set `attr(W, \"n\") <- ", n, "`."))
    )
  }
}

#' Checks pairs of row numbers, and gives them as a two-column matrix
#' @param keys Any object.
#' @inheritParams shared_arguments
#' @noRd
check_keys <- function(keys, arg, call) {
  keys <- if (is.data.frame(keys)) as_numeric_matrix(keys, arg, call) else plain_numbers(keys)
  if (is.numeric(keys) && has_size(keys, 2)) {
    keys <- t(keys)
  }
  if (!is.numeric(keys) || !has_size(keys, c(NA, 2))) {
    stop_wanted(keys, "a numeric matrix or data frame with two columns", arg, call)
  }
  if (!isTRUE(min(keys, 1) >= 1) || !rlang::is_integerish(keys, finite = TRUE)) {
    cell <- arrayInd(which.max(!is.finite(keys) | keys < 1 | keys != round(keys)), dim(keys))
    stop_clustrust(
      "`", arg, "` must hold row numbers, but its row ", cell[1], " has ", keys[cell], ".",
      call = call
    )
  }
  keys
}

#' Reads the entries of a matrix of weights, with 0 on its diagonal
#' @param W Matrix, base or sparse.
#' @inheritParams listed_entries
#' @noRd
matrix_entries <- function(W, n, arg, call) {
  if (any(dim(W) != n)) {
    stop_clustrust(
      "`", arg, "` must have a row and a column for each of the ", count_of(n, "row"),
      " of `X`, but it is ", nrow(W), " x ", ncol(W), ".",
      call = call
    )
  }
  if (is.matrix(W)) {
    keys <- which(W != 0 | is.na(W), arr.ind = TRUE, useNames = FALSE)
    values <- W[keys]
  } else {
    stored <- Matrix::mat2triplet(as_general_sparse(W))
    keys <- cbind(stored$i, stored$j)
    values <- stored$x
  }
  values[keys[, 1] == keys[, 2]] <- 0
  bad <- match(TRUE, !is.finite(values) | values < 0)
  if (!is.na(bad)) {
    stop_clustrust(
      "Weights must be finite and not negative, but `", arg, "[", keys[bad, 1], ", ", keys[bad, 2],
      "]` is ", values[bad], ".",
      call = call
    )
  }
  list(keys = keys, values = as.double(values))
}
