#' Checks the user's seed
#' @param seed Any object: `NULL` or `NA` for none.
#' @inheritParams shared_arguments
#' @return An integer or `NULL`.
#' @noRd
check_seed <- function(seed, arg = caller_arg(seed), call = caller_env()) {
  if (!is_unset(seed)) {
    limit <- .Machine$integer.max
    as.integer(check_number(seed, min = -limit, max = limit, arg = arg, call = call))
  }
}

#' Evaluates `code` under `seed`, and leaves the caller's random stream as it was
#' @param seed Integer, or `NULL` to use the caller's stream.
#' @param code Code.
#' @noRd
with_optional_seed <- function(seed, code) {
  if (is.null(seed)) code else withr::with_seed(seed, code)
}
