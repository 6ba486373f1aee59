# Messages are pasted and never interpolated, so a name from the user's data shows as it is.

#' Raises a `clustrust_error`
#' @param ... Values pasted into the message.
#' @param hint Character: lines that say what would work.
#' @param class Character: more specific classes.
#' @inheritParams shared_arguments
#' @noRd
stop_clustrust <- function(..., hint = NULL, class = NULL, call = caller_env()) {
  rlang::abort(with_hint(paste0(...), hint), class = c(class, "clustrust_error"), call = call)
}

#' Raises a `clustrust_error_memory`
#'
#' It has no backtrace. To label the arguments in one, rlang loads pillar, which takes about 20 MB,
#' and R can crash when a package fails to load for want of memory.
#' @inheritParams stop_clustrust
#' @noRd
stop_memory <- function(..., hint = NULL, call = caller_env()) {
  stop(rlang::error_cnd(
    c("clustrust_error_memory", "clustrust_error"),
    message = rlang::format_error_bullets(with_hint(paste0(...), hint)),
    call = rlang::error_call(call)
  ))
}

#' Warns that a solver stopped before it converged
#' @param ... Values pasted into the message.
#' @param hint Character: lines that say what would help.
#' @noRd
warn_convergence <- function(..., hint = NULL) {
  warn_clustrust(..., hint = hint, class = "clustrust_warning_convergence")
}

#' Raises a `clustrust_warning`
#' @inheritParams stop_clustrust
#' @noRd
warn_clustrust <- function(..., hint = NULL, class = NULL) {
  rlang::warn(with_hint(paste0(...), hint), class = c(class, "clustrust_warning"))
}

#' Shows a `clustrust_message`
#' @param ... Values pasted into the message.
#' @noRd
inform_clustrust <- function(...) {
  rlang::inform(paste0(...), class = "clustrust_message")
}

#' Puts hints under a message, as rlang's bullets
#' @param message String.
#' @param hint Character or `NULL`.
#' @noRd
with_hint <- function(message, hint) {
  c(message, stats::setNames(as.character(hint), rep("i", length(hint))))
}
