# A result that apcluster saved names that package in its class, and S4 loads and attaches the
# package of any class that it has to look up. So our methods are S3 where they can be, the S4 ones
# list every class and never inherit, and each starts with `as_own_result()`.

ap_classes <- c("ExClust", "APResult", "AggExResult")

#' Builds a result. Its version is an attribute, because a new slot would invalidate saved ones.
#' @param class String: one of `ap_classes`.
#' @param ... Its slots.
#' @noRd
new_ap_object <- function(class, ...) {
  object <- new(class, ...)
  attr(object, "format_version") <- 1L
  object
}

#' A checked result in this release's own class; slots that it was saved without get their defaults
#' @param x Any object. Only the results of affinity propagation change.
#' @param reads Character: the slots to check, which are those that the caller reads.
#' @inheritParams shared_arguments
#' @noRd
as_own_result <- function(x, reads = described_slots, call = caller_env()) {
  if (!isS4(x) || !class(x)[1] %in% ap_classes) {
    return(x)
  }
  check_format_version(x, call)
  own <- as_ap_class(x, class(x)[[1]])
  if ("clusters" %in% reads && inherits(own, "ExClust")) {
    own <- with_row_numbers(own, call)
  }
  check_slots(own, reads, call)
  own
}

#' Copies the slots of a result into a new object, without validating them
#' @param x An `ExClust` or `AggExResult` object.
#' @param class String: its own class, or a parent.
#' @noRd
as_ap_class <- function(x, class) {
  copy <- new_ap_object(class)
  for (name in intersect(methods::slotNames(copy), names(attributes(x)))) {
    methods::slot(copy, name, check = FALSE) <- methods::slot(x, name)
  }
  copy
}

#' Gives back the row numbers of clusters in which a script has put names, or rows of its data
#' @param x An `ExClust` object.
#' @inheritParams shared_arguments
#' @noRd
with_row_numbers <- function(x, call) {
  members <- x@clusters
  is_rows <- function(rows) is.numeric(rows) && is.null(dim(rows))
  if (!rlang::is_bare_list(members) || any(vapply(members, is_rows, TRUE))) {
    return(x)
  }
  check_slots(x, c("idx", "exemplars"), call)
  cluster <- factor(match(x@idx, x@exemplars), seq_along(members))
  if (!all(table(cluster) == vapply(members, NROW, 1))) {
    return(x)
  }
  rows <- seq_along(cluster)
  # The names are taken to be in the order of the rows, unless the exemplars' own say otherwise.
  names <- unlist(lapply(members, function(own) if (is.character(own)) own else rownames(own)))
  names <- unname(names[order(order(cluster))])
  if (!anyNA(names) && identical(names[x@exemplars], names(x@exemplars) %||% NA)) {
    names(rows) <- names
  }
  x@clusters <- stats::setNames(split(rows, cluster), names(members))
  x
}

#' Lets S3 dispatch see our classes first
#'
#' R remembers the parents of an S4 class by its name alone, so it need not ask apcluster later.
#' @noRd
remember_ap_classes <- function() {
  for (name in ap_classes) {
    inherits(new(name), "ExClust")
  }
}
