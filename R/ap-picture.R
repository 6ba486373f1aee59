# The pictures of a clustering with exemplars, for `autoplot()`.

#' The picture of the rows, each with a line to its exemplar
#' @param fit An `APResult` object.
#' @param X Matrix, base or sparse, with a row for each of its rows.
#' @param limits List: an element of `picture_limits`.
#' @inheritParams shared_arguments
#' @noRd
exemplar_picture <- function(fit, X, limits, call = caller_env()) {
  groups <- clusters(fit)
  plane <- plane_of(X, call)
  xy <- unname(cbind(plane$project(X), groups))
  shown <- shown_rows(seq_along(groups), groups, limits$points)
  labels <- names(groups) %||% rownames(X)
  titles <- c(plane$titles, "Cluster")
  picture <- scatter_picture(xy[shown, , drop = FALSE], shown, fit@l, groups, labels, titles)
  ends <- fit@exemplars[groups[shown]]
  picture$twigs <- stats::na.omit(
    data.frame(x = xy[shown, 1], y = xy[shown, 2], x_end = xy[ends, 1], y_end = xy[ends, 2])
  )
  with_centres(picture, xy[fit@exemplars, , drop = FALSE], "exemplars", limits)
}

#' The picture of the sizes of the clusters, for a result without data
#' @inheritParams exemplar_picture
#' @noRd
sizes_picture <- function(fit) {
  names <- result_row_names(fit)[fit@exemplars] %||% paste("Row", fit@exemplars)
  x_axis <- named_axis(names, NULL)
  x_axis$title <- "Exemplar"
  new_picture(
    "bars", x_axis, list(title = "Rows"), "Give `data` to see the rows.", length(fit),
    bars = data.frame(x = seq_along(names), y = unname(lengths(fit@clusters)), label = names)
  )
}

#' Checks the data that the user gives with a fit, and leaves out its column of IDs
#' @param fit An `APResult` object.
#' @param data Any object.
#' @inheritParams shared_arguments
#' @return Matrix, base or sparse.
#' @noRd
given_rows <- function(fit, data, call = caller_env()) {
  key <- if (is.list(fit@recipe)) fit@recipe[["key"]]
  if (rlang::is_string(key, colnames(data) %||% character())) {
    data <- take_columns(data, colnames(data) != key)
  }
  X <- as_data_matrix(without_text_columns(data), "data", call, keep_sparse = TRUE)
  check_row_count(nrow(X), fit@l, "data", call)
  X
}
