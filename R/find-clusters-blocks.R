# Finds the blocks of columns that share a unit. Standardising each would raise the noise in the
# least of them to the size of the signal in the greatest.

# This many columns with like values are one kind of measurement.
wide_block <- 20

#' Gives each column that shares a unit with others its `block`: a list with a `name` and a `number`
#' @param columns List of lists from `inspect_column()`.
#' @param x Data frame.
#' @param choices List from `check_table_choices()`.
#' @noRd
with_blocks <- function(columns, x, choices) {
  is_plain <- function(column) column$kind == "number" && is.null(column$left_out)
  free <- which(vapply(columns, is_plain, TRUE))
  facts <- block_facts(columns[free], names(x)[free])
  facts$place <- free
  finders <- list(
    coordinates = named_coordinates, components = named_components,
    components = function(facts) component_runs(facts, x, columns),
    counts = sparse_counts, `like measurements` = like_measurements
  )
  for (at in seq_along(finders)) {
    blocks <- Filter(function(places) length(places) > 1, finders[[at]](facts))
    for (places in blocks) {
      block <- list(name = names(finders)[at], number = places[1])
      if (identical(choices$transform, "log")) {
        block$offset <- log_offset(unlist(lapply(columns[places], `[[`, "sorted")))
      }
      columns[places] <- lapply(columns[places], c, list(block = block))
    }
    facts <- facts[!facts$place %in% unlist(blocks), ]
  }
  columns
}

#' Tabulates what the search for blocks needs to know of each column
#' @inheritParams with_blocks
#' @param names Character or `NULL`.
#' @noRd
block_facts <- function(columns, names) {
  fact <- function(of) vapply(columns, function(column) as.double(of(column$sorted)), 0)
  data.frame(
    name = names %||% character(length(columns)), centre = fact(mean), spread = fact(column_sd),
    lowest = fact(function(sorted) sorted[1]), highest = fact(function(x) x[length(x)]),
    zeros = fact(function(sorted) mean(sorted == 0)),
    is_flag = fact(function(sorted) all(sorted == sorted[1] | sorted == sorted[length(sorted)])) > 0
  )
}

#' The blocks of map coordinates, which only their names can tell from other numbers
#' @param facts Data frame from `block_facts()`, with each column's `place`.
#' @return List of integer vectors: places.
#' @noRd
named_coordinates <- function(facts) {
  size <- pmax(-facts$lowest, facts$highest)
  axes <- map_axes(facts$name)
  longitudes <- axes %in% "longitude" & size <= 360
  latitudes <- axes %in% "latitude" & size <= 90
  list(
    if (any(longitudes) && any(latitudes)) facts$place[longitudes | latitudes],
    facts$place[grepl("easting|northing", facts$name, ignore.case = TRUE, useBytes = TRUE)]
  )
}

#' The blocks with names such as `PC_1`. A part of the rows need not show what their values are.
#' @inheritParams named_coordinates
#' @noRd
named_components <- function(facts) {
  is_named <- are_component_names(facts$name)
  split(facts$place[is_named], sub("[0-9]+$", "", facts$name[is_named], useBytes = TRUE))
}

#' Whether each name is like `PC_1`
#' @param names Character.
#' @noRd
are_component_names <- function(names) {
  pattern <- "^(.*[._])?(pca?|comp|umap|t.?sne|mds|svd|lsi|emb|embedding|harmony)[._]?[0-9]+$"
  grepl(pattern, names, ignore.case = TRUE, useBytes = TRUE)
}

#' The runs of centred columns that are uncorrelated by construction, or whose spreads fall in turn
#' @inheritParams named_coordinates
#' @inheritParams with_blocks
#' @noRd
component_runs <- function(facts, x, columns) {
  facts <- facts[abs(facts$centre) < facts$spread / 2 & facts$lowest < 0, ]
  runs <- split(seq_len(nrow(facts)), cumsum(diff(c(-1, facts$place)) != 1))
  are_components <- function(run) {
    spreads <- facts$spread[run]
    # Units that differ from column to column would not level off, as components do.
    is_scree <- length(run) >= 5 && mean(diff(spreads) <= 0) >= 0.7 &&
      stats::median(spreads[-1] / spreads[-length(run)]) > 0.6 && !is.unsorted(-spreads[1:3])
    if (is_scree && stats::cor(rank(spreads, ties.method = "first"), seq_along(run)) < -0.9) {
      return(TRUE)
    }
    first <- utils::head(run, 5)
    places <- facts$place[first]
    scores <- scale(do.call(cbind, Map(column_numbers, x[places], columns[places])), FALSE, TRUE)
    products <- crossprod(cbind(1, scores)) / nrow(x)
    isTRUE(all(abs(products[upper.tri(products)]) < 0.02 / sqrt(nrow(x))))
  }
  lapply(Filter(are_components, runs[lengths(runs) > 1]), function(run) facts$place[run])
}

#' The block of many columns that are mostly zero, as counts of words and genes are
#' @inheritParams named_coordinates
#' @noRd
sparse_counts <- function(facts) {
  amounts <- facts[facts$lowest >= 0 & facts$spread > 0, ]
  is_sparse <- amounts$lowest == 0 & amounts$zeros > 0.25
  if (sum(is_sparse) >= max(wide_block, nrow(amounts) / 2)) {
    members <- is_linked(amounts$spread, stats::median(amounts$spread[is_sparse]), 10)
    list(unless_dummies(amounts[members, ], facts))
  }
}

#' The block of many columns with like spreads, as embeddings and spectra have
#' @inheritParams named_coordinates
#' @noRd
like_measurements <- function(facts) {
  varying <- facts[facts$spread > 0, ]
  middle <- stats::median(varying$spread)
  alike <- sum(abs(log(varying$spread / middle)) < log(2))
  if (alike >= max(wide_block, 0.8 * nrow(varying))) {
    list(unless_dummies(varying[is_linked(varying$spread, middle, 3), ], facts))
  }
}

#' Whether each spread can be reached from one of them, in steps of at most a factor
#' @param spreads Double, positive.
#' @param from,factor Numbers.
#' @noRd
is_linked <- function(spreads, from, factor) {
  sorted <- sort(spreads)
  starts <- sorted[c(TRUE, diff(log(sorted)) > log(factor))]
  findInterval(spreads, starts) == findInterval(from, starts)
}

#' The places of a block, unless it is of flags beside other numbers: those are weighed one by one
#' @param members,facts Data frames from `block_facts()`: the block, and all free columns.
#' @noRd
unless_dummies <- function(members, facts) {
  if (all(facts$is_flag) || mean(members$is_flag) < 0.9) members$place
}
