# The similarities behind a result come from what the user gives, else from the matrix that the
# result kept, and else from the data or file that it holds.

#' @rdname similarity
#' @export
similarity <- function(x, ...) {
  if (!missing(x) && inherits(x, ap_classes)) {
    check_no_dots(...)
    return(as_own_result(x, NULL)@sim)
  }
  other <- masked_function("similarity")
  if (is.null(other)) {
    stop_wanted(x, "a clustering with exemplars", "x", current_env())
  }
  if (missing(x)) other(...) else other(x, ...)
}

#' The similarity matrix of a result
#' @param fit An `ExClust` or `AggExResult` object, from `as_own_result()`.
#' @param given Any object: a similarity matrix or any input that was fitted. `NULL` for none.
#' @inheritParams shared_arguments
#' @param arg String: the user's argument for `given`, or `NULL` if there is none.
#' @return Matrix with a row for each row, and a column for each row or each of `fit@sel`. A sparse
#'   one stays so, because `aggExCluster()` scores an absent entry as low, and `-Inf` as forbidden.
#' @noRd
result_similarities <- function(fit, given = NULL, call = caller_env(), arg = "y") {
  scratch <- tempfile("similarities")
  on.exit(unlink(scratch))
  source <- result_source(fit, given, scratch, arg, call)
  source_matrix(source, "`as.hclust()` gives the tree of the clusters without it.", call)
}

#' The similarities of a result as a source, which for data needs no matrix
#' @param hint Character: what works without similarities.
#' @inheritParams result_similarities
#' @inheritParams ap_arguments
#' @noRd
result_source <- function(fit, given, scratch, arg, call, hint = NULL) {
  check_slots(fit, c("sel", if (!is.null(given) || is.null(kept_matrix(fit))) "recipe"), call)
  sel <- if (length(fit@sel) > 0) as.integer(fit@sel)
  input <- given %||% kept_matrix(fit) %||% held_input(fit) %||%
    stop_clustrust(
      "This result does not hold its similarity matrix.",
      hint = c(ways_to_similarities(fit, arg), hint), call = call
    )
  arg <- if (is.null(given)) "x" else arg
  is_data <- if (is.null(given)) is.null(kept_matrix(fit)) else !is_similarity_input(fit, given)
  source <- if (rlang::is_string(input)) {
    replace(hdf5_source(input, scratch, call), "sel", list(sel))
  } else if (is_data && has_formula(fit)) {
    fitted_data_source(fit, input, sel, arg, call)
  } else {
    given_matrix_source(fit, input, sel, arg, call)
  }
  check_row_count(source$n, fit@l, arg, call)
  source
}

#' The matrix that a result kept, or `NULL`
#' @param fit An `ExClust` or `AggExResult` object.
#' @noRd
kept_matrix <- function(fit) {
  s <- fit@sim
  if (length(dim(s)) == 2 && nrow(s) == fit@l && !identical(s, matrix())) s
}

#' The data, or the path of the file, that a fit of `affinity_propagation()` holds; or `NULL`
#' @param fit An `ExClust` or `AggExResult` object.
#' @noRd
held_input <- function(fit) {
  refit <- result_recipe(fit)[["refit"]]
  if (is.list(refit)) refit[["x"]]
}

#' What a result knows of how it was fitted: an empty list unless it is a run on data
#' @param fit An `ExClust` or `AggExResult` object.
#' @noRd
result_recipe <- function(fit) {
  if (inherits(fit, "APResult") && is.list(fit@recipe)) fit@recipe else list()
}

#' Whether a result knows how to turn data into similarities
#' @param fit An `ExClust` or `AggExResult` object.
#' @noRd
has_formula <- function(fit) {
  recipe <- result_recipe(fit)
  !is.null(recipe$definition) || !is.null(recipe$similarity)
}

#' Hints for a result without similarities.
#' @inheritParams result_similarities
#' @noRd
ways_to_similarities <- function(fit, arg) {
  is_precomputed <- !is.null(result_recipe(fit)$refit)
  what <- if (is_precomputed) {
    "the matrix or `dist` that was fitted"
  } else if (has_formula(fit)) {
    "the data or its similarity matrix"
  } else {
    "the similarity matrix"
  }
  c(
    if (is.null(arg)) "Store the matrix with `fit@sim <- s`.",
    if (!is.null(arg)) paste0("Give ", what, " as `", arg, "`."),
    if (!inherits(fit, "APResult")) {
      "Or use a tree that `aggExCluster()` made with `includeSim = TRUE`."
    } else if (!is_precomputed) {
      "Or fit it with `includeSim = TRUE`."
    }
  )
}

#' Whether `given` is similarities. Square data is not: its exemplars' rows match the centres.
#' @inheritParams result_similarities
#' @noRd
is_similarity_input <- function(fit, given) {
  if (inherits(given, "dist")) {
    return(TRUE)
  }
  fits <- length(dim(given)) == 2 && ncol(given) %in% c(fit@l, length(fit@sel))
  if (!fits || (is.data.frame(given) && !all(vapply(given, is.numeric, TRUE)))) {
    return(FALSE)
  }
  if (!has_formula(fit)) {
    return(TRUE)
  }
  shared <- intersect(colnames(fit@centers), colnames(given))
  !has_centers(fit, if (length(shared) > 0) given[, shared, drop = FALSE] else given)
}

#' Whether the exemplars' rows of a table are the centres of a fit
#' @param fit An `APResult` object.
#' @param data Matrix (base or Matrix) or data frame.
#' @noRd
has_centers <- function(fit, data) {
  cells <- function(x) c(as_numeric_matrix(x, "x", NULL))
  rows <- fit@exemplars
  are_indices(rows, nrow(data)) && identical(dim(fit@centers), c(length(rows), ncol(data))) &&
    isTRUE(all.equal(cells(data[rows, , drop = FALSE]), cells(fit@centers)))
}

#' A source from similarities in any form that `affinity_propagation()` takes
#' @param s Any object.
#' @inheritParams result_similarities
#' @inheritParams ap_arguments
#' @noRd
given_matrix_source <- function(fit, s, sel, arg, call) {
  widths <- c(fit@l, if (!is.null(sel)) length(sel))
  if (length(dim(s)) == 2 && !inherits(s, "dist") && !(nrow(s) == fit@l && ncol(s) %in% widths)) {
    stop_clustrust(
      "`", arg, "` must be a ", paste(fit@l, "x", widths, collapse = " or "),
      " similarity matrix, not ", nrow(s), " x ", ncol(s), ".",
      call = call
    )
  }
  s <- as_precomputed(s, arg, call)
  matrix_source(s, if (NCOL(s) != NROW(s)) sel, paste0("`", arg, "`"), call)
}

#' A source from the data of a fit, by the similarity that made the fit
#' @param x Any object.
#' @inheritParams result_similarities
#' @inheritParams ap_arguments
#' @noRd
fitted_data_source <- function(fit, x, sel, arg, call) {
  recipe <- fit@recipe
  if (is.null(recipe$definition)) {
    check_row_count(NROW(x), fit@l, arg, call)
    return(custom_task(recipe$similarity, x, recipe$arguments, call)$source(sel))
  }
  data <- fitted_features(fit, x, arg, call)
  fit@centers <- result_centers(fit, call)
  if (!identical(x, held_input(fit)) && !has_centers(fit, data)) {
    warn_clustrust(
      "The exemplars' rows of `", arg, "` are not those in `@centers`.",
      hint = "Give the data as it was fitted: in the same order, and on the same scale."
    )
  }
  source <- formula_source(recipe$definition, data, call)
  source["names"] <- list(result_row_names(fit))
  select_candidates(source, sel)
}

#' The columns of `x` that a built-in similarity compared, as a matrix
#' @inheritParams fitted_data_source
#' @noRd
fitted_features <- function(fit, x, arg, call) {
  check_slots(fit, "recipe", call)
  fit@centers <- result_centers(fit, call)
  check_definition_width(fit, ncol(fit@centers), call)
  given <- fit@recipe$refit$given
  x <- select_columns(unlisted_scalars(x), colnames(fit@centers), call, arg)
  if (NCOL(x) != ncol(fit@centers)) {
    x <- split_columns(x, given[["key"]], given[["features"]], arg, call)$x
  }
  complete <- isTRUE(fit@recipe$complete)
  data <- as_data_matrix(x, arg, call, allow_missing = !complete, keep_sparse = complete)
  check_width(data, ncol(fit@centers), arg, call)
  check_row_count(nrow(data), fit@l, arg, call)
  data
}
