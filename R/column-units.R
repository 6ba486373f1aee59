# A fit keeps the units that its columns had from the units package, so that new rows get the same.

#' The units of the columns that have any, by name, or `NULL`. Those of a matrix have no name.
#' @param x Any object.
#' @noRd
physical_units <- function(x) {
  columns <- if (is.data.frame(x)) as.list(x) else list(x)
  units <- lapply(Filter(function(values) inherits(values, "units"), columns), attr, "units")
  if (length(units) > 0) units
}

#' Converts new rows to the units of a fit. Plain numbers are taken to be in them already.
#' @param x Any object.
#' @param units List from `physical_units()`, or `NULL`.
#' @inheritParams shared_arguments
#' @noRd
in_fit_units <- function(x, units, arg, call) {
  if (!is.list(units) || is.null(physical_units(x))) {
    return(x)
  }
  if (!is.data.frame(x)) {
    for (unit in unique(units)) {
      x <- converted(x, unit, paste0("`", arg, "`"), call, may_change = length(unique(units)) == 1)
    }
    return(x)
  }
  x <- as.data.frame(x)
  for (j in which(vapply(x, inherits, TRUE, "units"))) {
    unit <- if (is.null(names(units))) units[[1]] else units[[names(x)[j]]]
    what <- paste0("Column ", column_label(x, j), " of `", arg, "`")
    x[[j]] <- converted(x[[j]], unit %||% attr(x[[j]], "units"), what, call)
  }
  x
}

#' Converts numbers with units, or refuses them
#' @param values A `units` object.
#' @param unit Its `symbolic_units` to be.
#' @param what String: what to call the values.
#' @inheritParams shared_arguments
#' @param may_change Flag: `FALSE` refuses any other unit.
#' @noRd
converted <- function(values, unit, what, call, may_change = TRUE) {
  if (identical(attr(values, "units"), unit)) {
    return(values)
  }
  check_suggested("units", "Converting units", call)
  refuse <- function(...) {
    stop_clustrust(
      what, " is in ", as.character(units(values)), ", but the fit's was in ", as.character(unit),
      ".",
      hint = "Give a data frame whose columns measure what the fit's did.", call = call
    )
  }
  if (!may_change) refuse()
  tryCatch(`units<-`(values, unit), error = refuse)
}
