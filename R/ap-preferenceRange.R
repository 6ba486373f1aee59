#' The useful range of the preference
#'
#' Below the lower end, [apcluster()] does best with one or two clusters. Above the upper end, which
#' is the largest similarity, every row does best alone.
#'
#' @details
#' The diagonal counts as 0, and forbidden pairs are left out of all sums. With forbidden pairs the
#' lower end therefore means little, and can even lie above the upper one.
#'
#' @section Choosing the parameters:
#' The default bound is quick, and can be many times too low. `exact = TRUE` tries every pair of
#' exemplars, which takes time in proportion to the cube of the rows.
#'
#' @param s Square matrix of similarities (base or Matrix, dense or sparse).
#' @param exact Flag: find the lower end exactly, and not only a bound on it?
#' @param ... Must be empty.
#' @return Two numbers: the lower and the upper end.
#' @examples
#' s <- negDistMat(scale(USArrests), r = 2)
#' preferenceRange(s)
#' preferenceRange(s, exact = TRUE)
#' @export
setGeneric("preferenceRange", function(s, ...) standardGeneric("preferenceRange"))

#' `preferenceRange()` for any kind of matrix
#' @inheritParams preferenceRange
#' @noRd
range_of_matrix <- function(s, exact = FALSE, ...) {
  call <- caller_env()
  check_no_dots(..., .call = call)
  source <- matrix_source(s, call = call, hint = "With data, give `negDistMat(x, r = 2)`.")
  found <- source_range(source, check_loose_flag(exact, call = call), call)
  if (found$has_forbidden && source$kind == "dense") {
    warn_clustrust("`s` forbids some pairs, so the lower end need not give one or two clusters.")
  }
  found$range
}

#' The range of the preference, and whether any pair is forbidden
#' @param source List: a square source.
#' @param exact Flag.
#' @inheritParams shared_arguments
#' @noRd
source_range <- function(source, exact, call) {
  if (exact) {
    entries <- if (source$kind == "sparse") stored_count(source) else as.double(source$n)^2
    check_memory(16 * entries, "The exact range", "Use `exact = FALSE`.", call)
  }
  found <- run_on_source(rust_ap_range, source, exact, task = "Finding the range", call = call)
  if (found$range[2] == -Inf) {
    stop_clustrust("`s` permits no pair of rows, so the preference has no effect.", call = call)
  }
  found
}

#' @rdname preferenceRange
setMethod("preferenceRange", "matrix", range_of_matrix)

#' @rdname preferenceRange
setMethod("preferenceRange", "ANY", range_of_matrix)
