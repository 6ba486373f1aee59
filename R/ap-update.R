#' Refit affinity propagation, or get its fitted values
#'
#' `update()` runs [affinity_propagation()] again, with the arguments of the first call and those
#' that you change. `fitted()` gives each row's exemplar.
#'
#' A fit keeps its data, so `update()` works after it was saved. It does not keep precomputed
#' similarities: they are looked up again by name, or you can give `x`. An HDF5 file is read again.
#'
#' @param object An [APResult-class] object; for `update()`, one from [affinity_propagation()].
#' @param ... For `update()`, named arguments of [affinity_propagation()]; `NULL` resets one to its
#'   default. For `fitted()`, it must be empty.
#' @param method String: `"centers"` for the data of each row's exemplar, or `"classes"` for its
#'   label. A fit without data has only labels, and gives those by default.
#' @return `update()` returns a new fit. `fitted()` returns a matrix with a row for each row of the
#'   data, or an integer vector.
#' @examples
#' fit <- affinity_propagation(scale(USArrests), seed = 1)
#' length(fit)
#' length(update(fit, quantile = 0))
#' head(fitted(fit))
#' @importFrom stats update
#' @export
update.APResult <- function(object, ...) {
  refit <- as_own_result(object, "recipe")@recipe$refit
  if (is.null(refit)) {
    stop_clustrust("`update()` needs a fit from `affinity_propagation()`.")
  }
  changes <- list(...)
  known <- rlang::names2(changes) %in% c("x", affinity_arguments())
  rlang::exec(check_no_dots, !!!changes[!known], .call = current_env())
  # The two in a pair are alternatives, so a new value of either replaces both.
  rivals <- list(c("preference", "quantile"), c("n_clusters", "k"))
  is_changed <- function(pair) any(pair %in% names(changes))
  replaced <- c(names(changes), unlist(Filter(is_changed, rivals)))
  arguments <- c(refit$given[setdiff(names(refit$given), replaced)], changes[names(changes) != "x"])

  where <- new.env(parent = caller_env())
  input <- if ("x" %in% names(changes)) rlang::enexprs(...)[["x"]] else refit$x_name
  where$.data <- changes[["x"]] %||% refit[["x"]]
  if (!is.language(input)) {
    input <- quote(.data)
  }
  if (is.null(where$.data) && !all(vapply(all.vars(input), exists, TRUE, caller_env()))) {
    stop_clustrust("The precomputed similarities were not found.", hint = "Give them as `x`.")
  }
  where$affinity_propagation <- affinity_propagation
  eval(rlang::call2("affinity_propagation", input, !!!Filter(Negate(is.null), arguments)), where)
}

#' @rdname update.APResult
#' @importFrom stats fitted
#' @export
fitted.APResult <- function(object, method = c("centers", "classes"), ...) {
  check_no_dots(...)
  object <- as_own_result(object, NULL)
  has_data <- isTRUE(ncol(object@centers) > 0)
  if (missing(method) && !has_data) {
    method <- "classes"
  }
  labels <- clusters(object)
  if (check_choice(method, c("centers", "classes"), partial = TRUE) == "classes") {
    return(labels)
  }
  if (!has_data || anyNA(labels)) {
    stop_clustrust("This fit holds no exemplars' data.", hint = "Use `method = \"classes\"`.")
  }
  centers <- result_centers(object)[labels, , drop = FALSE]
  rownames(centers) <- names(labels)
  centers
}
