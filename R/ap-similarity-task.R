#' Data with a similarity function, checked once for any number of sources
#'
#' @param s Function, or its name.
#' @param x The user's data.
#' @param arguments List of more arguments for `s`.
#' @param where Environment in which a name is looked up.
#' @param call Environment: the frame to blame.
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

#' The arguments are those of `similarity_task()`.
#' @noRd
as_similarity_function <- function(s, where, call) {
  found <- if (rlang::is_string(s) && nzchar(s)) {
    get0(s, where, mode = "function") %||% built_in_similarities()[[s]]
  } else if (is.function(s)) {
    s
  }
  found %||% stop_wanted(s, "a similarity function, or the name of one", "s", call)
}

#' @noRd
built_in_similarities <- function() {
  list(
    negDistMat = negDistMat, expSimMat = expSimMat, linSimMat = linSimMat, corSimMat = corSimMat,
    linKernel = linKernel
  )
}

#' The definition of a built-in similarity, or `NULL`. The arguments are as in `similarity_task()`.
#' @noRd
definition_of <- function(s, arguments, call) {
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

#' A task with the user's own function. The arguments are those of `similarity_task()`.
#' @noRd
custom_task <- function(s, x, arguments, call) {
  n <- if (length(dim(x)) == 2) nrow(x) else length(x)
  source <- function(sel = NULL, whole = TRUE) {
    what <- "The result of the similarity function"
    source <- matrix_source(call_similarity(s, x, sel, arguments), sel, what, call)
    if (source$n != n) {
      stop_clustrust(
        what, " has ", count_of(source$n, "row"), ", but `x` has ", format_count(n), ".",
        call = call
      )
    }
    source
  }
  data <- tryCatch(as_data_matrix(x, allow_missing = TRUE), clustrust_error = function(error) NULL)
  recipe <- list(similarity = s, arguments = arguments, as_frame = is.data.frame(x))
  list(n = n, data = data, recipe = recipe, source = source)
}

#' Calls the user's function, without pasting the data into the call that an error would show
#' @param s Function.
#' @param x Its data.
#' @param sel Row numbers or `NULL`.
#' @param arguments List.
#' @noRd
call_similarity <- function(s, x, sel, arguments) {
  forward <- function(...) if (is.null(sel)) s(x, ...) else s(x, sel = sel, ...)
  do.call(forward, arguments, quote = TRUE)
}

#' Whether a result keeps its similarity matrix
#' @param includeSim Any object: the user's flag.
#' @param is_default Flag: whether the user left it out.
#' @param task List from `similarity_task()`.
#' @param call Environment: the frame to blame.
#' @noRd
keeps_matrix <- function(includeSim, is_default, task, call = caller_env()) {
  if (is_default && task$n > 10000) {
    inform_clustrust(
      "With over 10,000 rows, the similarity matrix is not kept. Set `includeSim` to choose."
    )
    return(FALSE)
  }
  check_flag(includeSim, call = call)
}
