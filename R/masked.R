#' The function that one of ours hides on the search path, or `NULL`
#'
#' Ours hand it what they do not know, so attaching clustrust breaks no call that worked before.
#'
#' @param name String.
#' @noRd
masked_function <- function(name) {
  places <- seq_along(search())
  for (place in places[places > match("package:clustrust", search(), length(places))]) {
    found <- get0(name, as.environment(place), mode = "function", inherits = FALSE)
    # A package that exports ours again would hand the call back for ever.
    if (!is.null(found) && !identical(environment(found), topenv())) {
      return(found)
    }
  }
}

# We export these generics of base R, as apcluster does, and they would hide another package's S4
# generic of the same name. That one falls back on them, so it takes their place when we attach.
# Removing them instead would break `exclude` and `include.only` in `library()`.
.onAttach <- function(libname, pkgname) {
  attached <- as.environment(paste0("package:", pkgname))
  for (name in c("plot", "labels", "as.hclust", "as.dendrogram")) {
    other <- masked_function(name)
    if (methods::is(other, "genericFunction") && !has_ap_methods(other)) {
      attached[[name]] <- other
    }
  }
}

#' Whether an S4 generic would send our results to apcluster's methods
#' @param generic An S4 generic function.
#' @noRd
has_ap_methods <- function(generic) {
  any(methods::findMethodSignatures(methods = methods::findMethods(generic)) %in% ap_classes)
}
