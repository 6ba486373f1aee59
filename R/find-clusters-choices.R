# The arguments of `find_clusters()` that overrule its decisions about rows and columns.

#' Checks the arguments that say how the data is to be read
#' @param distance,standardize,transform,column_weights The user's arguments.
#' @inheritParams shared_arguments
#' @return List of those, and of whether the columns `may_adapt` their scale to their values.
#' @noRd
check_table_choices <- function(distance, standardize, transform, column_weights, call) {
  distance <- check_choice(distance, find_distances, call = call)
  standardize <- if (!is.null(standardize)) check_flag(standardize, call = call)
  transform <- if (!is.null(transform)) check_choice(transform, c("none", "log"), call = call)
  if (distance == "haversine") {
    note_unused(isTRUE(standardize), "standardize", "`distance` is another")
    note_unused(identical(transform, "log"), "transform", "`distance` is another")
    standardize <- FALSE
    transform <- "none"
  }
  list(
    distance = distance, standardize = standardize, transform = transform,
    column_weights = column_weights,
    may_adapt = !isFALSE(standardize) && distance %in% c("euclidean", "manhattan")
  )
}

#' Refuses weights that are not finite numbers from 0 up
#' @param weights Any object.
#' @inheritParams shared_arguments
#' @noRd
check_weight_values <- function(weights, arg, call) {
  if (!is_numeric_like(weights) || length(dim(weights)) > 1) {
    stop_wanted(weights, "a vector of numbers", arg, call)
  }
  weights <- plain_numbers(weights)
  bad <- match(TRUE, !is.finite(weights) | weights < 0)
  if (!is.na(bad)) {
    stop_clustrust(
      "`", arg, "` must be finite and not negative, but number ", bad, " is ", weights[bad], ".",
      call = call
    )
  }
  stats::setNames(as.double(weights), names(weights))
}

#' Checks the weights of the rows, and makes them whole
#' @param weights Any object.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @return Double or `NULL`: how often each row counts.
#' @noRd
check_row_weights <- function(weights, n, call) {
  if (is.null(weights)) {
    return(NULL)
  }
  weights <- unname(check_weight_values(weights, "weights", call))
  if (length(weights) != n || !any(weights > 0)) {
    stop_clustrust(
      "`weights` must have a number for each of the ", count_of(n, "row"), ", not all of them 0",
      if (length(weights) != n) paste0(", but it has ", format_count(length(weights))), ".",
      hint = if (length(weights) != n) "To weigh the columns, use `column_weights`.", call = call
    )
  }
  if (all(weights == round(weights)) && sum(weights) < 2^50) {
    return(weights)
  }
  # Such weights say nothing of the size of the sample, so the lightest row is one observation.
  weights <- weights / max(weights)
  given <- weights[weights > 0]
  pmax(round(weights / max(min(given), mean(given) / 100)), weights > 0)
}

#' The row numbers, each as often as its weight, or in proportion if that would be too many
#' @param weights Double or `NULL`, from `check_row_weights()`.
#' @noRd
weighted_rows <- function(weights) {
  if (!is.null(weights)) {
    share <- min(1, max(2e5, 4 * length(weights)) / sum(weights))
    rep(seq_along(weights), pmax(round(share * weights), weights > 0))
  }
}

#' Checks the weights of the columns
#' @param weights Any object.
#' @param data Matrix or data frame, as the user gave it.
#' @param x The same, with its matrix columns spread.
#' @inheritParams shared_arguments
#' @return Double, by column of `x`: `NA` where the user gives none.
#' @noRd
check_column_weights <- function(weights, data, x, call) {
  found <- rep(NA_real_, ncol(x))
  if (is.null(weights)) {
    return(found)
  }
  weights <- check_weight_values(weights, "column_weights", call)
  origins <- if (is.data.frame(data)) column_origins(data) else seq_len(ncol(x))
  if (is.null(names(weights)) && length(weights) == ncol(data)) {
    return(weights[origins])
  }
  if (!rlang::is_dictionaryish(weights) || length(weights) == 0) {
    stop_clustrust(
      "`column_weights` must name each of its columns once, or have a number for each of the ",
      count_of(ncol(data), "column"), ".",
      call = call
    )
  }
  others <- setdiff(names(weights), colnames(x))
  if (length(others) > 0) {
    find_columns(data, others, "column_weights", "x", call)
  }
  places <- match(colnames(x), names(weights))
  places[is.na(places)] <- match(colnames(data)[origins], names(weights))[is.na(places)]
  unname(weights[places])
}
