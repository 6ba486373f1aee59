# Pictures of rows in a plane, with the centres of their clusters and the paths that lead there.

#' The picture of some rows as `points`, with their `names` beside them if they are few
#' @param xy Matrix: where the shown rows are. With one column, each cluster gets a strip.
#' @param rows Integer: their numbers.
#' @param n Number of all rows.
#' @param groups,labels Integer and character, by row, or `NULL`.
#' @param titles Character: a title for each column of `xy`.
#' @param noun String: what the rows are.
#' @inheritParams new_picture
#' @noRd
scatter_picture <- function(xy, rows, n, groups, labels, titles, noun = "row",
                            k = if (!is.null(groups)) max(groups, na.rm = TRUE)) {
  y_axis <- list(title = titles[2])
  if (ncol(xy) == 1) {
    # The jitter is fixed, so that a plot uses none of the caller's random numbers.
    xy <- cbind(xy, groups[rows] + 0.5 * ((seq_along(rows) * 0.618034) %% 1 - 0.5))
    y_axis <- list(title = "Cluster", strips = k, ticks = if (k <= most_names) seq_len(k))
  }
  points <- data.frame(
    x = unname(xy[, 1]), y = unname(xy[, 2]), group = unname(groups[rows]) %||% NA_integer_,
    label = unname(labels[rows]) %||% NA_character_, row = rows, outlier = FALSE
  )
  new_picture(
    "scatter", list(title = titles[1]), y_axis, thinned_caption(length(rows), n, noun), k,
    points = points, size = point_size(length(rows)),
    names = if (length(rows) <= most_names) points[!is.na(points$label), ]
  )
}

#' About `most` rows, and one of each cluster, so that small clusters are not thinned away
#' @param order Integer: all rows, in the order along which to thin them.
#' @param groups Integer by row, or `NULL`.
#' @param most Number.
#' @noRd
shown_rows <- function(order, groups, most) {
  if (length(order) <= most) {
    return(seq_along(order))
  }
  firsts <- which(!duplicated(groups))
  sort(union(evenly_spaced(order, most), if (length(firsts) <= 1000) firsts))
}

#' Adds the `centres` of the clusters, unless they are so many that they would hide the rows
#' @param picture List from `scatter_picture()`.
#' @param xy Matrix: where the centres are.
#' @param noun String: what they are, in the plural.
#' @param limits List: an element of `picture_limits`.
#' @param groups Integer: the cluster of each.
#' @noRd
with_centres <- function(picture, xy, noun, limits, groups = seq_len(nrow(xy))) {
  if (length(picture$colours) <= limits$centres) {
    picture$centres <- data.frame(x = unname(xy[, 1]), y = unname(xy[, 2]), group = unname(groups))
    picture$caption <- c(paste0("Diamonds mark ", noun, "."), picture$caption)
  }
  picture
}

#' Adds the paths of the centroids, as `twigs` and a `trunk`
#'
#' The trunk is where few paths remain. It is drawn over the rows, which would hide it in large
#' data, and the twigs are drawn under them.
#'
#' Rows that have met are followed as one. A move that is too short to see is joined to the next.
#'
#' @inheritParams with_centres
#' @param steps Number of steps.
#' @param at_step Function of a step and row numbers, which gives the positions of those rows.
#' @noRd
with_paths <- function(picture, steps, at_step) {
  points <- picture$points
  visible <- max(diff(range(points$x)), diff(range(points$y))) / 400
  rows <- points$row
  drawn_to <- complex(real = points$x, imaginary = points$y)
  pieces <- list(matrix(0, 0, 4, dimnames = list(NULL, c("x", "y", "x_end", "y_end"))))
  paths <- integer(steps)
  for (step in seq_len(steps)) {
    xy <- at_step(step, rows)
    now <- complex(real = xy[, 1], imaginary = xy[, 2])
    met <- duplicated(now)
    due <- met | now %in% now[met] | Mod(now - drawn_to) > visible | step == steps
    draw <- which(due & now != drawn_to)
    if (any(met)) {
      draw <- draw[!duplicated(pair_ids(drawn_to[draw], now[draw]))]
    }
    from <- drawn_to[draw]
    pieces[[step + 1]] <- cbind(Re(from), Im(from), Re(now[draw]), Im(now[draw]))
    paths[step] <- length(rows)
    drawn_to[due] <- now[due]
    rows <- rows[!met]
    drawn_to <- drawn_to[!met]
  }
  segments <- as.data.frame(do.call(rbind, pieces))
  trunk <- rep(paths <= min(50, nrow(points) / 10), vapply(pieces[-1], nrow, 1L))
  c(picture, list(twigs = segments[!trunk, ], trunk = segments[trunk, ]))
}
