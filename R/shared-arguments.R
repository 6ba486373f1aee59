#' Arguments that mean the same in every internal function that takes them
#' @param call,.call Environment: the frame of the user's call, which an error names as its source.
#' @param arg String: the name that an error gives to the value that is checked.
#' @name shared_arguments
#' @noRd
NULL
