#' The standard deviation of the values that are not missing, which is exactly 0 if they are equal
#' @param values Numeric.
#' @noRd
column_sd <- function(values) {
  ends <- c(min(values, Inf, na.rm = TRUE), max(values, -Inf, na.rm = TRUE))
  # Dividing by the largest keeps the squares within range.
  largest <- max(abs(ends))
  if (ends[1] < ends[2]) largest * stats::sd(values / largest, na.rm = TRUE) else 0
}

#' The standard deviation of each column, as `column_sd()` gives it
#' @param X Matrix, base or sparse.
#' @noRd
column_sds <- function(X) {
  if (is.matrix(X)) {
    return(vapply(seq_len(ncol(X)), function(j) column_sd(X[, j]), 0))
  }
  n <- nrow(X)
  size <- unname(Matrix::colMeans(abs(X)))
  size[size == 0] <- 1
  X <- divide_cells(X, size, 2)
  means <- unname(Matrix::colMeans(X))
  stored <- diff(X@p)
  X@x <- (X@x - rep(means, stored))^2
  spreads <- sqrt((unname(Matrix::colSums(X)) + (n - stored) * means^2) / max(n - 1, 1))
  # What is left of a constant column is rounding error.
  size * spreads * (spreads > 1e-12)
}

#' Gives each column the `shift` and the `scale` that put it in one unit with the others
#' @param columns List of lists from `measure_column()`.
#' @param names Character or `NULL`: their names.
#' @param choices List from `check_table_choices()`.
#' @return List of the `columns`, whether they are `standardized`, and a `note` that says why.
#' @noRd
with_scales <- function(columns, names, choices) {
  kinds <- column_kinds(columns)
  spreads <- vapply(columns, `[[`, 0, "spread")
  # A block is scaled as one column, its widest.
  blocks <- column_field(columns, c("block", "number"), NA_integer_)
  in_block <- !is.na(blocks) & !isTRUE(choices$standardize)
  spreads[in_block] <- stats::ave(spreads[in_block], blocks[in_block], FUN = max)
  counted <- which(kinds %in% numeric_kinds & spreads > 0 & !(in_block & duplicated(blocks)))
  note <- if (is.null(choices$standardize)) standardizing_note(columns, names, spreads, counted)
  standardized <- choices$standardize %||% !is.null(note)
  typical <- if (standardized || length(counted) == 0) 1 else stats::median(spreads[counted])
  # Two rows typically differ by the root of 2 times the spread, and a mismatch changes two codes.
  if (choices$distance == "manhattan") {
    spreads[kinds == "category"] <- sqrt(2)
  }
  stays <- kinds %in% numeric_kinds & !standardized
  shifts <- replace(vapply(columns, `[[`, 0, "centre"), stays | in_block, 0)
  scales <- replace(spreads / typical, stays | spreads == 0, 1)
  # A block is worth a word only where its columns would have been standardised.
  own <- column_field(columns, "spread", 0)[kinds %in% numeric_kinds & spreads > 0]
  is_kept_whole <- in_block & is.null(choices$standardize) &
    (standardized || max(own, 0) > 10 * min(own, Inf))
  for (j in seq_along(columns)) {
    columns[[j]][c("shift", "scale")] <- list(shifts[[j]], scales[[j]])
    if (is_kept_whole[j]) {
      columns[[j]] <- with_note(columns[[j]], columns[[j]]$block$name, ", kept in one unit")
    }
  }
  list(columns = columns, standardized = standardized, note = note)
}

#' Says why columns need standardising, or gives `NULL` if they do not
#' @inheritParams with_scales
#' @param spreads Double, by column.
#' @param counted Integer: the numeric columns, with one for each block.
#' @noRd
standardizing_note <- function(columns, names, spreads, counted) {
  ends <- counted[c(which.max(spreads[counted]), which.min(spreads[counted]))]
  ratio <- spreads[ends[1]] / spreads[ends[2]]
  named <- vapply(ends, function(j) isTRUE(nzchar(names[j])), TRUE)
  labels <- ifelse(named, paste0("`", names[ends], "`"), c("one", "another"))
  reason <- if (any(column_field(columns, "is_rescaled", FALSE))) {
    if (length(counted) > 1) "a log scale has no unit"
  } else if (isTRUE(ratio > 10)) {
    paste(
      labels[1], "has", format(signif(ratio, 3), big.mark = ",", decimal.mark = "."),
      "times the spread of", labels[2]
    )
  }
  if (!is.null(reason)) {
    paste0(
      "Standardising the columns, because ", reason, ". `standardize = FALSE` keeps their units."
    )
  }
}

#' The part of an encoding that says how columns are transformed, scaled and weighted
#' @param columns List of lists from `with_scales()`.
#' @noRd
frame_encoding <- function(columns) {
  field <- function(name, default) column_field(columns, name, default)
  given <- field("given_weight", NA_real_)
  weight <- unname(ifelse(is.na(given), field("weight", 1), given))
  encoded <- function(values) rep(unname(values), encoded_widths(columns))
  parts <- list(
    offset = encoded(field("offset", 0)), centre = encoded(field("shift", 0)),
    scale = encoded(field("scale", 1) / weight), weight = weight
  )
  changes <- any(parts$offset != 0, parts$centre != 0, parts$scale != 1, weight != 1)
  c(list(columns = lapply(columns, stored_column)), if (changes) parts)
}

#' The same for the used columns of a matrix, which change only as the user asks
#' @param X Matrix, base or sparse.
#' @param weight Double, by column.
#' @inheritParams with_scales
#' @noRd
matrix_encoding <- function(X, weight, choices) {
  is_logged <- identical(choices$transform, "log")
  if (!is_logged && !isTRUE(choices$standardize) && all(weight == 1)) {
    return(list())
  }
  X <- if (is.null(choices$repeats)) X else X[choices$repeats, , drop = FALSE]
  parts <- list(centre = numeric(ncol(X)), scale = rep(1, ncol(X)), weight = weight)
  if (is_logged) {
    # Columns that share a unit share an offset.
    offsets <- if (!is.matrix(X)) {
      log_offset(X@x)
    } else if (isTRUE(choices$standardize)) {
      apply(X, 2, log_offset)
    } else {
      log_offset(X)
    }
    parts$offset <- rep_len(unname(offsets), ncol(X))
    X <- logged_columns(X, parts$offset)
  }
  if (isTRUE(choices$standardize)) {
    spreads <- column_sds(X)
    if (is.matrix(X)) {
      parts$centre <- unname(colMeans(X, na.rm = TRUE))
      spreads <- vapply(seq_along(spreads), function(j) unflattened_spread(X[, j], spreads[j]), 0)
    }
    parts$scale <- replace(spreads, spreads == 0, 1)
  }
  parts$scale <- parts$scale / weight
  parts
}

#' The standard deviation of a column of a matrix, without its wild cells if they are most of it
#' @param values Double.
#' @param spread Number: that of all its cells.
#' @noRd
unflattened_spread <- function(values, spread) {
  # Most columns have a bulk that is about as wide, which a few cells show without a full sort.
  some <- sort(evenly_spaced(values, 200))
  if (isTRUE(diff(sorted_quantiles(some, c(0.25, 0.75))) > spread)) {
    return(spread)
  }
  tame <- column_sd(without_wild_cells(sort(values)))
  if (tame < spread / 2) tame else spread
}

#' Takes the logarithms of the columns that have an offset
#' @param X Matrix, base or sparse.
#' @param offsets Double or `NULL`, by column. A sparse matrix has one for all or for none.
#' @noRd
logged_columns <- function(X, offsets) {
  if (!is.matrix(X) && any(offsets > 0)) {
    X@x <- signed_log(X@x, offsets[1])
    return(X)
  }
  for (j in which(offsets > 0)) {
    X[, j] <- signed_log(X[, j], offsets[j])
  }
  X
}

#' Transforms, centres and scales encoded columns, as the encoding says
#' @param X Matrix, base or sparse.
#' @param encoding List.
#' @inheritParams shared_arguments
#' @noRd
rescale_columns <- function(X, encoding, arg, call) {
  if (is.null(encoding$scale)) {
    return(X)
  }
  if (is.matrix(X)) {
    check_memory(8 * length(X), paste0("A rescaled copy of `", arg, "`"), call = call)
  }
  X <- logged_columns(X, encoding$offset)
  if (is.matrix(X)) {
    for (j in which(encoding$centre != 0 | encoding$scale != 1)) {
      X[, j] <- (X[, j] - encoding$centre[j]) / encoding$scale[j]
    }
  } else {
    X <- divide_cells(X, encoding$scale, 2)
  }
  values <- if (is.matrix(X)) X else X@x
  ends <- c(min(values, 0, na.rm = TRUE), max(values, 0, na.rm = TRUE))
  if (!all(is.finite(c(ends, encoding$scale, encoding$centre)))) {
    stop_clustrust(
      "The values of `", arg, "` are too large to rescale.",
      hint = "Divide them by a large power of ten, such as `1e200`.", call = call
    )
  }
  X
}
