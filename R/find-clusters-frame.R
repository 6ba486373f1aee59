# Decides how each column of a data frame counts: its type, its transform, its scale and its weight.

#' Chooses the columns of a data frame and encodes them, with the same value as `read_matrix()`
#' @inheritParams read_input
#' @noRd
read_frame <- function(x, choices, call) {
  # A data.table could be changed in place later, so the fit keeps a plain copy.
  data <- as.data.frame(if (is.data.frame(x)) x else as_numeric_matrix(x, "x", call))
  x <- spread_matrix_columns(data)
  if (any(dim(x) == 0)) {
    stop_clustrust("`x` has no ", if (nrow(x) == 0) "rows." else "columns.", call = call)
  }
  weights <- check_column_weights(choices$column_weights, data, x, call)
  columns <- inspect_columns(x, weights, choices, call)
  used <- usable_columns(x, columns, choices, call)
  # IDs stay only where nothing else does.
  columns[used] <- lapply(columns[used], function(column) column[names(column) != "left_out"])
  own <- encode_frame(x, columns[used], "x", call, used)
  if (has_logged_grid(columns[used], own, choices$repeats)) {
    return(read_frame(data, replace(choices, "may_adapt", FALSE), call))
  }
  if (all(column_kinds(columns[used]) == "number")) {
    note_pairs_as_data(own)
  }
  weighed <- weigh_columns(own, columns[used], names(x)[used], choices, call)
  columns[used] <- weighed$columns
  note_decisions(x, columns, weighed$note)
  kept <- are_kept(weighed$columns)
  own <- if (all(kept)) own else own[, rep(kept, encoded_widths(weighed$columns)), drop = FALSE]
  used <- used[kept]
  encoding <- c(
    list(kind = "frame", distance = choices$distance, names = names(x), width = ncol(x)),
    list(used = used, standardized = weighed$standardized),
    frame_encoding(columns[used]), list(unused = lapply(columns[-used], stored_column))
  )
  list(data = data, X = own, encoding = encoding, places = weighed$places)
}

#' Whether a logarithm would break up a grid on which rows recur, and whose counts are the density
#' @param columns List of lists from `measure_column()`.
#' @param own Matrix from `encode_frame()`.
#' @param repeats Integer or `NULL`, from `weighted_rows()`.
#' @noRd
has_logged_grid <- function(columns, own, repeats) {
  if (!any(column_field(columns, "is_rescaled", FALSE))) {
    return(FALSE)
  }
  rows <- repeats %||% seq_len(nrow(own))
  is_off_grid <- function(j) {
    steps <- sort(diff(sort(unique(own[rows, j]))))
    isTRUE(sorted_quantiles(steps, 0.25) > 1.001 * steps[1])
  }
  is.null(Find(is_off_grid, seq_len(ncol(own)))) &&
    2 * length(rows_by_value(own[rows, , drop = FALSE])$rows) < length(rows)
}

#' Finds the type and the transform of each column
#' @param x Data frame.
#' @param weights Double, by column: the user's, or `NA`.
#' @inheritParams read_input
#' @return List of lists from `measure_column()`.
#' @noRd
inspect_columns <- function(x, weights, choices, call) {
  axes <- if (choices$distance == "haversine") find_axes(x, weights, call)
  columns <- lapply(seq_along(x), function(j) {
    if (weights[j] %in% 0) {
      return(list(kind = "unread", left_out = "its weight is 0", is_quiet = TRUE))
    }
    if (!is.null(axes) && is.na(axes[j])) {
      return(list(kind = "unread", left_out = "the haversine distance is between places only"))
    }
    column <- inspect_column(x, j, choices$repeats, call)
    column$given_weight <- weights[j]
    # A weight says that a column of numbers is data, whatever it looks like.
    if (!is.null(column$sorted) && (!is.na(weights[j]) || !is.null(axes))) {
      column$left_out <- NULL
    }
    column
  })
  if (!is.null(axes)) {
    columns <- with_axes(columns, x, axes, call)
  }
  columns <- with_blocks(without_rounding_noise(columns), x, choices)
  lapply(columns, measure_column, choices)
}

#' Marks the longitude and the latitude, which must hold degrees
#' @param columns List of lists from `inspect_column()`.
#' @param axes Character, from `find_axes()`.
#' @inheritParams inspect_columns
#' @noRd
with_axes <- function(columns, x, axes, call) {
  places <- which(!is.na(axes))
  if (any(column_kinds(columns[places]) != "number")) {
    stop_clustrust("The longitude and the latitude of `x` must hold numbers.", call = call)
  }
  check_degrees(encode_frame(x, columns[places], "x", call, places), axes[places], "x", call)
  for (j in places) {
    columns[[j]]$axis <- axes[j]
    columns[[j]] <- if (axes[j] == "longitude") on_circle(columns[[j]], 360) else columns[[j]]
  }
  columns
}

#' Marks the columns that are `constant` but for rounding
#' @inheritParams with_axes
#' @noRd
without_rounding_noise <- function(columns) {
  measured <- which(column_kinds(columns) == "number")
  widths <- vapply(columns[measured], function(column) diff(range(column$sorted)), 0)
  for (j in measured) {
    if (is_rounding_noise(columns[[j]]$sorted, max(widths))) {
      columns[[j]]$constant <- columns[[j]]$sorted[1]
      columns[[j]] <- with_note(columns[[j]], "constant but for rounding")
    }
  }
  columns
}

#' Finds the columns that are neither empty, IDs nor constant, and stops if there are none
#' @inheritParams with_axes
#' @inheritParams read_input
#' @noRd
usable_columns <- function(x, columns, choices, call) {
  reasons <- column_field(columns, "left_out", NA_character_)
  # If nothing else is left to cluster, numbers that look like IDs are kept as data.
  if (!anyNA(reasons)) {
    reasons[column_kinds(columns) == "number"] <- NA
  }
  check_some_column(x, reasons, call)
  used <- which(is.na(reasons))
  # A constant column changes no Euclidean or Manhattan distance, but it does change a cosine.
  varies <- vapply(columns[used], `[[`, 0, "spread") > 0
  may_drop <- choices$distance %in% c("euclidean", "manhattan") || isTRUE(choices$standardize)
  if (any(varies) && may_drop) used[varies] else used
}
