#' @param package String.
#' @noRd
has_package <- function(package) {
  requireNamespace(package, quietly = TRUE)
}

#' Says what to install when a suggested package is missing
#' @param package String.
#' @param purpose String: the subject of the message.
#' @param call Environment: the frame to blame.
#' @noRd
check_suggested <- function(package, purpose, call = caller_env()) {
  if (!has_package(package)) {
    stop_clustrust(
      purpose, " needs the ", package, " package.",
      hint = paste0("Run `install.packages(\"", package, "\")`."), call = call
    )
  }
}
