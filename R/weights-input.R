#' The one way in for weights
#'
#' Symmetry and repeated pairs are checked by the native code, as it builds the graph.
#'
#' @param W A `sparseweights` object, a symmetric matrix (base or Matrix), the list that a weight
#'   function returns, or a function of `X` that gives one of these.
#' @param X Matrix: the data.
#' @param arg String: the name to report.
#' @param call Environment: the frame to blame.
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
  c(stored_weights(W, nrow(X), wanted, arg, call), list(type = type))
}

#' @param n Number of rows of the data.
#' @param wanted String: what `W` may be. The other arguments are those of `as_weight_entries()`.
#' @noRd
stored_weights <- function(W, n, wanted, arg, call) {
  if (inherits(W, "sparseweights") && is.list(W)) {
    listed_entries(W, n, arg, call)
  } else if (is_number_matrix(W)) {
    matrix_entries(W, n, arg, call)
  } else {
    stop_wanted(W, wanted, arg, call)
  }
}

#' @param W A `sparseweights` object. The other arguments are those of `stored_weights()`.
#' @noRd
listed_entries <- function(W, n, arg, call) {
  keys <- check_keys(W[["keys"]], paste0(arg, "$keys"), call)
  values <- check_non_negative(W[["values"]], paste0(arg, "$values"), call)
  if (length(values) != nrow(keys)) {
    stop_clustrust(
      "`", arg, "` is damaged: it has ", count_of(nrow(keys), "row"), " of `keys` but ",
      format_count(length(values)), " `values`.",
      call = call
    )
  }
  # CCMMR does not record the number of rows, but each of its rows has a neighbour.
  last <- max(keys, 0)
  made_for <- attr(W, "n", exact = TRUE) %||% if (last > 0) last else n
  if (!isTRUE(made_for == n)) {
    stop_clustrust(
      "`", arg, "` was made for data with ", count_of(made_for[1], "row"), ", but `X` has ",
      format_count(n), ".",
      hint = "Make the weights from the same rows, with `sparse_weights()`.",
      call = call
    )
  }
  if (last > n) {
    stop_clustrust(
      "`", arg, "$keys` names row ", format_count(last), ", but `X` has ", count_of(n, "row"), ".",
      call = call
    )
  }
  if (is.double(keys)) {
    storage.mode(keys) <- "integer"
  }
  list(keys = keys, values = values)
}

#' @param keys Any object. The other arguments are those of `stored_weights()`.
#' @noRd
check_keys <- function(keys, arg, call) {
  if (!is.matrix(keys) || !is.numeric(keys) || ncol(keys) != 2) {
    stop_wanted(keys, "a numeric matrix with two columns", arg, call)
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

#' @param W Matrix. The other arguments are those of `stored_weights()`.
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
