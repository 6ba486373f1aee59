# Measures how much the discrete columns of a data frame have to do with its other columns.

# From this relatedness, the other columns all but decide a column.
decided_relatedness <- 0.85
# This many rows show a relatedness to within about 0.02.
related_rows <- 800

#' Gives the discrete columns their `relatedness`, and marks those that add nothing as `left_out`
#' @param columns List of lists from `with_scales()`.
#' @param X Matrix: the distinct rows, encoded and scaled.
#' @inheritParams shared_arguments
#' @return `columns`, with the verdicts of `judge_discrete()`.
#' @noRd
with_relatedness <- function(columns, X, call) {
  is_discrete <- are_discrete(columns)
  tested <- which(is_discrete & is.na(column_field(columns, "given_weight", NA_real_)))
  if (length(tested) == 0) {
    return(columns)
  }
  X <- X[evenly_spaced(seq_len(nrow(X)), related_rows), , drop = FALSE]
  owners <- rep(seq_along(columns), encoded_widths(columns))
  spans <- split(seq_len(ncol(X)), owners)[tested]
  families <- dummy_families(X, spans)
  spans <- lapply(split(spans, families), unlist, use.names = FALSE)
  verdicts <- judge_discrete(X, spans, X[, !is_discrete[owners], drop = FALSE], call)[families]
  for (at in seq_along(tested)) {
    column <- c(columns[[tested[at]]], verdicts[[at]])
    columns[[tested[at]]] <- if (column$relatedness == 0) as_unrelated(column) else column
  }
  columns
}

#' Marks an unrelated column as `left_out`, unless it shows groups by itself or the user weights it
#' @param column List from `measure_column()`.
#' @noRd
as_unrelated <- function(column) {
  if (is.na(column$given_weight) && !isTRUE(column$shape$has_valley)) {
    what <- if (is.null(column$shape$usual)) "discrete" else "mostly one value"
    column$left_out <- paste0("it is ", what, ", and has nothing to do with the other columns")
  }
  column
}

#' Among columns that are all discrete, leaves out those that have no part in the joint pattern
#'
#' Here the pattern lies in how often rows recur, and most neighbours are tied. So the columns
#' are tested in pairs.
#'
#' @param columns List of lists from `measure_column()`.
#' @param own Matrix: all rows, encoded.
#' @noRd
without_unassociated <- function(columns, own) {
  count <- length(columns)
  # Among many columns, no one can split a group.
  if (count < 3 || count > 10 || nrow(own) < 2 * reach_rows) {
    return(columns)
  }
  spans <- split(seq_len(ncol(own)), rep(seq_len(count), encoded_widths(columns)))
  codes <- lapply(spans, function(span) {
    values <- drop(own[, span, drop = FALSE] %*% seq_along(span))
    levels <- sort(unique(values))
    # A column that is mostly one value may have any number of others.
    is_few <- length(span) > 1 || length(levels) <= most_levels
    if (is_few) match(values, levels) else 1L + (values != stats::median(values, TRUE))
  })
  has_partner <- function(j, ...) any(vapply(codes[-j], are_associated, TRUE, codes[[j]], ...))
  # A faint tie keeps a column, but only a plain one is a pattern to leave others out for.
  if (any(vapply(seq_len(count), has_partner, TRUE, level = 1e-6, least = 0.3))) {
    is_tied <- vapply(seq_len(count), has_partner, TRUE, level = 0.01 / count, least = 0.1)
    columns[!is_tied] <- lapply(columns[!is_tied], as_unrelated)
  }
  columns
}

#' Whether two columns are associated, by the likelihood ratio of their table
#' @param a,b Integer: codes from 1, or `NA`.
#' @param level Number: of significance.
#' @param least Number: the least size of the association, on the scale of Cramer's V.
#' @noRd
are_associated <- function(a, b, level, least) {
  size <- max(a, 1, na.rm = TRUE)
  counts <- matrix(tabulate(a + size * (b - 1), size * max(b, 1, na.rm = TRUE)), size)
  counts <- counts[rowSums(counts) > 0, colSums(counts) > 0, drop = FALSE]
  expected <- outer(rowSums(counts), colSums(counts)) / sum(counts)
  statistic <- 2 * sum(counts * log(counts / expected), na.rm = TRUE)
  chance <- stats::qchisq(level, prod(dim(counts) - 1), lower.tail = FALSE)
  min(dim(counts)) > 1 && statistic > max(chance, least^2 * sum(counts) * (min(dim(counts)) - 1))
}

#' Numbers columns so that the dummies of one factor, which only tell of each other, share a number
#' @inheritParams relatedness
#' @noRd
dummy_families <- function(X, spans) {
  starts <- logical(length(spans))
  taken <- NULL
  for (at in seq_along(spans)) {
    values <- X[, spans[[at]]]
    is_flag <- length(spans[[at]]) == 1 && !anyNA(values) && length(unique(values)) <= 2
    marks <- if (is_flag) values > min(values)
    starts[at] <- is.null(marks) || is.null(taken) || any(marks & taken)
    taken <- if (starts[at]) marks else marks | taken
  }
  cumsum(starts)
}

#' Judges each discrete column
#' @inheritParams relatedness
#' @inheritParams judge_decided
#' @inheritParams shared_arguments
#' @return For each of `spans`, a list as from `judge_decided()`, and whether it `has_pattern`.
#' @noRd
judge_discrete <- function(X, spans, continuous, call) {
  shares <- unname(relatedness(X, spans))
  own <- lapply(spans, function(span) X[, span, drop = FALSE])
  # Columns have a joint pattern if several tell more of each other than the continuous ones do.
  several <- max(3, ncol(continuous))
  joint <- which(shares > 0.25)
  if (length(joint) >= several) {
    joint <- joint[shares[joint] - vapply(own[joint], related_to, 0, continuous) > 0.25]
  }
  high <- which(shares >= decided_relatedness)
  groups <- if (length(high) > 0 || length(joint) >= several) sample_groups(continuous, call)
  has_pattern <- length(joint) >= several && max(groups) == 1
  verdicts <- lapply(shares, function(share) list(relatedness = share))
  verdicts[high] <- Map(judge_decided, own[high], shares[high], list(continuous), list(groups))
  lapply(verdicts, c, has_pattern = has_pattern)
}

#' Judges a column that the others all but decide, as they do a species by its measurements
#'
#' It may part the rows, unless the continuous columns do so themselves, or it only repeats another.
#'
#' @param own,continuous Matrices: its encoded columns, and those that are continuous.
#' @param share Number: its relatedness to all other columns.
#' @param groups Integer, by row: the clusters of the continuous columns.
#' @return List of its `relatedness`, and whether it `is_decisive` or why it is `left_out`.
#' @noRd
judge_decided <- function(own, share, continuous, groups) {
  known <- !is.na(own[, 1])
  levels <- rows_by_value(own)$place[known]
  binned <- Find(function(j) are_bins(levels, continuous[known, j]), seq_len(ncol(continuous)))
  if (!is.null(binned)) {
    name <- column_label(continuous, binned)
    return(list(relatedness = share, left_out = paste("it only marks ranges of column", name)))
  }
  if (max(groups) == 1) {
    return(list(relatedness = share, is_decisive = TRUE))
  }
  # Two codes for one thing, such as sex and title, decide each other.
  share <- related_to(own, continuous)
  own <- scale(own[known, , drop = FALSE], scale = FALSE)
  explained <- sum(rowsum(own, groups[known])^2 / c(table(groups[known]))) / sum(own^2)
  list(relatedness = share, is_decisive = share >= decided_relatedness && explained < 0.8)
}

#' Whether levels are ranges that cut through some values, as groups of age do. A gap is no cut.
#' @param levels Integer.
#' @param values Double.
#' @noRd
are_bins <- function(levels, values) {
  rows <- order(values, levels, na.last = NA)
  borders <- which(diff(levels[rows]) != 0)
  gaps <- diff(values[rows])
  length(rows) > length(values) / 2 && length(borders) == length(unique(levels)) - 1 &&
    any(gaps[borders] <= max(0, gaps[-borders]))
}

#' The clusters of a few rows. Those without a value join the first.
#' @param X Matrix.
#' @inheritParams shared_arguments
#' @noRd
sample_groups <- function(X, call) {
  X <- X[, columns_with_values(X), drop = FALSE]
  rows <- rows_with_values(X)
  if (length(rows) == 0) {
    return(rep(1L, nrow(X)))
  }
  native <- native_rows(X[rows, , drop = FALSE], "euclidean")
  labels <- run_find_clusters(rust_find_clusters, native, list(), call)$labels
  replace(rep(1L, nrow(X)), rows, labels)
}

#' Whether each column has zeros beside a long tail, and the other columns tell which rows have them
#' @inheritParams with_relatedness
#' @noRd
have_telling_zeros <- function(columns, X) {
  X <- X[evenly_spaced(seq_len(nrow(X)), related_rows), , drop = FALSE]
  has_zeros <- column_field(columns, c("shape", "has_zeros"), FALSE)
  is_telling <- function(at) {
    is_zero <- X[, at] == min(X[, at], Inf, na.rm = TRUE)
    ncol(X) > 1 && related_to(cbind(is_zero + 0), X[, -at, drop = FALSE]) > 0
  }
  encoded <- cumsum(encoded_widths(columns))[has_zeros]
  replace(has_zeros, has_zeros, vapply(encoded, is_telling, TRUE))
}

#' The relatedness of one column to some others
#' @inheritParams judge_decided
#' @noRd
related_to <- function(own, continuous) {
  relatedness(cbind(own, continuous), list(seq_len(ncol(own))))
}

#' How well the other columns predict each of some columns
#'
#' It is the share of a column's variance that is not found between rows which are neighbours in
#' the other columns. For categories, that is Cohen's kappa. A share within chance counts as 0.
#'
#' @param X Matrix: some distinct rows, encoded.
#' @param spans List of integer vectors: the encoded columns of each column to test.
#' @return Double, by element of `spans`.
#' @noRd
relatedness <- function(X, spans) {
  n <- nrow(X)
  is_known <- !is.na(X)
  # One wild cell would be most of a variance.
  X <- apply(X, 2, function(values) {
    ends <- sorted_quantiles(sort(values), c(0.001, 0.999) + c(1, -1) / n)
    values <- if (isTRUE(ends[1] < ends[2])) pmin(pmax(values, ends[1]), ends[2]) else values
    replace(values - mean(values, na.rm = TRUE), is.na(values), 0)
  })
  X <- X / max(abs(X), .Machine$double.xmin)
  # This is the negated squared distance, but for a constant in each row.
  nearness <- function(Y) tcrossprod(cbind(2 * Y, -1), cbind(Y, rowSums(Y^2)))
  whole <- `diag<-`(nearness(X), -Inf)
  k <- min(5, n %/% 10)
  vapply(spans, function(span) {
    own <- X[, span, drop = FALSE]
    known <- which(is_known[, span[1]])
    rest <- whole - nearness(own)
    if (length(known) < n) {
      own <- own[known, , drop = FALSE]
      rest <- rest[known, known, drop = FALSE]
    }
    near <- 0
    for (rank in seq_len(k)) {
      nearest <- max.col(rest, "first")
      rest[cbind(seq_along(known), nearest)] <- -Inf
      near <- near + sum((own - own[nearest, , drop = FALSE])^2) / k
    }
    share <- 1 - near / (2 * sum(own^2))
    if (isTRUE(share > 3 * sqrt(2 / (k * length(known))))) share else 0
  }, 0)
}
