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

#' Decides to standardise, with a message, if numeric columns differ more than tenfold in spread
#' @param x Data frame.
#' @param columns List of lists from `inspect_column()`.
#' @param used Integer: the columns that are clustered.
#' @noRd
needs_standardizing <- function(x, columns, used) {
  spreads <- vapply(columns[used], `[[`, 0, "spread")
  spreads[spreads == 0 | !column_kinds(columns[used]) %in% numeric_kinds] <- NA
  ends <- c(which.max(spreads), which.min(spreads))
  ratio <- spreads[ends[1]] / spreads[ends[2]]
  if (isTRUE(ratio > 10)) {
    inform_clustrust(
      "Standardising the columns, because ", column_label(x, used[ends[1]]), " has ",
      format(signif(ratio, 3), big.mark = ",", decimal.mark = "."), " times the spread of ",
      column_label(x, used[ends[2]]), ". `standardize = FALSE` keeps their units."
    )
  }
  isTRUE(ratio > 10)
}

#' The `centre` and `scale` of each encoded column, or nothing if none changes
#' @inheritParams column_kinds
#' @param standardized Flag.
#' @param distance String.
#' @noRd
frame_scaling <- function(columns, standardized, distance) {
  kinds <- column_kinds(columns)
  measured <- kinds %in% numeric_kinds
  if (all(measured) && !standardized) {
    return(list())
  }
  spreads <- vapply(columns, `[[`, 0, "spread")
  varies <- measured & spreads > 0
  typical <- if (standardized || !any(varies)) 1 else stats::median(spreads[varies])
  # Two rows typically differ by the root of 2 times the spread, and a mismatch changes two codes.
  if (distance == "manhattan") {
    spreads[kinds == "category"] <- sqrt(2)
  }
  kept <- measured & !standardized
  centres <- replace(vapply(columns, `[[`, 0, "centre"), kept, 0)
  scales <- replace(spreads / typical, kept | spreads == 0, 1)
  widths <- encoded_widths(columns)
  list(centre = rep(centres, widths), scale = rep(scales, widths))
}

#' Centres and scales encoded columns, as the encoding says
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
