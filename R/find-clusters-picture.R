# The pictures of `find_clusters()`. Their `tags` number the clusters, even where no legend fits.

found_plot_types <- c("rows", "dendrogram", "path", "profile")

#' The picture of the rows in a plane, with those that fit nowhere marked as `outlier`
#' @param fit A `found_clusters` object.
#' @param groups Integer by row: from `found_labels()`.
#' @param limits List: an element of `picture_limits`.
#' @inheritParams shared_arguments
#' @param coordinates,labels Any objects: the user's, or `NULL`.
#' @noRd
found_rows_picture <- function(fit, groups, limits, call = caller_env(), coordinates = NULL,
                               labels = NULL) {
  check_found(fit, call)
  check_field(fit, "outlier", is.logical, size = fit$n, call = call)
  check_found_sample(fit, call)
  view <- choose_view(fit, groups, coordinates, call)
  drawable <- which(!is.na(rowSums(view$xy)) & !is.na(groups[view$rows]))
  rows <- view$rows[drawable]
  outlying <- evenly_spaced(which(fit$outlier[rows]), limits$points / 10)
  shown <- sort(union(shown_rows(order(groups[rows]), groups[rows], limits$points), outlying))
  xy <- view$xy[drawable[shown], , drop = FALSE]
  rows <- rows[shown]
  # Equal rows share one point, so the caption does not count them as left out.
  all <- if (isTRUE(fit[["sampled"]]) || length(rows) < length(view$rows)) fit$n else length(rows)
  names <- if (is.null(labels)) fit_row_names(fit) else as_valid_text(as.character(labels))
  picture <- scatter_picture(xy, rows, all, groups, names, view$titles)
  picture <- with_numbers(picture, numbers_in(groups))
  picture$points$outlier <- fit$outlier[rows] %in% TRUE
  if (!is.null(labels)) {
    picture$names <- picture$points[!is.na(picture$points$label), ]
    picture$names$label <- short_text(picture$names$label, 40)
  }
  crosses <- if (any(picture$points$outlier)) "Crosses mark outliers."
  picture$caption <- c(crosses, if (length(picture$numbers) > 1) view$caption, picture$caption)
  if (length(picture$numbers) == 1) {
    return(picture)
  }
  points <- picture$points
  spans <- list(range(points$x), range(points$y))
  with_tags(picture, central_rows(points), tabulate(groups), spans, points)
}

#' Says which `numbers` the clusters of a picture have. Each number keeps its colour.
#' @param picture List from `new_picture()`.
#' @param numbers Integer, ascending.
#' @noRd
with_numbers <- function(picture, numbers) {
  picture[c("numbers", "legend")] <- list(numbers, length(numbers) <= 12)
  picture
}

#' Colours the rows of a picture as the user asks, with a legend. Its tags still number clusters.
#' @inheritParams with_numbers
#' @param colouring List from `group_colouring()`.
#' @noRd
with_row_colours <- function(picture, colouring) {
  picture$points$cluster <- picture$points$group
  for (name in c("points", "names")) {
    if (!is.null(picture[[name]])) picture[[name]]$group <- colouring$group[picture[[name]]$row]
  }
  picture$colours <- grDevices::adjustcolor(colouring$colours)
  picture[c("numbers", "legend")] <- list(colouring$listed, length(colouring$listed) > 1)
  picture$group_names <- colouring$names %||% character(length(colouring$colours))
  picture$caption <- c(picture$caption, colouring$caption)
  picture
}

#' The row nearest to the middle of each cluster, which is on the cluster whatever its shape
#' @param rows Data frame of `x`, `y` and `group`.
#' @return The same for one row of each cluster.
#' @noRd
central_rows <- function(rows) {
  offset <- function(values) {
    middles <- stats::ave(values, rows$group, FUN = stats::median)
    abs(values - middles) / max(column_sd(values), .Machine$double.xmin)
  }
  nearest <- order(rows$group, offset(rows$x) + offset(rows$y))
  rows[nearest[!duplicated(rows$group[nearest])], c("x", "y", "group")]
}

#' The picture of the tree of groups, with each cluster in its colour
#' @inheritParams found_rows_picture
#' @noRd
found_tree_picture <- function(fit, groups, limits, call = caller_env()) {
  check_found(fit, call)
  check_found_groups(fit, call)
  numbers <- numbers_in(groups)
  count <- length(numbers)
  # The finer groups are left out where they would crowd out the sizes of the leaves.
  is_many <- count > most_discs
  tree <- group_tree(fit, if (is_many) count else max(min(fit$groups, 60), count), call)
  splits <- utils::tail(c(numeric(tree$n), fit$split_separation), tree$n - 1)
  tree$height <- separation_heights(tree, splits)
  top <- 1.05 * max(tree$height, separation_words)
  names <- format_count(tree$size)
  names <- if (is_many) paste0(groups[tree$row], " (", trimws(names), ")") else names
  noun <- if (is_many) "cluster" else "group"
  picture <- dendrogram_picture(tree, names, "Separation", limits, noun, top)
  picture <- with_numbers(with_cut(picture, tree, count, groups[tree$row]), numbers)
  picture$cut <- separation_words[["fair"]]
  picture$caption <- c(
    if (count <= most_names) paste0("Leaves show their ", if (is_many) "numbers and ", "sizes."),
    "Splits above the dashed line have a valley.", picture$caption
  )
  if (count > most_names) {
    return(with_leaf_tags(picture, groups[tree$row[tree$order]], tabulate(groups), top))
  }
  if (count == 1 || is_many) {
    return(picture)
  }
  stems <- picture$branches[rev(which(!is.na(picture$branches$group))), ]
  stems <- stems[!duplicated(stems$group), ]
  anchors <- data.frame(x = stems$x, y = (stems$y + stems$y_end) / 2, group = stems$group)
  with_tags(picture, anchors, tabulate(groups), list(c(1, tree$n), c(0, top)))
}

#' Each merge as high as its separation, up to 10, and no lower than the merges that it holds
#' @param tree List from `group_tree()`.
#' @param splits Numeric, by merge: the separations.
#' @noRd
separation_heights <- function(tree, splits) {
  child <- tree_children(tree)
  heights <- c(numeric(tree$n), pmin(splits, 10))
  for (step in seq_along(splits)) {
    heights[tree$n + step] <- max(heights[c(tree$n + step, child[step, ])])
  }
  heights[-seq_len(tree$n)]
}
