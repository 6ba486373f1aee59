# An `encoding` records how the user's data became the matrix that was clustered, so that new rows
# can be converted in the same way. It is a list of:
# * `kind`: "matrix", "sparse", "frame" or "dist"; and the `distance`.
# * `names` and `width`: the columns that were given. `used`: the numbers of those clustered.
# * `columns` and `unused`: for a data frame, the `stored_column()` of each used column, and of
#   each other one.
# * `standardized`; and unless nothing changes, for each encoded column its `centre`, its `scale`
#   and perhaps the `offset` of its logarithm. The scale includes the used column's `weight`.
# * `units`: from `physical_units()`. `reduction`: the name of the cells' coordinates.
# A fit of format version 1 has no `unused`, `offset`, `weight` or `units`.

#' What a fit keeps of a column: enough to read it again, and to say what was decided
#' @param column List from `inspect_column()`, and perhaps from later steps.
#' @noRd
stored_column <- function(column) {
  is_out <- !is.null(column$left_out)
  kept <- c(
    "kind", "left_out", "units", "zone", "notation", "codes", "constant", "period", "start", "axis",
    "grain", "notes", "relatedness", if (!is_out) c("levels", "rare", "pooled")
  )
  column$grid <- grain_grid(column)
  Filter(Negate(is.null), column[intersect(c(kept, "grid"), names(column))])
}

#' Whether the stored columns of a fit can be used
#' @param columns Any object.
#' @param kinds Character: the kinds that they may have.
#' @noRd
are_stored_columns <- function(columns, kinds = names(kind_words)) {
  is_column <- function(column) {
    is.list(column) && rlang::is_string(column[["kind"]], kinds) && has_sound_fields(column)
  }
  is.list(columns) && all(vapply(columns, is_column, TRUE))
}

#' Whether a stored column has the fields that its kind needs, each with a value that can be used
#' @param column List with a `kind`.
#' @noRd
has_sound_fields <- function(column) {
  one_of <- function(...) function(x) rlang::is_string(x, c(...))
  is_word <- function(x) is.character(x) && length(x) == 1
  is_grid <- function(x) is.list(x) && is_number(x[["step"]]) && is_number(x[["origin"]])
  tests <- list(
    left_out = is_word, zone = is_word, notes = is.character, levels = is.character,
    rare = is.character, codes = is.numeric, pooled = rlang::is_bool, constant = is_number,
    period = is_number, start = is_number, grid = is_grid, units = one_of(time_units),
    axis = one_of("longitude", "latitude"), grain = one_of("blur", "round"),
    notation = function(x) is_notation(x, column$kind)
  )
  needs <- list(span = "units", ordered = "levels", category = c("levels", "pooled"))
  needed <- c(
    if (is.null(column[["left_out"]])) needs[[column$kind]],
    if (!is.null(column[["period"]])) "start"
  )
  fields <- union(needed, intersect(names(tests), names(Filter(Negate(is.null), column))))
  all(vapply(fields, function(name) isTRUE(tests[[name]](column[[name]])), TRUE))
}

#' Whether `x` says how to read text of this kind
#' @param x Any object.
#' @param kind String.
#' @noRd
is_notation <- function(x, kind) {
  has <- function(name, ...) rlang::is_string(x[[name]], c(...))
  is.list(x) && switch(kind,
    number = has("decimal", ".", ","),
    span = length(x) == 0,
    has("order", "ymd", "dmy", "mdy")
  )
}

#' Checks and returns the encoding of a fit that was not made from a `dist` object
#' @inheritParams check_found
#' @noRd
fit_encoding <- function(fit, call) {
  check_format_version(fit, call)
  field <- function(name, ...) check_field(fit, c("encoding", name), ..., call = call)
  kind <- field("kind", rlang::is_string, c("matrix", "sparse", "frame"))
  field("distance", rlang::is_string, find_distances)
  width <- field("width", is_count, min = 1)
  field("names", is.character, size = width, optional = TRUE)
  used <- length(field("used", are_indices, width))
  columns <- if (kind == "frame") field("columns", are_stored_columns, size = used)
  any_kind <- c(names(kind_words), "empty", "unread")
  field("unused", are_stored_columns, any_kind, size = width - used, optional = TRUE)
  if (!is.null(fit$encoding[["scale"]])) {
    encoded <- if (kind == "frame") sum(encoded_widths(columns)) else used
    field("scale", are_numbers, size = encoded)
    field("centre", are_numbers, size = encoded)
    field("offset", are_numbers, size = encoded, optional = TRUE)
    field("weight", are_numbers, size = used, optional = TRUE)
  }
  fit$encoding
}

#' The kind of each column
#' @param columns List of lists from `inspect_column()`.
#' @noRd
column_kinds <- function(columns) {
  vapply(columns, `[[`, "", "kind")
}

#' One field of each column
#' @inheritParams column_kinds
#' @param name Character: the field, after the one that holds it.
#' @param default Scalar: what stands for it where it is absent.
#' @noRd
column_field <- function(columns, name, default) {
  vapply(columns, function(column) Reduce(`[[`, name, column) %||% default, default)
}

#' Whether each column has no reason to be left out
#' @inheritParams column_kinds
#' @noRd
are_kept <- function(columns) {
  is.na(column_field(columns, "left_out", NA_character_))
}

#' The number of encoded columns that each column becomes
#' @inheritParams column_kinds
#' @noRd
encoded_widths <- function(columns) {
  width <- function(column) if (column$kind == "category") length(column$levels) + column$pooled
  vapply(columns, function(column) width(column) %||% 1, 0)
}

#' Converts columns to a matrix in their own units, with a one-hot code for categories
#' @param x Data frame.
#' @param columns List of lists from `inspect_column()`.
#' @inheritParams shared_arguments
#' @param places Integer: where those columns are in `x`.
#' @noRd
encode_frame <- function(x, columns, arg, call, places = seq_along(columns)) {
  n <- nrow(x)
  widths <- encoded_widths(columns)
  check_memory(8 * n * sum(widths), paste0("Encoding `", arg, "`"), "Use fewer columns.", call)
  before <- cumsum(widths) - widths
  X <- matrix(0, n, sum(widths), dimnames = list(NULL, rep(names(x)[places], widths)))
  for (j in seq_along(columns)) {
    values <- x[[places[j]]]
    column <- columns[[j]]
    if (column$kind == "category") {
      # A category that the fit never saw has no code, so it is equally far from all.
      text <- category_text(values)
      codes <- match(text, column$levels, nomatch = if (column$pooled) widths[j] else NA)
      X[cbind(seq_len(n), before[j] + codes)[!is.na(codes), , drop = FALSE]] <- 1
      X[is.na(text), before[j] + seq_len(widths[j])] <- NA
    } else {
      X[, before[j] + 1] <- if (is_blank_column(values)) NA else column_numbers(values, column)
    }
  }
  as_data_matrix(X, arg, call, allow_missing = TRUE)
}
