#' Refuses to go on without a suggested package
#'
#' `rlang::check_installed()` would stop to ask a question, and raises no `clustrust_error`.
#' @param package String.
#' @param purpose String: what needs it.
#' @inheritParams shared_arguments
#' @noRd
check_suggested <- function(package, purpose, call = caller_env()) {
  if (!has_package(package)) {
    stop_clustrust(
      purpose, " needs the package ", package, ".",
      hint = paste0("Install it with `install.packages(\"", package, "\")`."), call = call
    )
  }
}

#' Whether a package can be loaded
#' @param package String.
#' @noRd
has_package <- function(package) {
  requireNamespace(package, quietly = TRUE)
}
