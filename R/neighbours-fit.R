# A graph from another package need not say which rows it is about, or in what unit. These
# functions match it to the data by name, and then check it against the values.

#' The ways to match the rows of a graph to those of the data, from the likeliest
#' @param own Vector or `NULL`: the graph's names of its rows.
#' @param names Character or `NULL`: those of the data.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @return List of three integer vectors, which may be equal: the row of the data that each is.
#' @noRd
graph_places <- function(own, names, n, call) {
  own <- as.character(own)
  by_name <- match(own, names)
  # A graph that was built from a list of edges is named by row numbers, in order of appearance.
  by_number <- match(text_as_numbers(own), seq_len(n))
  is_order <- function(places) identical(sort(places, na.last = TRUE), seq_len(n))
  ways <- Filter(is_order, list(by_name, by_number))
  if (all(length(ways) == 0, any(!is.na(by_name)), !anyDuplicated(names), !identical(own, names))) {
    odd <- own[is.na(by_name) | duplicated(by_name)][1]
    stop_clustrust(
      "`neighbours` names a row ", describe(odd), ", which the data ",
      if (odd %in% names) "has only once." else "lacks.",
      hint = "Search the same rows, or remove the row names of the data to match by position.",
      call = call
    )
  }
  # Numbers as names may be left from an earlier order, and then only the values can tell.
  others <- if (is_order(by_number) || length(ways) == 0) list(seq_len(n)) else ways
  c(ways, rep(others, 3))[1:3]
}

#' The distances between some pairs of rows
#' @param rows List from `native_rows()`, or one whose `x` has the same rows in other units.
#' @param from,to Integer, never equal.
#' @noRd
pair_distances <- function(rows, from, to) {
  if (!is.matrix(rows$x) && !isS4(rows$x)) {
    return(.subset(rows$x, dist_place(from, to, rows$n)))
  }
  ends <- lapply(list(from, to), function(some) {
    X <- rows$x[some, , drop = FALSE]
    is_angular <- rows$distance %in% c("cosine", "correlation")
    if (is_angular) X / sqrt(row_sums(X^2)) else X
  })
  sqrt(row_sums((ends[[1]] - ends[[2]])^2))
}

#' Picks the reading of a graph whose neighbours are near, and takes the root of squared distances
#' @param readings List of lists of `from`, `to` and perhaps `distances`, from the likeliest.
#' @param rows List from `native_rows()`.
#' @param own Matrix or `NULL`: the same rows before they were scaled.
#' @noRd
fitted_edges <- function(readings, rows, own) {
  views <- c(list(rows), if (!is.null(own)) list(replace(rows, "x", list(own))))
  # Copies of the pairs' rows are kept to a few million cells.
  most <- if (is.matrix(rows$x)) min(2000, max(200, 2e6 / ncol(rows$x))) else 2000
  some_of <- function(edges) lapply(edges, `[`, evenly_spaced(which(edges$from != edges$to), most))
  samples <- lapply(readings, some_of)
  if (length(samples[[1]]$from) < 30) {
    return(readings[[1]])
  }
  nearness <- vapply(samples, function(some) max(vapply(views, edge_nearness, 0, some)), 0)
  best <- which.max(nearness >= max(nearness) - 0.1)
  edges <- readings[[best]]
  some <- samples[[best]]
  # In a graph of most pairs, no neighbour is much nearer than any other row.
  if (nearness[best] < 0.15 && length(edges$from) < rows$n^2 / 4) {
    warn_clustrust(
      "The rows that `neighbours` joins are no nearer to each other than any two rows.",
      hint = "If the graph has its rows in another order, give it and the data the same row names."
    )
  }
  true <- lapply(views, pair_distances, some$from, some$to)
  if (any(vapply(true, are_squares, TRUE, some$distances))) {
    inform_clustrust("The distances of `neighbours` are squared, so their roots are used.")
    edges$distances <- sqrt(edges$distances)
  }
  edges
}

#' How much oftener a row's neighbour is nearer than a random row than it is further, from -1 to 1
#' @inheritParams pair_distances
#' @param edges List of `from` and `to`.
#' @noRd
edge_nearness <- function(rows, edges) {
  shifts <- with_optional_seed(1L, sample.int(rows$n - 1, length(edges$from), TRUE))
  to_others <- pair_distances(rows, edges$from, (edges$from + shifts - 1) %% rows$n + 1)
  signs <- sign(to_others - pair_distances(rows, edges$from, edges$to))
  if (all(is.na(signs))) 1 else mean(signs, na.rm = TRUE)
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

#' Says so if a matrix holds distances or a graph of neighbours, and not rows of data
#' @param x Matrix, base or sparse.
#' @noRd
note_pairs_as_data <- function(x) {
  if (is.matrix(x) && nrow(x) == ncol(x) && dense_looks_like_distances(x)) {
    inform_clustrust("`x` is read as rows of data. If it holds distances, pass `as.dist(x)`.")
  } else if (nrow(x) >= 30 && (looks_like_adjacency(x) || looks_like_index(x))) {
    warn_clustrust(
      "`x` looks like a graph of neighbours, but it is clustered as rows of data.",
      hint = "Give the rows that the graph was built from as `x`, and the graph as `neighbours`."
    )
  }
}

#' Whether a square matrix is mostly zeros, and its rows mostly mark those that mark them
#' @inheritParams note_pairs_as_data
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
#' @inheritParams note_pairs_as_data
#' @noRd
looks_like_index <- function(x) {
  if (!is.matrix(x) || ncol(x) < 3 || ncol(x) > nrow(x) / 4) {
    return(FALSE)
  }
  some <- evenly_spaced(seq_len(nrow(x)), 50)
  listed <- x[some, 2]
  are_indices(c(x[some, ]), nrow(x)) && mean(rowSums(x[listed, ] == some) > 0) > 0.6
}
