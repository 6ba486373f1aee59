#' Data with a similarity function, checked once for any number of sources
#' @param s Function, or its name.
#' @param x The user's data.
#' @param arguments List of more arguments for `s`.
#' @param where Environment in which a name is looked up.
#' @inheritParams shared_arguments
#' @return List of `n`; `data`, a matrix or `NULL`; `recipe`, which `predict()` needs; and
#'   `source(sel, whole)`, which makes a source, with its matrix if `whole`.
#' @noRd
similarity_task <- function(s, x, arguments, where, call = caller_env()) {
  if (missing(x)) {
    stop_wanted(x, "the data for the similarity function `s`", "x", call)
  }
  s <- as_similarity_function(s, where, call)
  definition <- definition_of(s, arguments, call)
  if (is.null(definition)) {
    return(custom_task(s, x, arguments, call))
  }
  x <- as_similarity_data(x, call)
  all_rows <- formula_source(definition, x, call)
  source <- function(sel = NULL, whole = FALSE) {
    formula <- select_candidates(all_rows, sel)
    if (!whole) {
      return(formula)
    }
    matrix_source(similarity_matrix(formula, call), sel, call = call, symmetric = is.null(sel))
  }
  list(n = nrow(x), data = x, recipe = list(definition = definition), source = source)
}

#' The similarity function that the user gave or named
#' @inheritParams similarity_task
#' @noRd
as_similarity_function <- function(s, where, call) {
  found <- if (rlang::is_string(s) && nzchar(s)) {
    get0(s, where, mode = "function") %||% built_in_similarities()[[s]]
  } else if (is.function(s)) {
    s
  }
  found %||% stop_wanted(s, "a similarity function, or the name of one", "s", call)
}

#' The similarity functions of this package, by name
#' @noRd
built_in_similarities <- function() {
  list(
    negDistMat = negDistMat, expSimMat = expSimMat, linSimMat = linSimMat, corSimMat = corSimMat,
    linKernel = linKernel
  )
}

#' The definition of a built-in similarity, or `NULL`.
#' @inheritParams similarity_task
#' @noRd
definition_of <- function(s, arguments, call) {
  if (is_unset(arguments[["sel"]])) {
    arguments[["sel"]] <- NULL
  }
  name <- names(Filter(function(known) identical(known, s), built_in_similarities()))
  if (length(name) == 1) {
    known <- setdiff(names(formals(s)), c("x", "sel"))
    unknown <- is.na(pmatch(rlang::names2(arguments), known))
    rlang::exec(check_no_dots, !!!arguments[unknown], .call = call)
    return(definition_of(do.call(name, arguments), list(), call))
  }
  definition <- attr(s, "clustrust_definition", exact = TRUE)
  if (!is.null(definition)) {
    rlang::exec(check_no_dots, !!!arguments, .call = call)
  }
  definition
}

#' Whether a result keeps its similarity matrix
#' @param includeSim Any object: the user's flag.
#' @param is_default Flag: whether the user left it out.
#' @inheritParams ap_arguments
#' @noRd
keeps_matrix <- function(includeSim, is_default, task, call = caller_env()) {
  if (is_default && task$n > 10000) {
    inform_clustrust(
      "With over 10,000 rows, the similarity matrix is not kept. Set `includeSim` to choose."
    )
    return(FALSE)
  }
  check_loose_flag(includeSim, call = call)
}
