# A graph from another package need not say which rows it is about, or in what unit. These
# functions match it to the data by name, and then check it against the values.

#' The row of the data that each row of a graph is
#' @param own Vector or `NULL`: the graph's names of its rows.
#' @param names Character or `NULL`: those of the data.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @noRd
graph_places <- function(own, names, n, call) {
  is_order <- function(places) length(places) == n && !anyNA(places) && !anyDuplicated(places)
  if (is.null(own) || identical(as.character(own), names)) {
    return(seq_len(n))
  }
  by_name <- match(as.character(own), names)
  # A graph that was built from a list of edges is named by row numbers, in order of appearance.
  by_number <- match(text_as_numbers(as.character(own)), seq_len(n))
  if (is_order(by_name)) {
    by_name
  } else if (is_order(by_number)) {
    by_number
  } else if (all(is.na(by_name)) || anyDuplicated(names)) {
    seq_len(n)
  } else {
    odd <- own[is.na(by_name) | duplicated(by_name)][1]
    stop_clustrust(
      "`neighbours` names a row ", describe(as.character(odd)), ", which the data ",
      if (odd %in% names) "has only once." else "lacks.",
      hint = "Search the same rows, or remove the row names of the data to match by position.",
      call = call
    )
  }
}

#' The distances between some pairs of rows
#' @param rows List from `native_rows()`, or one whose `x` has the same rows in other units.
#' @param from,to Integer, never equal.
#' @noRd
pair_distances <- function(rows, from, to) {
  if (is.null(dim(rows$x))) {
    return(.subset(rows$x, dist_place(from, to, rows$n)))
  }
  ends <- lapply(list(from, to), function(some) {
    X <- rows$x[some, , drop = FALSE]
    is_angular <- rows$distance %in% c("cosine", "correlation")
    if (is_angular) X / sqrt(row_sums(X^2)) else X
  })
  sqrt(row_sums((ends[[1]] - ends[[2]])^2))
}

#' Takes the root of squared distances, and warns of a graph whose neighbours are not near
#' @param edges List of `from`, `to` and perhaps `distances`.
#' @param rows List from `native_rows()`.
#' @param given Matrix or `NULL`: the same rows before they were scaled.
#' @noRd
fitted_edges <- function(edges, rows, given) {
  # Dense copies of the pairs' rows are kept to a few million cells.
  most <- if (is.matrix(rows$x)) min(2000, max(200, 2e6 / ncol(rows$x))) else 2000
  some <- evenly_spaced(which(edges$from != edges$to), most)
  if (length(some) < 30) {
    return(edges)
  }
  from <- edges$from[some]
  views <- c(list(rows), if (!is.null(given)) list(replace(rows, "x", list(given))))
  near <- lapply(views, pair_distances, from, edges$to[some])
  if (any(vapply(near, are_squares, TRUE, edges$distances[some]))) {
    inform_clustrust("The distances of `neighbours` are squared, so their roots are used.")
    edges$distances <- sqrt(edges$distances)
  }
  others <- (from + with_optional_seed(1L, sample.int(rows$n - 1, length(from), TRUE)) - 1) %% rows$n
  nearer <- function(view, near) mean(sign(pair_distances(view, from, others + 1) - near), na.rm = TRUE)
  # In a graph of most pairs, no neighbour is much nearer than any other row.
  is_sparse <- length(edges$from) < rows$n^2 / 4
  if (is_sparse && isTRUE(all(unlist(Map(nearer, views, near)) < 0.15))) {
    warn_clustrust(
      "The rows that `neighbours` joins are no nearer to each other than any two rows.",
      hint = "If the graph has its rows in another order, give it and the data the same row names."
    )
  }
  edges
}

#' Whether the distances of a graph go with the squares of the true ones, in whatever unit
#' @param true Double.
#' @param distances Double or `NULL`.
#' @noRd
are_squares <- function(true, distances) {
  usable <- which(distances > 0 & true > 0 & is.finite(true))
  misfit <- function(power) stats::mad(log(distances[usable]) - power * log(true[usable]))
  length(usable) >= 20 && misfit(2) < misfit(1) / 4
}

#' Warns of a matrix that is a graph of neighbours, and not rows of data
#' @param x Matrix, base or sparse.
#' @noRd
warn_of_graph <- function(x) {
  n <- nrow(x)
  if (n >= 30 && (looks_like_adjacency(x) || looks_like_index(x))) {
    warn_clustrust(
      "`x` looks like a graph of neighbours, but it is clustered as rows of data.",
      hint = "Give the rows that the graph was built from as `x`, and the graph as `neighbours`."
    )
  }
}

#' Whether a square matrix is mostly zeros, and its rows mostly mark those that mark them
#' @inheritParams warn_of_graph
#' @noRd
looks_like_adjacency <- function(x) {
  if (nrow(x) != ncol(x) || anyNA(if (is.matrix(x)) x else x@x)) {
    return(FALSE)
  }
  some <- evenly_spaced(seq_len(nrow(x)), 100)
  out <- x[some, , drop = FALSE] != 0
  back <- Matrix::t(x[, some, drop = FALSE]) != 0
  sum(out) >= 2 * length(some) && sum(out) < prod(dim(out)) / 3 && sum(out & back) > 0.5 * sum(out)
}

#' Whether a matrix holds row numbers, of rows that mostly list each other
#' @inheritParams warn_of_graph
#' @noRd
looks_like_index <- function(x) {
  if (!is.matrix(x) || ncol(x) < 3 || ncol(x) > nrow(x) / 4) {
    return(FALSE)
  }
  some <- evenly_spaced(seq_len(nrow(x)), 50)
  listed <- x[some, 2]
  are_indices(c(x[some, ]), nrow(x)) && mean(rowSums(x[listed, ] == some) > 0) > 0.6
}
