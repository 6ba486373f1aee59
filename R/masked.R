#' The function that one of ours hides on the search path, or `NULL`
#'
#' Ours hand it what they do not know, so attaching clustrust breaks no call that worked before.
#'
#' @param name String.
#' @noRd
masked_function <- function(name) {
  place <- match("package:clustrust", search())
  if (!is.na(place)) get0(name, as.environment(place + 1), mode = "function")
}
