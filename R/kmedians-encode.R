# The native code takes two matrices, one of numbers and one of category codes. This file turns the
# user's mixed columns into them, and the centres back.

kmedians_metrics <- c(
  euclidean = "euclidean", manhattan = "manhattan", minkowski = "minkowski", chebyshev = "maximum",
  cosine = "product"
)

#' A data frame whose columns are numbers, factors, text or logicals, with no cell missing
#' @param x Any object.
#' @inheritParams shared_arguments
#' @noRd
as_mixed_frame <- function(x, arg, call) {
  if (is_matrix_object(x)) {
    x <- as_numeric_matrix(x, arg, call)
  }
  is_plain <- is.atomic(x) && !is.null(x) && length(dim(x)) <= 2 && !inherits(x, "dist")
  if (!is.data.frame(x) && !is_plain) {
    stop_wanted(x, "a data frame, matrix or vector", arg, call)
  }
  if (min(NROW(x), NCOL(x)) == 0) {
    stop_clustrust("`", arg, "` has no ", if (NROW(x) == 0) "rows." else "columns.", call = call)
  }
  columns <- column_list(plain_numbers(x))
  for (place in seq_along(columns)) {
    check_mixed_column(columns[[place]], column_label(x, place), arg, call)
  }
  structure(
    list2DF(stats::setNames(columns, names(columns) %||% paste0("V", seq_along(columns)))),
    has_names = !is.null(names(columns))
  )
}

#' Refuses a column unless it holds numbers or categories, none missing
#' @param values Any object: one column.
#' @param label String: its name in messages.
#' @inheritParams shared_arguments
#' @noRd
check_mixed_column <- function(values, label, arg, call) {
  usable <- is_numeric_like(values) || is.factor(values) || is.character(values)
  if (NCOL(values) != 1 || !usable) {
    stop_clustrust(
      "Column ", label, " of `", arg, "` must hold numbers or categories, not ",
      describe(values), ".",
      call = call
    )
  }
  # A finite sum is the quickest proof that every number is finite.
  is_sound <- if (is.double(values)) is.finite(sum(values)) else !anyNA(values)
  if (!is_sound && any(is.na(values) | is.infinite(values))) {
    row <- which.max(is.na(values) | is.infinite(values))
    stop_clustrust(
      "Column ", label, " of `", arg, "` has ", values[row], " in row ", row, ".",
      hint = "No value may be missing or infinite: drop such rows, or impute them.", call = call
    )
  }
}

#' Which columns are categorical, by their type or by the user's word
#' @param x The user's table, to which column numbers refer.
#' @param data Data frame of its features.
#' @param declared Any object: the user's `categorical_variable`.
#' @inheritParams shared_arguments
#' @return Logical, for each column of `data`.
#' @noRd
find_categorical <- function(x, data, declared, call) {
  categorical <- !vapply(data, is.numeric, logical(1), USE.NAMES = FALSE)
  if (is.null(declared)) {
    return(categorical)
  }
  declared <- unlist(declared)
  if (is.numeric(declared) && !is.null(colnames(x))) {
    declared <- colnames(x)[find_columns(x, declared, "categorical_variable", "x", call)]
  }
  places <- find_columns(data, declared, "categorical_variable", "x", call)
  fractional <- Filter(function(j) !categorical[j] && any(data[[j]] != round(data[[j]])), places)
  if (length(fractional) > 0) {
    stop_clustrust(
      "`categorical_variable` names column ", column_label(data, fractional[1]),
      ", which does not hold whole numbers.",
      call = call
    )
  }
  replace(categorical, places, TRUE)
}

#' All that is needed to encode rows, and to measure them
#' @param data Data frame of the features.
#' @param categorical Logical, for each of its columns.
#' @param settings List.
#' @param key String or `NULL`.
#' @noRd
kmedians_model <- function(data, categorical, settings, key) {
  power <- switch(settings$distance_level,
    manhattan = 1,
    minkowski = settings$minkowski_power,
    chebyshev = Inf,
    2
  )
  # Each column that differs changes two of its one-hot codes by 1.
  costs <- c(0, settings$category_weights * (2 * seq_len(sum(categorical)))^(1 / power))
  levels_of <- function(values) sort(unique(values), method = "radix")
  list(
    columns = names(data), has_names = attr(data, "has_names"), key = key,
    categorical = categorical, levels = lapply(data[categorical], levels_of),
    normalization = settings$normalization,
    ranges = if (settings$normalization == "min_max") lapply(data[!categorical], range),
    distance = list(
      metric = if (all(categorical)) "manhattan" else kmedians_metrics[[settings$distance_level]],
      minkowski_power = settings$minkowski_power, mismatch_costs = costs
    )
  )
}

#' New rows, as a data frame with the model's columns
#' @param x Any object. A vector as long as a row is one row.
#' @param model List from `kmedians_model()`.
#' @inheritParams shared_arguments
#' @noRd
matching_frame <- function(x, model, arg, call) {
  width <- length(model$columns)
  x <- in_fit_units(x, model[["units"]], arg, call)
  if (is.numeric(x) && is.null(dim(x)) && width > 1) {
    x <- t(x)
  }
  x <- as_mixed_frame(select_columns(x, if (model$has_names) model$columns, call, arg), arg, call)
  check_width(x, width, arg, call)
  check_numeric_columns(x[!model$categorical], arg, call)
  x
}

#' Turns rows into the two matrices that the native code takes
#' @param data Data frame with the model's columns.
#' @param source Any object: what `data` was made from. A matrix may save a copy.
#' @inheritParams matching_frame
#' @return List of the matrices `numbers`, normalised, and `codes`, with 0 for an unseen level.
#' @noRd
encode_rows <- function(data, model, arg, call, source = NULL) {
  is_ready <- is.matrix(source) && rlang::is_bare_double(source) &&
    !any(model$categorical) && model$normalization == "no"
  numbers <- if (is_ready) source else normalised_numbers(data, model)
  check_directions(numbers, model$distance, arg, call)
  codes <- Map(match, data[model$categorical], model$levels, nomatch = 0L)
  list(numbers = numbers, codes = matrix(as.integer(unlist(codes, use.names = FALSE)), nrow(data)))
}

#' The numeric columns as a matrix, after the model's normalisation
#' @inheritParams encode_rows
#' @noRd
normalised_numbers <- function(data, model) {
  n <- nrow(data)
  columns <- lapply(data[!model$categorical], as.double)
  if (model$normalization == "min_max") {
    # Halves keep the width of a range from overflowing.
    to_unit <- function(x, ends) {
      if (ends[1] < ends[2]) (x / 2 - ends[1] / 2) / diff(ends / 2) else 0 * x
    }
    columns <- Map(to_unit, columns, model$ranges)
  }
  # The native code needs a numeric column, and one of zeros adds nothing.
  numbers <- unlist(columns, use.names = FALSE) %||% numeric(n)
  dim(numbers) <- c(n, length(numbers) / n)
  if (model$normalization == "l1_norm") {
    numbers <- numbers / pmax(rowSums(abs(numbers)), .Machine$double.xmin)
  }
  numbers
}

#' The centres in the data's own units and types
#' @param model List from `kmedians_model()`, with `centres`.
#' @param data Data frame of the features.
#' @param cluster Integer: its labels.
#' @noRd
decode_centres <- function(model, data, cluster) {
  columns <- stats::setNames(vector("list", ncol(data)), names(data))
  numeric <- which(!model$categorical)
  for (j in seq_along(numeric)) {
    values <- model$centres$numbers[, j]
    given <- data[[numeric[j]]]
    if (model$normalization != "no") {
      # A row's divisor cannot be undone for a centre, and undoing a range would add rounding.
      values <- vapply(split(as.double(given), cluster), stats::median, 0, USE.NAMES = FALSE)
    }
    whole <- is.integer(given) && all(values == round(values))
    columns[[numeric[j]]] <- if (whole) as.integer(values) else values
  }
  decode <- function(j) model$levels[[j]][model$centres$codes[, j]]
  columns[model$categorical] <- lapply(seq_along(model$levels), decode)
  list2DF(columns)
}
