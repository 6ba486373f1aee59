# Everything that a program can name, as a list of signatures. data-raw/interface.R records it.
public_interface <- function() {
  namespace <- asNamespace("clustrust")
  signature <- function(f) vapply(as.list(formals(f)), deparse1, "")
  exports <- mget(sort(grep("^[^.]", getNamespaceExports(namespace), value = TRUE)), namespace,
    inherits = TRUE
  )
  s4_methods <- lapply(Filter(function(f) methods::is(f, "standardGeneric"), exports), function(f) {
    own <- Filter(function(m) identical(environment(m), namespace), methods::findMethods(f))
    lapply(own, function(method) signature(methods::unRematchDefinition(method)))
  })
  s3 <- getNamespaceInfo(namespace, "S3methods")
  s3_names <- sort(paste(s3[, 1], s3[, 2], sep = "."))
  no_defaults <- function(names) stats::setNames(character(length(names) + 1), c("...", names))
  slots <- lapply(ap_classes, function(name) {
    no_defaults(methods::slotNames(methods::getClass(name, where = namespace)))
  })
  c(
    lapply(Filter(is.function, exports), signature), unlist(s4_methods, recursive = FALSE),
    lapply(mget(s3_names, namespace), signature), stats::setNames(slots, paste0(ap_classes, "@"))
  )
}
