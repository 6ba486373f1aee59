#' Finds the function that one of ours masks on the search path, or gives `NULL`
#'
#' Ours pass it the objects that they do not know, so attaching clustrust breaks no working call.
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

#' Keeps another package's S4 `plot()`, and the like, in use when this package is attached
#'
#' We export these generics of base R, as apcluster does, so they would mask an S4 generic of the
#' same name. That one falls back on them, so it takes their place, unless it would send our results
#' to apcluster's methods. Removing them would break `exclude` and `include.only` in `library()`.
#'
#' @param libname,pkgname Strings.
#' @noRd
.onAttach <- function(libname, pkgname) {
  attached <- as.environment(paste0("package:", pkgname))
  for (name in c("plot", "labels", "as.hclust", "as.dendrogram")) {
    other <- masked_function(name)
    if (methods::is(other, "genericFunction")) {
      signatures <- methods::findMethodSignatures(methods = methods::findMethods(other))
      if (!any(signatures %in% ap_classes)) {
        attached[[name]] <- other
      }
    }
  }
}
