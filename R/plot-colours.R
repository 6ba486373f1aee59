# The colours of clusters, and the user's own choice of colours in base plots.

#' Colours that stay distinct under colour blindness
#'
#' Okabe and Ito's palette, with its pale yellow last. Each further colour is the one that is
#' farthest from all before it; no palette of that size suits every reader.
#'
#' @param n Number of groups. Colours repeat after 60.
#' @noRd
cluster_palette <- function(n) {
  chosen <- unname(grDevices::palette.colors(9, "Okabe-Ito"))[c(6, 2, 4, 7, 3, 8, 1, 9, 5)]
  if (n <= length(chosen)) {
    return(chosen[seq_len(n)])
  }
  # None is so light that it would vanish on white.
  grid <- expand.grid(h = seq(0, 345, 15), c = c(35, 60, 85), l = c(30, 45, 60, 75))
  pool <- c(chosen, grDevices::hcl(grid$h, grid$c, grid$l))
  lab <- grDevices::convertColor(t(grDevices::col2rgb(pool)) / 255, "sRGB", "Lab")
  apart <- as.matrix(stats::dist(lab))
  taken <- seq_along(chosen)
  nearest <- apply(apart[, taken], 1, min)
  while (length(taken) < min(n, 60)) {
    taken <- c(taken, which.max(nearest))
    nearest <- pmin(nearest, apart[, which.max(nearest)])
  }
  rep_len(pool[taken], n)
}

#' Turns a `col` argument into groups and their colours
#'
#' Whatever R takes as colours keeps that meaning, because scripts draw their own legends with it.
#'
#' @param col Any object: `NULL`, or a colour or a group for all rows or for each.
#' @param n Number of rows.
#' @inheritParams shared_arguments
#' @return List of each row's `group` and colour (`rows`), and each group's `colours` and `names`.
#' @noRd
row_colouring <- function(col, n, call = caller_env()) {
  col <- col %||% "grey20"
  if (!is.atomic(col) || is.raw(col) || !length(col) %in% c(1, n)) {
    stop_wanted(col, paste("a vector with a value for each of the", n, "rows"), "col", call)
  }
  col <- rep(col, length.out = n)
  groups <- factor(col, exclude = NULL)
  group <- as.integer(groups)
  values <- col[match(seq_len(nlevels(groups)), group)]
  if (is.factor(values)) {
    values <- as.integer(values)
  }
  literal <- are_colours(values) && (!is.numeric(values) || rlang::is_integerish(values))
  colours <- if (literal) {
    # R would hide these rows, but 0 is a common label.
    replace(values, values %in% c(0, NA), "grey80")
  } else {
    cluster_palette(nlevels(groups))
  }
  names <- if (!literal || !is.character(col)) paste(levels(groups))
  list(group = group, rows = colours[group], colours = colours, names = names)
}

#' Turns a `col` argument into groups that a legend can tell apart
#'
#' It is `row_colouring()`, but R's palette is not recycled, and a measurement is cut into ranges.
#'
#' @inheritParams row_colouring
#' @return The same list, with the groups that are `listed` in the legend, and any `caption`.
#' @noRd
group_colouring <- function(col, n, call = caller_env()) {
  values <- if (is.numeric(col) && length(col) == n) plain_numbers(col)
  known <- unique(values[is.finite(values)])
  is_measured <- length(known) > if (rlang::is_integerish(known)) 80 else 12
  if (is_measured) {
    col <- cut(values, pretty(known, 7), include.lowest = TRUE, dig.lab = 8)
  }
  colouring <- row_colouring(col, n, call)
  # Rows with 0 or no value stay grey.
  has_colour <- colouring$colours != "grey80"
  codes <- colouring$colours[has_colour]
  has_codes <- !is.character(col) && all(grepl("^[0-9]", codes))
  if (is_measured || (has_codes && any(as.double(codes) > length(grDevices::palette())))) {
    ramp <- grDevices::hcl.colors(nlevels(col) + 1, rev = TRUE)[-1]
    colours <- if (is_measured) ramp[as.integer(codes)] else cluster_palette(length(codes))
    colouring$colours[has_colour] <- colours
    colouring$rows <- colouring$colours[colouring$group]
  }
  count <- length(colouring$names)
  if (count > 1) {
    colouring$listed <- sort(utils::head(order(-tabulate(colouring$group)), most_discs))
  }
  if (count > most_discs) {
    colouring$caption <- paste("The legend has the largest", most_discs, "of", count, "groups.")
  }
  colouring
}

#' Colours for the rows of a flat clustering, and for its clusters
#'
#' @param col Any object: the user's colours, for each cluster or for each row.
#' @param groups Integer: the cluster of each row.
#' @param default Character: a colour for each cluster.
#' @inheritParams shared_arguments
#' @return List, as from `row_colouring()`. A cluster whose rows differ in colour is white, and then
#'   there are no names.
#' @noRd
cluster_colouring <- function(col, groups, default, call = caller_env()) {
  k <- length(default)
  if (length(col) != length(groups) || k == length(groups)) {
    colours <- given_colours(col %||% default, k, call = call)
    return(list(group = groups, rows = colours[groups], colours = colours, names = seq_len(k)))
  }
  rows <- given_colours(col, length(groups), call = call)
  colours <- rows[match(seq_len(k), groups)]
  mixed <- groups[which(rows != colours[groups])]
  list(
    group = groups, rows = rows, colours = replace(colours, mixed, "white"),
    names = if (length(mixed) == 0) seq_len(k)
  )
}

#' The user's colours for `n` groups, recycled
#' @param col Any object.
#' @param n Number of groups.
#' @inheritParams shared_arguments
#' @noRd
given_colours <- function(col, n, arg = "col", call = caller_env()) {
  if (is.factor(col) || is.logical(col)) {
    col <- as.integer(col)
  }
  if ((length(col) == 0 && n > 0) || !are_colours(col)) {
    stop_wanted(col, "a vector of colours", arg, call)
  }
  rep_len(col, n)
}

#' Whether `x` holds names of colours, or places in the palette
#' @param x Any object.
#' @noRd
are_colours <- function(x) {
  readable <- is.character(x) || (is.numeric(x) && !any(is.nan(x), abs(x) > 1e9, na.rm = TRUE))
  # Plots take 0 as no colour, but `col2rgb()` does not.
  readable && !is.null(tryCatch(grDevices::col2rgb(x[!x %in% 0]), error = function(error) NULL))
}
