# The `neighbours` argument: a count, or a graph from another package.

#' Checks `neighbours`, and converts a graph to compressed sparse rows for the native code
#' @param neighbours Any object.
#' @param input List from `read_input()`. Only its `nonempty` rows stay in a graph.
#' @inheritParams shared_arguments
#' @return List of the count `neighbours` and the `graph`, of which at least one is `NULL`.
#' @noRd
check_neighbours <- function(neighbours, input, call) {
  n <- input$n
  nonempty <- input$nonempty
  if (is.null(neighbours)) {
    return(list(neighbours = NULL, graph = NULL))
  }
  if (is.numeric(neighbours) && length(neighbours) == 1) {
    hint <- paste0("The data has ", count_of(length(nonempty), "row"), ".")
    count <- check_count(neighbours, 2, max(2, length(nonempty) - 1), hint, call = call)
    return(list(neighbours = count, graph = NULL))
  }
  readings <- graph_edges(neighbours, n, input$names, call)
  if (length(nonempty) < n) {
    readings <- lapply(readings, renumbered_edges, rep(list(match(seq_len(n), nonempty)), 2))
  }
  edges <- fitted_edges(readings, input$rows, input$own)
  if (length(nonempty) > 1 && all(edges$from == edges$to)) {
    stop_clustrust("`neighbours` joins no row to another.", call = call)
  }
  starts <- c(0L, cumsum(tabulate(edges$from, length(nonempty))))
  graph <- list(starts = starts, rows = edges$to, distances = edges$distances)
  list(neighbours = NULL, graph = graph)
}

#' The edges of a graph in any form, between the rows of the data
#' @inheritParams check_neighbours
#' @param n Number of rows of the data.
#' @param names Character or `NULL`: their names.
#' @return For each way to match its rows, a list of the integers `from`, ascending, and `to`, and
#'   perhaps the `distances`.
#' @noRd
graph_edges <- function(neighbours, n, names, call) {
  if (inherits(neighbours, "igraph")) {
    neighbours <- igraph_adjacency(neighbours, n, call)
  }
  if (is_sparse_matrix(neighbours) || is_dense_adjacency(neighbours, n)) {
    edges <- matrix_edges(neighbours, n, call)
    # If only one margin has names, the other has the same rows.
    margins <- list(rownames(neighbours), colnames(neighbours))
    margins <- Map(`%||%`, margins, rev(margins))
  } else {
    tables <- neighbour_tables(neighbours, call)
    edges <- listed_neighbours(tables, n, call)
    margins <- rep(list(own_row_names(tables$index)), 2)
  }
  places <- lapply(margins, graph_places, names, n, call)
  lapply(unique(Map(list, places[[1]], places[[2]])), renumbered_edges, edges = edges)
}

#' Gives the ends of edges new numbers, and drops the edges with an end that has none
#' @param edges List of `from`, `to` and perhaps `distances`.
#' @param places List of two integer vectors: the new numbers of `from` and of `to`.
#' @noRd
renumbered_edges <- function(edges, places) {
  edges[c("from", "to")] <- list(places[[1]][edges$from], places[[2]][edges$to])
  if (!anyNA(edges$to) && isFALSE(is.unsorted(edges$from))) {
    return(edges)
  }
  lapply(edges, `[`, order(replace(edges$from, is.na(edges$to), NA), na.last = NA))
}

#' Whether a base matrix marks neighbours by its cells that are not 0, and does not list them
#' @inheritParams graph_edges
#' @noRd
is_dense_adjacency <- function(neighbours, n) {
  is_square <- (is.matrix(neighbours) || is_matrix_object(neighbours)) && all(dim(neighbours) == n)
  cells <- if (is_square) as.matrix(neighbours)
  is_numeric_like(cells) && !anyNA(cells) && sum(cells == 0) > n
}

#' A graph of the igraph package as a sparse matrix, in which an undirected edge goes both ways
#' @inheritParams graph_edges
#' @noRd
igraph_adjacency <- function(neighbours, n, call) {
  check_suggested("igraph", "A graph of that class", call)
  check_graph_size(igraph::vcount(neighbours), n, call)
  ends <- igraph::as_edgelist(neighbours, names = FALSE)
  if (!igraph::is_directed(neighbours)) {
    ends <- rbind(ends, ends[, 2:1])
  }
  names <- igraph::vertex_attr(neighbours, "name")
  Matrix::sparseMatrix(ends[, 1], ends[, 2], dims = c(n, n), dimnames = list(names, names))
}

#' Refuses a graph that has another number of rows than the data
#' @param count Number of rows of the graph.
#' @inheritParams graph_edges
#' @noRd
check_graph_size <- function(count, n, call) {
  if (count != n) {
    stop_clustrust(
      "`neighbours` was made for ", count_of(count, "row"), ", but the data has ", format_count(n),
      ".",
      hint = "Search the same rows, in the same order.", call = call
    )
  }
}

#' The edges of a square matrix. Its values may be similarities or distances, so only zeros count.
#' @inheritParams graph_edges
#' @return List of the integers `from`, ascending, and `to`.
#' @noRd
matrix_edges <- function(neighbours, n, call) {
  if (any(dim(neighbours) != n)) {
    stop_clustrust(
      "`neighbours` must have a row and a column for each of the ", count_of(n, "row"),
      " of the data, but it is ", nrow(neighbours), " x ", ncol(neighbours), ".",
      call = call
    )
  }
  entries <- stored_entries(Matrix::t(neighbours))
  is_edge <- !entries$x %in% 0
  list(from = entries$j[is_edge], to = entries$i[is_edge])
}

# These are the names that dbscan, FNN, RANN, uwot, RcppHNSW and BiocNeighbors give their tables.
index_names <- c("id", "nn.index", "nn.idx", "idx", "index", "indices", "nn_index")
distance_names <- c("dist", "nn.dist", "nn.dists", "distance", "distances", "dists", "nn_dist")

#' Finds the `index` and the `distances`, if there are any, in the result of a neighbour search
#' @inheritParams check_neighbours
#' @noRd
neighbour_tables <- function(neighbours, call) {
  if (is.matrix(neighbours)) {
    return(list(index = neighbours))
  }
  if (is_cell_object(neighbours, "Neighbor", call)) {
    index <- SeuratObject::Indices(neighbours)
    return(list(index = index, distances = SeuratObject::Distances(neighbours)))
  }
  parts <- if (is.list(neighbours)) unclass(neighbours)
  named <- function(names) Find(Negate(is.null), parts[intersect(names, names(parts))])
  if (!is.null(named(index_names))) {
    return(list(index = named(index_names), distances = named(distance_names)))
  }
  if (identical(vapply(parts, is.matrix, TRUE, USE.NAMES = FALSE), c(TRUE, TRUE))) {
    return(list(index = parts[[1]], distances = parts[[2]]))
  }
  # uwot nests its graph in a list, under the name of the metric.
  if (length(parts) == 1 && is.list(parts[[1]])) {
    return(neighbour_tables(parts[[1]], call))
  }
  stop_wanted(
    neighbours, "a whole number or a graph of neighbours", "neighbours", call,
    "A graph is an igraph, a sparse matrix, or a list of an `index` and a `distance` matrix."
  )
}

#' Turns the tables of a neighbour search into checked edges
#' @param tables List from `neighbour_tables()`.
#' @inheritParams graph_edges
#' @return As for `matrix_edges()`, and perhaps the `distances`.
#' @noRd
listed_neighbours <- function(tables, n, call) {
  index <- table_by_row(tables$index, "index", n, call)
  edges <- list(from = rep(seq_len(n), index$counts), to = index$values)
  absent <- is.na(edges$to)
  if (!is.null(tables$distances)) {
    distances <- table_by_row(tables$distances, "distances", n, call)
    if (!identical(distances$counts, index$counts)) {
      stop_clustrust("The index and the distances of `neighbours` differ in shape.", call = call)
    }
    edges$distances <- as.double(distances$values)
  }
  absent <- absent | is_padding(edges, n)
  if (any(absent)) {
    edges <- lapply(edges, `[`, !absent)
  }
  bad <- match(TRUE, edges$to < 1 | edges$to > n | edges$to != round(edges$to))
  if (!is.na(bad)) {
    stop_clustrust(
      "The index of `neighbours` must hold row numbers from 1 to ", format_count(n),
      ", but its row ", edges$from[bad], " has ", edges$to[bad], ".",
      hint = if (are_counts(edges$to, 0, n - 1)) "If it counts from 0, add 1.", call = call
    )
  }
  edges$to <- as.integer(edges$to)
  if (!is.null(edges$distances)) {
    # In single precision, the cosine distance of a row to itself can fall just under 0.
    bad <- match(TRUE, !is.finite(edges$distances) | edges$distances < -1e-5)
    if (!is.na(bad)) {
      stop_clustrust(
        "The distances of `neighbours` must be finite and not negative, but row ", edges$from[bad],
        " has ", edges$distances[bad], ".",
        call = call
      )
    }
    edges$distances <- pmax(edges$distances, 0)
  }
  edges
}

#' Which entries only fill the short rows of a search within a radius, with an index under 1
#' @param edges List of `from`, `to` and perhaps `distances`.
#' @inheritParams graph_edges
#' @noRd
is_padding <- function(edges, n) {
  is_low <- edges$to < 1 & !is.na(edges$to)
  # An index that counts from 0 never has `n`, and has its zeros anywhere in a row.
  is_last <- c(is_low[-1] | diff(edges$from) > 0, TRUE)
  only_pads <- all(is_last[is_low]) && n %in% edges$to
  is_far <- if (!is.null(edges$distances)) !(is.finite(edges$distances) & edges$distances < 1e150)
  is_low & (is_far %||% only_pads)
}

#' Flattens a table to its `values`, row after row, and the `counts` of them in each row
#' @param table Any object: a matrix, or a list with a vector for each row.
#' @param what String: `"index"` or `"distances"`.
#' @inheritParams graph_edges
#' @noRd
table_by_row <- function(table, what, n, call) {
  if (is.data.frame(table)) {
    table <- as.matrix(table)
  }
  values <- if (is.matrix(table)) c(t(plain_numbers(table))) else unlist(table, use.names = FALSE)
  counts <- if (is.matrix(table)) rep(ncol(table), nrow(table)) else unname(lengths(table))
  if (!is.numeric(values) || length(values) != sum(counts)) {
    stop_clustrust(
      "The ", what, " of `neighbours` must be a numeric matrix, not ", describe(table), ".",
      call = call
    )
  }
  check_graph_size(length(counts), n, call)
  list(values = values, counts = counts)
}
