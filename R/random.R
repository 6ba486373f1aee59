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
#' @param own_kind Flag: use R's default generators, whatever `RNGkind()` is? The functions of
#'   apcluster do not, since there a seed means `set.seed()`.
#' @noRd
with_optional_seed <- function(seed, code, own_kind = TRUE) {
  if (is.null(seed)) {
    return(code)
  }
  withr::local_preserve_seed()
  kinds <- RNGkind()
  defaults <- c("Mersenne-Twister", "Inversion", "Rejection")
  if (own_kind && !identical(kinds, defaults)) {
    # R keeps the kinds outside `.Random.seed` too, and warns whenever an old sampler is set.
    withr::defer(suppressWarnings(do.call(RNGkind, as.list(kinds))))
    do.call(RNGkind, as.list(defaults))
  }
  set.seed(seed)
  code
}
