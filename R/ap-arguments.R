# apcluster hands most arguments to base R as they are, so scripts give them loosely. Its functions
# take the same here; `affinity_propagation()` stays strict.

#' A flag, which may also be a number or a word that `if` reads as one
#' @param x Any object.
#' @param arg String: the name to report.
#' @param call Environment: the frame to blame.
#' @noRd
check_loose_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  is_plain <- !missing(x) && length(x) == 1 && (is_numeric_like(x) || is.character(x))
  check_flag(if (is_plain && !is.na(as.logical(x))) as.logical(x) else x, arg, call)
}
