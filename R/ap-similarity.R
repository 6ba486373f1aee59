#' Similarity matrices
#'
#' Each function turns data into a matrix of similarities between its rows. Called without `x`, it
#' returns a function with those settings. [apcluster()] and its relatives can read the definition
#' from that function, and then need no matrix at all.
#'
#' @details
#' With \eqn{d} the distance between two rows:
#' * `negDistMat()` gives \eqn{-d^r}.
#' * `expSimMat()` gives \eqn{\exp(-(d / w)^r)}{exp(-(d / w)^r)}.
#' * `linSimMat()` gives \eqn{\max(0, 1 - d / w)}{max(0, 1 - d / w)}.
#' * `corSimMat()` gives the absolute correlation of the rows to the power `r`, with its sign if
#'   `signed`. A constant row has no correlation, which gives `NA`.
#' * `linKernel()` gives the inner product, or with `normalize` the cosine (0 for a row of zeros).
#'
#' Distances are those of [dist()]: a column with `NA` in either row is left out, and the sum is
#' scaled up to make up for it. As in apcluster, `"canberra"` divides each difference by
#' \eqn{|x + y|}, which matters only with mixed signs. `"discrepancy"` is Weyl's: the largest
#' absolute sum of the differences over any run of adjacent columns.
#'
#' @section Choosing the parameters:
#' `negDistMat(r = 2)` is the usual choice, and gives compact, round clusters; an `r` of 1 is less
#' swayed by outliers. Standardise columns that have different units first. Use `corSimMat()` when
#' the shape of a row matters and its level does not. Set `w` near the radius that you expect of a
#' cluster.
#'
#' @param x Numeric matrix, data frame or vector, with a row for each observation. Columns of a data
#'   frame that are not numeric are dropped, with a message.
#' @param sel Whole numbers: the rows that get a column. `NA` means all of them.
#' @param r Positive number: the exponent.
#' @param w Positive number: the radius.
#' @param method String. For distances: `"euclidean"`, `"maximum"`, `"manhattan"`, `"canberra"`,
#'   `"binary"`, `"minkowski"` or `"discrepancy"`. For `corSimMat()`: `"pearson"`, `"kendall"` or
#'   `"spearman"`. The start of a name is enough.
#' @param p Positive number: the power of the Minkowski distance.
#' @param signed Flag. If `FALSE`, opposite rows count as similar.
#' @param normalize Flag: scale each row to length 1 first?
#' @return A matrix with a row for each row of `x`, and a column for each of `sel`. Without `x`, a
#'   function of `x` and `sel`.
#' @examples
#' negDistMat(USArrests[1:4, ], r = 2)
#' corSimMat(USArrests[1:4, ], sel = 1:2, method = "spearman")
#'
#' gaussian <- expSimMat(w = 2)
#' apcluster(gaussian, scale(USArrests))
#' @name similarities
NULL

#' @rdname similarities
#' @export
negDistMat <- function(x, sel = NA, r = 1, method = "euclidean", p = 2) {
  r <- check_loose_number(r, above = 0)
  matrix_or_function(distance_definition("negated", method, p, r = r), x, sel)
}

#' @rdname similarities
#' @export
expSimMat <- function(x, sel = NA, r = 2, w = 1, method = "euclidean", p = 2) {
  shape <- list(r = check_loose_number(r, above = 0), w = check_loose_number(w, above = 0))
  matrix_or_function(c(distance_definition("exponential", method, p), shape), x, sel)
}

#' @rdname similarities
#' @export
linSimMat <- function(x, sel = NA, w = 1, method = "euclidean", p = 2) {
  definition <- distance_definition("linear", method, p, w = check_loose_number(w, above = 0))
  matrix_or_function(definition, x, sel)
}

#' @rdname similarities
#' @export
corSimMat <- function(x, sel = NA, r = 1, signed = TRUE, method = "pearson") {
  definition <- list(
    features = check_loose_choice(method, c("pearson", "kendall", "spearman")),
    metric = "product", transform = "correlation",
    r = check_loose_number(r, above = 0), signed = check_loose_flag(signed)
  )
  matrix_or_function(definition, x, sel)
}

#' @rdname similarities
#' @export
linKernel <- function(x, sel = NA, normalize = FALSE) {
  features <- if (check_loose_flag(normalize)) "unit" else "raw"
  definition <- list(features = features, metric = "product", transform = "shifted", offset = 0)
  matrix_or_function(definition, x, sel)
}

#' Defines a similarity as the `transform` of a `metric` between the `features` of rows
#' @param transform String.
#' @param method,p The user's distance and Minkowski power.
#' @param ... The transform's parameters.
#' @inheritParams shared_arguments
#' @noRd
distance_definition <- function(transform, method, p, ..., call = caller_env()) {
  # `dist()` takes this spelling too.
  if (length(method) == 1 && is.atomic(method) && !is.na(pmatch(method, "euclidian"))) {
    method <- "euclidean"
  }
  method <- check_loose_choice(method, c(dist_methods, "discrepancy"), call = call)
  list(
    features = "raw", metric = if (method == "canberra") "signed_canberra" else method,
    minkowski_power = if (method == "minkowski") check_loose_number(p, above = 0, call = call),
    transform = transform, ...
  )
}

#' The similarity matrix of `x`, or without `x` the function that computes it
#' @param x Data; it may be missing.
#' @param sel Row numbers or `NA`.
#' @inheritParams ap_arguments
#' @noRd
matrix_or_function <- function(definition, x, sel, call = caller_env()) {
  if (missing(x)) {
    if (!is_unset(sel)) {
      stop_clustrust("`sel` needs `x`: give it to the function that is returned.", call = call)
    }
    return(similarity_function(definition))
  }
  x <- as_similarity_data(x, call)
  sel <- if (!is_unset(sel)) {
    # A fraction is rounded down, as in an index.
    check_row_numbers(if (is.numeric(sel)) floor(plain_numbers(sel)) else sel, nrow(x), "sel", call)
  }
  similarity_matrix(select_candidates(formula_source(definition, x, call), sel), call)
}

#' A similarity function that carries its definition, so that a run needs no matrix
#' @param definition List, as from `distance_definition()`.
#' @noRd
similarity_function <- function(definition) {
  structure(
    function(x, sel = NA) matrix_or_function(definition, x, sel),
    clustrust_definition = definition
  )
}

#' The whole matrix of a source
#' @param source List from `formula_source()`.
#' @inheritParams shared_arguments
#' @noRd
similarity_matrix <- function(source, call = caller_env()) {
  columns <- nrow(source$targets)
  # R copies the matrix to give a correlation its exact diagonal.
  is_correlation <- source$definition$transform == "correlation"
  check_memory(
    (if (is_correlation) 16 else 8) * source$n * columns,
    paste("A", format_count(source$n), "x", format_count(columns), "similarity matrix"),
    "Give `apcluster()` the similarity function and the data, with `includeSim = FALSE`.", call
  )
  # Every definition is symmetric, and the native code writes a column for each query.
  swapped <- replace(source, c("queries", "targets"), source[c("targets", "queries")])
  candidates <- source$sel %||% seq_len(columns)
  swapped$dimnames <- list(source$names, source$names[candidates])
  s <- run_native(
    rust_similarity_matrix, swapped,
    task = "Computing similarities", cells = as.double(source$n) * columns, call = call
  )
  if (is_correlation) {
    s[cbind(candidates, seq_len(columns))] <- 1
  }
  s
}
