#' The result of `find_clusters()`
#'
#' A list of class `found_clusters`, which inherits from [cvxclust] and, unless it has one row, from
#' [hclust]. It is plain R data, so [saveRDS()] keeps all of it.
#'
#' `print()` gives the clusters' sizes and separations, the columns that set each apart, and the
#' next best numbers of clusters. `summary()` adds the figures behind them.
#'
#' @section Separation:
#' Separation scores how much the density of rows drops at a boundary. Near 0 there is no drop
#' at all. Under 1 a boundary is *weak*, and is drawn only when you ask for the count. From 1 it is
#' *fair*, and from 1.5 *clear*. A cluster has the separation of its weakest boundary.
#'
#' @section Choosing the number of clusters:
#' Other counts are ranked by their weakest split, against the strongest split that they do not
#' make. Look at one with `plot(fit, k = )`, and take its labels with `clusters(fit, k)`.
#'
#' @section Fields:
#' * `cluster`: each row's label, 1 for the largest cluster. `n_clusters`, `size`, `separation`: the
#'   count, and each cluster's rows and separation. `count_given`: whether you set the count.
#' * `outlier_score`: the radius of a row's neighbourhood over the median of its cluster, so about 1
#'   is typical. `outlier`: whether the row is one.
#' * `merge`, `height`, `order`: a tree of all `n` rows, as in [hclust()]. Its last `groups - 1`
#'   merges join the groups of `min_size` rows or more, and `split_separation` scores them. A row
#'   without a value joins the largest cluster at height 0, but its label is `NA` at every count.
#' * `profile`: the columns that set each cluster apart, as `summary()` returns them.
#' * `min_size`, `neighbours`: the settings that were used. `encoding`: how columns became numbers,
#'   with the `distance` and the flag `standardized`.
#' * `sample`: the rows that were clustered directly. `sampled`: whether they are a random sample.
#'   `approximate`: whether neighbours were searched approximately.
#' * `data`: the data. A fit of large data has `sample_data` in its place, with only the rows of
#'   `sample`. A `dist` object is not kept.
#' * `plane`: the first principal coordinates of `sample`. `radius`: by cluster, the usual size of a
#'   neighbourhood, against which new rows are scored.
#' * `info`, `lambdas`: the steps of the path. `row_names`, `elapsed_time`, and `format_version`, 1.
#'
#' @param x,object A result of [find_clusters()].
#' @param max_rows Whole number: how many counts to list beside the chosen one, from the best down.
#' @param ... Ignored by `print()`; otherwise it must be empty.
#' @return `summary()` returns a list of three data frames.
#'   * `clusters`: each `cluster`, with its `size`, `separation` and `outliers`.
#'   * `columns`: up to five for each `cluster`. It has the `column`; the `level`, for a category;
#'     the mean or share `inside` and `outside` the cluster; their `difference` in standard
#'     deviations; and the same as `text`.
#'   * `clusterings`: the count of `clusters`, the `separation` of its weakest split, and `sizes`.
#'
#'   `print()` returns its argument, invisibly.
#' @seealso [clusters()], [plot.found_clusters()], [predict.found_clusters()], [tidiers],
#'   [factoextra-plots]
#' @examples
#' fit <- find_clusters(iris)
#' fit
#' summary(fit)$columns
#' @name found_clusters
NULL

#' Refuses a fit whose labels are damaged. The other checks of its fields trust its `n`.
#' @param fit A `found_clusters` object.
#' @inheritParams shared_arguments
#' @noRd
check_found <- function(fit, call = caller_env()) {
  check_format_version(fit, call)
  n <- check_field(fit, "n", is_count, min = 1, call = call)
  count <- check_field(fit, "n_clusters", is_count, 1, n, call = call)
  check_field(fit, "cluster", are_indices, count, missing = TRUE, size = n, call = call)
}

#' Refuses a fit if its number of groups, or the separations of their splits, are damaged
#' @inheritParams check_found
#' @noRd
check_found_groups <- function(fit, call = caller_env()) {
  groups <- check_field(fit, "groups", is_count, 1, fit$n, call = call)
  are_separations <- function(x) is.numeric(x) && !anyNA(x)
  check_field(fit, "split_separation", are_separations, size = groups - 1, call = call)
}

#' Refuses a fit if the numbers of its sampled rows are damaged
#' @inheritParams check_found
#' @noRd
check_found_sample <- function(fit, call = caller_env()) {
  check_field(fit, "sample", function(x) length(x) > 0 && are_indices(x, fit$n), call = call)
}

#' Builds a `found_clusters` object
#' @param solved List from `solve_clusters()`, which covers only the rows that have a value.
#' @param input List from `read_input()`.
#' @param settings List: what the user set.
#' @param started Time at which the call began.
#' @noRd
new_found_clusters <- function(solved, input, settings, started) {
  n <- input$n
  by_row <- function(values) if (length(values) == n) values else values[match(1:n, input$nonempty)]
  ascending <- order(solved$sample)
  sample <- input$nonempty[solved$sample[ascending]]
  # Large data with few distinct rows is not sampled, but those few rows are enough to keep.
  keeps_all <- !solved$sampled && (length(sample) == n || n <= 5 * max_unsampled_rows)
  count <- as.integer(solved$n_clusters)
  fit <- c(
    list(
      cluster = by_row(solved$labels), n_clusters = count, size = tabulate(solved$labels, count),
      separation = as.double(solved$separation), count_given = !is.null(settings$n_clusters),
      outlier_score = by_row(solved$outlier_score),
      outlier = by_row(replace(solved$outlier, input$constant, TRUE)), n = n
    ),
    tree_of_all_rows(solved, input$nonempty, n),
    solved[c("groups", "split_separation", "min_size", "neighbours", "sampled", "approximate")],
    list(
      profile = cluster_profile(input$rows$x, solved$labels, input$encoding),
      encoding = input$encoding, sample = sample,
      # Other packages pair `data` with `cluster`, so it must have every row.
      data = if (keeps_all) input$data,
      sample_data = if (!keeps_all) input$data[sample, , drop = FALSE],
      plane = solved$coordinates[ascending, , drop = FALSE],
      radius = neighbourhood_radius(input$rows, solved),
      info = list2DF(solved[c("lambda", "clusters", "loss")]), lambdas = solved$lambda,
      row_names = input$names, elapsed_time = seconds_since(started), format_version = 1L
    )
  )
  class <- c("found_clusters", "cvxclust", if (n > 1) "hclust")
  structure(Filter(Negate(is.null), fit), class = class)
}

#' Adds the rows without a value to the tree. They join at the bottom, so that no cut isolates one.
#' @inheritParams new_found_clusters
#' @param nonempty Integer: the rows that are in the tree.
#' @param n Number of all rows.
#' @return List of `merge`, `height` and `order`.
#' @noRd
tree_of_all_rows <- function(solved, nonempty, n) {
  if (length(nonempty) == n) {
    return(solved[c("merge", "height", "order")])
  }
  empty <- seq_len(n)[-nonempty]
  added <- length(empty)
  # They join the first row of the largest cluster.
  host <- match(1L, solved$labels)
  merge <- solved$merge
  is_row <- merge < 0
  merge[!is_row] <- merge[!is_row] + added
  merge[is_row] <- replace(-nonempty, host, added)[-merge[is_row]]
  merge <- rbind(cbind(-empty, c(-nonempty[host], seq_len(added - 1))), merge)
  as_merge_tree(merge, c(numeric(added), solved$height), n)[c("merge", "height", "order")]
}

#' The rows of the data that were clustered directly, as the user gave them
#' @param fit A checked `found_clusters` object.
#' @return Matrix or data frame, or `NULL` if the fit does not hold them.
#' @noRd
sampled_data <- function(fit) {
  is_table <- function(x) length(dim(x)) == 2
  data <- usable_field(fit, "sample_data", is_table) %||% usable_field(fit, "data", is_table)
  if (NROW(data) == length(fit$sample)) {
    data
  } else if (NROW(data) == fit$n) {
    data[fit$sample, , drop = FALSE]
  }
}

#' The data of a fit, if it has every row
#' @inheritParams sampled_data
#' @noRd
whole_data <- function(fit) {
  usable_field(fit, "data", function(x) length(dim(x)) == 2 && nrow(x) == fit$n)
}
