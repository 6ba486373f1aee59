# Describes the clusters of a fit by other data of the same rows, for `summary(fit, data = )`.

#' Describes the clusters by other data
#' @param fit A checked `found_clusters` object.
#' @param data Any object.
#' @param most Whole number or `NULL`: how many columns for each cluster.
#' @inheritParams shared_arguments
#' @return List of the `columns` of a summary, their `kind`, and `centres` if the data is a table.
#'   Its function `cells()` takes rows of `columns`. It gives their matrix `X`, with `labels` and
#'   `weights` by row.
#' @noRd
describe_by <- function(fit, data, most, call) {
  groups <- row_groups(fit, call)
  data <- cell_expression(data, call)
  is_vector <- length(dim(data)) < 2 && !is.na(kind_of_column(data)) && !inherits(data, "dist")
  if (is_vector) {
    data <- in_fit_order(data, fit, call)
    if (is.character(data)) {
      return(describe_by_words(data, groups, most %||% 10))
    }
    data <- list2DF(list(data = unname(data)))
  }
  if (is.data.frame(data)) {
    return(describe_by_frame(in_fit_order(data, fit, call), groups, most %||% 5, call))
  }
  if (!is.matrix(data) && !is_matrix_object(data)) {
    stop_wanted(data, "a data frame, a matrix, a sparse matrix or a vector", "data", call)
  }
  describe_by_matrix(fit, data, most %||% 10, call)
}

#' Where each row of a fit is among other rows: by name if those name them all, else by position
#' @inheritParams describe_by
#' @param x Table or vector: the other rows.
#' @inheritParams shared_arguments
#' @noRd
places_of_rows <- function(fit, x, arg, call) {
  names <- if (length(dim(x)) == 2) own_row_names(x) else names(x)
  places <- places_by_name(fit_row_names(fit), names)
  if (is.null(places)) {
    check_row_count(NROW(x), fit$n, arg, call, "Give the rows that were clustered.")
  }
  places %||% seq_len(fit$n)
}

#' The rows of a data frame or vector, in the order of the fit's
#' @inheritParams describe_by
#' @noRd
in_fit_order <- function(data, fit, call) {
  is_frame <- is.data.frame(data)
  data <- if (is_frame) as.data.frame(with_coordinates(data, FALSE, "data", call)) else data
  places <- places_of_rows(fit, data, "data", call)
  if (identical(places, seq_len(NROW(data)))) {
    return(data)
  }
  if (is_frame) data[places, , drop = FALSE] else data[places]
}

#' Describes the clusters by the columns of a data frame, as they are
#' @param x Data frame.
#' @param groups List from `row_groups()`.
#' @inheritParams describe_by
#' @noRd
describe_by_frame <- function(x, groups, most, call) {
  x <- spread_matrix_columns(x)
  columns <- lapply(seq_along(x), function(j) inspect_column(x, j, NULL, call, "data"))
  reasons <- column_field(columns, "left_out", NA_character_)
  if (!anyNA(reasons)) {
    stop_clustrust(
      "`data` has no column to describe the clusters by.",
      hint = c(paste("Leaving out", remark_lines(x, reasons), recycle0 = TRUE), words_hint),
      call = call
    )
  }
  if (!all(is.na(reasons))) {
    is_prose <- function(x) is.character(x) && mean(grepl(" ", x, useBytes = TRUE)) > 0.5
    lines <- paste("Leaving out", remark_lines(x, reasons))
    has_prose <- any(vapply(x[!is.na(reasons)], is_prose, TRUE))
    inform_clustrust(paste(c(lines, if (has_prose) words_hint), collapse = "\n"))
  }
  used <- which(is.na(reasons))
  encoding <- list(kind = "frame", names = names(x), used = used, columns = columns[used])
  rows <- which(!is.na(groups$labels))
  X <- encode_frame(x, columns[used], "data", call, used)[rows, , drop = FALSE]
  labels <- groups$numbers[groups$labels[rows]]
  profile <- cluster_profile(X, labels, encoding, groups$weights[rows], most)
  list(
    kind = "table", columns = profile, centres = frame_centres(x, columns, groups, call),
    cells = profile_cells(X, labels, groups$weights[rows], encoding, profile)
  )
}

words_hint <- "For the telling words of texts, give that column alone, as in `data = x$text`."

#' Describes the clusters by the marker columns of a matrix, which may lie on its side
#' @inheritParams describe_by
#' @noRd
describe_by_matrix <- function(fit, data, most, call) {
  is_sparse <- is_sparse_matrix(data)
  X <- if (is_sparse) as_general_sparse(data) else as_numeric_matrix(data, "data", call)
  places <- lapply(1:2, function(side) places_by_name(fit_row_names(fit), dimnames(X)[[side]]))
  side <- match(TRUE, c(lengths(places) > 0, dim(X) == fit$n) & all(dim(X) > 0))
  if (is.na(side)) {
    stop_clustrust(
      "`data` has ", count_of(nrow(X), "row"), " and ", count_of(ncol(X), "column"),
      ", but the result has ", count_of(fit$n, "row"), ".",
      hint = "Give a row, or else a column, for each row that was clustered.", call = call
    )
  }
  side <- 2 - side %% 2
  groups <- row_groups(fit, call, match(seq_len(dim(X)[side]), places[[side]] %||% seq_len(fit$n)))
  # Among counts of genes or words, a cluster is known by what it has.
  is_counts <- !is.matrix(X) || isTRUE(mean(evenly_spaced(X, 1e4) == 0, na.rm = TRUE) > 1 / 3)
  settings <- list(
    labels = groups$labels, weights = groups$weights %||% rep(1, dim(X)[side]), most = most,
    transposed = side == 2, only_high = is_counts
  )
  found <- list2DF(run_native(
    rust_markers, X, settings,
    task = "Finding markers", cells = stored_cells(list(x = X)), call = call
  ))
  found <- found[abs(found$difference) >= least_difference, ]
  titles <- column_titles(list(names = dimnames(X)[[3 - side]], used = seq_len(dim(X)[3 - side])))
  found$cluster <- groups$numbers[found$cluster]
  columns <- found$column
  found$column <- titles[columns]
  cells <- function(chosen) {
    rows <- which(!is.na(groups$labels))
    lines <- columns[chosen]
    some <- if (side == 2) Matrix::t(X[lines, , drop = FALSE]) else X[, lines, drop = FALSE]
    labels <- groups$numbers[groups$labels[rows]]
    list(X = some[rows, , drop = FALSE], labels = labels, weights = groups$weights[rows])
  }
  list(
    kind = if (is_counts) "markers" else "table", columns = marker_table(found), cells = cells,
    centres = if (is.matrix(X) && !is_counts) {
      matrix_centres(if (side == 2) t(X) else X, titles, groups, call)
    }
  )
}

#' Lays markers out like a profile, with their shares last
#' @param found Data frame from the native code, with the clusters' numbers and the columns' names.
#' @noRd
marker_table <- function(found) {
  found$level <- rep(NA_character_, nrow(found))
  describe_one <- function(i) describe_difference(lapply(found, `[`, i), NULL)
  found$text <- vapply(seq_len(nrow(found)), describe_one, "")
  `rownames<-`(found[c(profile_names, "share_inside", "share_outside")], NULL)
}
