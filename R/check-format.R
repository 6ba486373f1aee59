#' Refuses a result whose layout is newer than this release knows
#' @param version Any object: the result's format version, or `NULL` if it has none.
#' @param call Environment: the frame to blame.
#' @noRd
check_format_version <- function(version, call = caller_env()) {
  if (is_number(version) && version > 1) {
    stop_clustrust(
      "This result has format version ", version, ", from a later clustrust.",
      hint = "Update clustrust to open it.", call = call
    )
  }
}
