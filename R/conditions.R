# Messages are pasted and never interpolated, so a name from the user's data shows as it is.

#' @param ... Values pasted into the message.
#' @param hint Character: lines that say what would work.
#' @param class Character: more specific classes.
#' @inheritParams shared_arguments
#' @noRd
stop_clustrust <- function(..., hint = NULL, class = NULL, call = caller_env()) {
  rlang::abort(with_hint(paste0(...), hint), class = c(class, "clustrust_error"), call = call)
}

#' @param ... Values pasted into the message.
#' @param hint Character: lines that say what would help.
#' @noRd
warn_convergence <- function(..., hint = NULL) {
  warn_clustrust(..., hint = hint, class = "clustrust_warning_convergence")
}

#' The arguments are those of `stop_clustrust()`.
#' @noRd
warn_clustrust <- function(..., hint = NULL, class = NULL) {
  rlang::warn(with_hint(paste0(...), hint), class = c(class, "clustrust_warning"))
}

#' @param ... Values pasted into the message.
#' @noRd
inform_clustrust <- function(...) {
  rlang::inform(paste0(...), class = "clustrust_message")
}

#' @param message String.
#' @param hint Character or `NULL`.
#' @noRd
with_hint <- function(message, hint) {
  c(message, stats::setNames(as.character(hint), rep("i", length(hint))))
}
