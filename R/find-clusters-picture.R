# The pictures of `find_clusters()`. Their `tags` number the clusters, even where no legend fits.

found_plot_types <- c("rows", "dendrogram", "path")

#' The picture of the rows in a plane, with those that fit nowhere marked as `outlier`
#' @param fit A `found_clusters` object.
#' @param groups Integer by row: from `found_labels()`.
#' @param limits List: an element of `picture_limits`.
#' @inheritParams shared_arguments
#' @noRd
found_rows_picture <- function(fit, groups, limits, call = caller_env()) {
  check_found(fit, call)
  check_field(fit, "outlier", is.logical, size = fit$n, call = call)
  check_found_sample(fit, call)
  is_plane <- function(x) are_numbers(x) && ncol(x) > 0
  check_field(fit, "plane", is_plane, size = c(length(fit$sample), NA), call = call)
  view <- own_columns_view(fit, call) %||% principal_view(fit, call)
  drawable <- which(!is.na(rowSums(view$xy)) & !is.na(groups[view$rows]))
  rows <- view$rows[drawable]
  outlying <- evenly_spaced(which(fit$outlier[rows]), limits$points / 10)
  shown <- sort(union(shown_rows(order(groups[rows]), groups[rows], limits$points), outlying))
  xy <- view$xy[drawable[shown], , drop = FALSE]
  rows <- rows[shown]
  # Equal rows share one point, so the caption does not count them as left out.
  all <- if (isTRUE(fit[["sampled"]]) || length(rows) < length(view$rows)) fit$n else length(rows)
  picture <- scatter_picture(xy, rows, all, groups, fit_row_names(fit), view$titles)
  picture$points$outlier <- fit$outlier[rows] %in% TRUE
  picture$tags <- central_rows(picture$points)
  crosses <- if (any(picture$points$outlier)) "Crosses mark outliers."
  picture$caption <- c(crosses, if (length(picture$colours) > 1) view$caption, picture$caption)
  picture
}

#' The rows that a fit holds, in their own units, if they have only one or two columns, of numbers
#' @inheritParams found_rows_picture
#' @return List of the matrix `xy`, the numbers of its `rows`, and the axes' `titles`; or `NULL`.
#' @noRd
own_columns_view <- function(fit, call) {
  data <- whole_data(fit) %||% sampled_data(fit)
  if (is_dist_fit(fit) || is.null(data)) {
    return(NULL)
  }
  encoding <- fit_encoding(fit, call)
  if (length(encoding$used) > 2 || any(column_kinds(encoding$columns) != "number")) {
    return(NULL)
  }
  xy <- as.matrix(in_own_units(data, encoding, call, "x$data"))
  titles <- column_titles(encoding)
  for (j in which(encoding$offset > 0)) {
    xy[, j] <- (signed_log(xy[, j], encoding$offset[j]) + log(encoding$offset[j])) / log(10)
    titles[j] <- paste0("log10(", titles[j], " + ", signif(encoding$offset[j], 2), ")")
  }
  # A map has north at the top.
  across <- order(map_axes(titles) %in% "latitude")
  xy <- xy[, across, drop = FALSE]
  if (mean(is.na(rowSums(xy))) > 0.5) {
    return(NULL)
  }
  check_drawable(xy[!is.na(xy)], call)
  rows <- if (nrow(xy) == fit$n) seq_len(fit$n) else fit$sample
  list(xy = xy, rows = rows, titles = titles[across])
}

#' The first principal coordinates of the rows, as from `own_columns_view()` but with a `caption`
#' @inheritParams found_rows_picture
#' @noRd
principal_view <- function(fit, call) {
  check_drawable(fit$plane, call)
  list(
    xy = fit$plane, rows = fit$sample,
    titles = paste("Principal coordinate", seq_len(ncol(fit$plane))),
    caption = "Clusters can overlap here and still be apart."
  )
}

#' The row nearest to the middle of each cluster, which is on the cluster whatever its shape
#' @param rows Data frame of `x`, `y` and `group`.
#' @return The same for one row of each cluster, or `NULL` for one cluster or too many to read.
#' @noRd
central_rows <- function(rows) {
  if (!length(unique(rows$group)) %in% 2:most_names) {
    return(NULL)
  }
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
  count <- max(groups, na.rm = TRUE)
  tree <- group_tree(fit, max(fit$groups, count), call)
  tree$height <- separation_heights(tree, c(numeric(tree$n - fit$groups), fit$split_separation))
  top <- 1.05 * max(tree$height, separation_words)
  picture <- dendrogram_picture(tree, format_count(tree$size), "Separation", limits, "group", top)
  picture <- with_cut(picture, tree, count, groups[tree$row])
  picture$cut <- separation_words[["fair"]]
  if (count %in% 2:most_names) {
    stems <- picture$branches[rev(which(!is.na(picture$branches$group))), ]
    stems <- stems[!duplicated(stems$group), ]
    picture$tags <- data.frame(x = stems$x, y = (stems$y + stems$y_end) / 2, group = stems$group)
  }
  picture$caption <- c(
    "Leaves show their sizes. Splits above the dashed line have a valley.",
    picture$caption
  )
  picture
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
