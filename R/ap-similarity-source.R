# A source tells the native code where similarities come from. It is a list of: `kind` and that
# kind's fields; `n`, the rows; `sel`, the rows that the columns stand for, or `NULL` for all;
# `names`, for the rows; and `sim`, the matrix if there is one.

#' @param s Any object: the user's similarity matrix.
#' @param sel Row numbers that its columns stand for, or `NULL` if it must be square.
#' @param what String: what to call it.
#' @param call Environment: the frame to blame.
#' @param symmetric Flag, or `NULL` to find out. The rows of a symmetric matrix are quicker to read.
#' @noRd
matrix_source <- function(s, sel = NULL, what = "`s`", call = caller_env(), symmetric = NULL) {
  check_similarity_shape(s, sel, what, call)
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

#' The arguments are those of `matrix_source()`.
#' @noRd
check_similarity_shape <- function(s, sel, what, call) {
  if (missing(s) || !(is_matrix_object(s) || (is.matrix(s) && is_numeric_like(s)))) {
    stop_clustrust(
      what, " must be a numeric matrix of similarities, not ",
      if (missing(s)) "missing" else describe(s), ".",
      hint = "With data, give a similarity function too: `apcluster(negDistMat(r = 2), x)`.",
      call = call
    )
  }
  if (nrow(s) == 0) {
    stop_clustrust(what, " has no rows.", call = call)
  }
  if (ncol(s) != length(sel %||% seq_len(nrow(s)))) {
    wanted <- if (is.null(sel)) " must be square" else " must have a column for each of `sel`"
    stop_clustrust(what, wanted, ", but it is ", nrow(s), " x ", ncol(s), ".", call = call)
  }
}

#' @param definition List, as from `distance_definition()`.
#' @param x Matrix.
#' @param call Environment: the frame to blame.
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

#' The entries of a sparse source; 0 for the others
#' @param source List.
#' @noRd
stored_count <- function(source) {
  if (source$kind == "sparse") length(source$stored@x) else 0
}

#' Calls a native function on a source
#' @param native Function.
#' @param source List.
#' @param ... Its other arguments, and those of `run_native()`.
#' @noRd
run_on_source <- function(native, source, ..., call = caller_env()) {
  run_native(native, source, ..., cells = as.double(source$n)^2 / 16, call = call)
}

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
