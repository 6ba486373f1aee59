#' The result of `find_clusters()`
#'
#' A list of class `found_clusters`, which inherits from [cvxclust] and, unless it has one row, from
#' [hclust]. It is plain R data, so [saveRDS()] keeps all of it.
#'
#' `print()` gives the clusters' sizes and separations, the columns that set each apart, and the
#' next best numbers of clusters. Where two clusters would get the same words, it adds their means.
#' [summary()][summary.found_clusters] gives the figures behind it all.
#'
#' @section Separation:
#' Separation is the evidence that the density of rows drops at a boundary. At 0 there is no drop
#' at all. From 1 a boundary is *fair*, which chance seldom gives, and from 1.5 *clear*. Under 1 it
#' is *weak*: it is drawn if you ask for the count, or if the clustering as a whole is real and its
#' clusters are more compact with it. A cluster has the separation of its weakest boundary; at
#' another count, a new cluster has that of the split that made it.
#'
#' @section Choosing the number of clusters:
#' Real data often has coarse groups and fine ones. The other counts that are offered score well and
#' differ from each other. Look at one with `plot(fit, k = )`, and take its labels with
#' `clusters(fit, k)`.
#'
#' @section Fields:
#' * `cluster`: each row's label, 1 for the largest cluster. `n_clusters`, `size`, `separation`: the
#'   count, and each cluster's rows and separation. `count_given`: whether you set the count.
#' * After `update()` or [subcluster()], the clusters have `numbers`, which need not follow size and
#'   can have gaps. What is stored by cluster is in their order. `changes` lists what happened,
#'   `splits` what was split, and `last_number` is the highest that was ever used.
#' * `outlier_score`: the radius of a row's neighbourhood over the median of its cluster, so about 1
#'   is typical. In a small, remote set of rows, the radius reaches back to the rest of the cluster.
#'   `outlier`: whether the row is one.
#' * `merge`, `height`, `order`: a tree of all `n` rows, as in [hclust()]. Its last `groups - 1`
#'   merges join the clusters of the finest count on offer, and `split_separation` scores them. A
#'   height is the share of the sum of squares that lies within clusters. A row without a value
#'   joins the largest cluster at height 0, but its label is `NA` at every count.
#' * `other_counts`: the counts on offer, best first.
#' * `profile`: the columns that set each cluster apart, as `summary()` returns them.
#' * `min_size`, `neighbours`: the settings that were used, and `settings`: those that you gave.
#'   `weights`: the rows' own. `encoding`: how columns became numbers, with the `distance` and the
#'   flag `standardized`.
#' * `sample`: one row for each set of copies. `approximate`: whether neighbours were searched
#'   approximately. `data`: the data. In place of a `dist` object there are up to 64 principal
#'   `coordinates`, and the `spacing` of each row of `sample` from its nearest.
#' * `graph`: each row's `node`, which copies share, and each node's 15 `nearest`.
#' * `plane`: the first principal coordinates of `sample`. `radius`: by cluster, the usual size of a
#'   neighbourhood, against which new rows are scored.
#' * `info`: for each level of the tree, its number of `clusters`, and its height as `lambda` and as
#'   `loss`. `lambdas`: those heights. `row_names`, `elapsed_time`, and `format_version`, 2.
#' * `sampled`: `FALSE`. In a saved fit of format version 1 it can be `TRUE`. Its `sample` is then
#'   random, and `sample_data`, with only those rows, stands in place of `data`.
#'
#' To save room, or to hand a fit on without its rows, set `fit$data <- NULL`. It still prints,
#' plots and gives its labels, and what needs the rows says so.
#'
#' @param x A result of [find_clusters()].
#' @param ... Has no effect, as a message says.
#' @param n_clusters,k Whole number or `NULL`, by either name: show this count of clusters.
#' @return `print()` returns its argument, invisibly.
#' @seealso [clusters()], [summary.found_clusters()], [plot.found_clusters()],
#'   [predict.found_clusters()], [tidiers], [factoextra-plots]
#' @examples
#' fit <- find_clusters(iris)
#' fit
#' print(fit, k = 2)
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
  are_ascending <- function(x) are_indices(x, 1e7) && !is.unsorted(x, strictly = TRUE)
  numbers <- check_field(fit, "numbers", are_ascending, size = count, optional = TRUE, call = call)
  numbers <- as.integer(numbers %||% seq_len(count))
  are_labels <- function(x) {
    are_indices(x, max(numbers), TRUE) && !all(is.na(x)) && all(numbers_in(x) %in% numbers)
  }
  check_field(fit, "cluster", are_labels, size = n, call = call)
}

#' Refuses anything but a fit of `find_clusters()`
#' @param fit Any object.
#' @inheritParams shared_arguments
#' @noRd
check_found_class <- function(fit, call) {
  if (missing(fit) || !inherits(fit, "found_clusters")) {
    has_own <- !missing(fit) && inherits(fit, "ExClust")
    hint <- if (has_own) "Affinity propagation has its own exemplars, which `tidy(fit)` lists."
    stop_wanted(fit, "a result of `find_clusters()`", "fit", call, hint)
  }
}

#' Refuses a fit if its outliers, or their scores, are damaged
#' @inheritParams check_found
#' @noRd
check_found_outliers <- function(fit, call = caller_env()) {
  check_field(fit, "outlier", is.logical, size = fit$n, call = call)
  check_field(fit, "outlier_score", is.numeric, size = fit$n, call = call)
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
#' @param solved List from `run_find_clusters()`, which covers only the rows with a value.
#' @param input List from `read_input()`.
#' @param settings List: what the user set.
#' @param started Time at which the call began.
#' @noRd
new_found_clusters <- function(solved, input, settings, started) {
  n <- input$n
  by_row <- function(values) if (length(values) == n) values else values[match(1:n, input$nonempty)]
  ascending <- order(solved$sample)
  sample <- input$nonempty[solved$sample[ascending]]
  count <- as.integer(solved$n_clusters)
  # The finest level comes before any merge.
  heights <- c(0, solved$height)[length(solved$labels) - solved$levels + 1]
  fit <- c(
    list(
      cluster = by_row(solved$labels), n_clusters = count, size = tabulate(solved$labels, count),
      separation = as.double(solved$separation), count_given = !is.null(settings$n_clusters),
      outlier_score = by_row(solved$outlier_score),
      outlier = by_row(solved$outlier), n = n
    ),
    tree_of_all_rows(solved, input$nonempty, n),
    solved[c("groups", "split_separation", "min_size", "neighbours", "approximate")],
    list(
      other_counts = solved$offers,
      profile = cluster_profile(
        input$scaled, solved$labels, input$encoding, profile_weights(input, solved)
      ),
      encoding = input$encoding, sample = sample, sampled = FALSE, data = input$data,
      plane = solved$plane[ascending, , drop = FALSE],
      radius = neighbourhood_radius(input$rows, solved),
      graph = list(
        node = by_row(solved$node), nearest = matrix(solved$nearest, ncol = length(sample)),
        given = !is.null(settings$graph)
      ),
      coordinates = solved$coordinates,
      spacing = if (!is.null(solved$coordinates)) dist_spacing(input$rows, solved),
      weights = if (!is.null(input$weights)) replace(numeric(n), input$nonempty, input$weights),
      settings = Filter(length, settings[c("n_clusters", "min_size", "neighbours", "seed")]),
      info = list2DF(list(lambda = heights, clusters = solved$levels, loss = heights)),
      lambdas = heights,
      row_names = input$names, elapsed_time = seconds_since(started), format_version = 2L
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
  usable_field(fit, "data", function(x) is_table(x) && nrow(x) == fit$n)
}

#' Whether `x` has rows and columns, and every column all the rows
#' @param x Any object.
#' @noRd
is_table <- function(x) {
  length(dim(x)) == 2 && (!is.data.frame(x) || all(vapply(x, NROW, 0) == nrow(x)))
}

#' Whether a fit has format version 1, whose missing cells and other counts follow other rules
#' @inheritParams sampled_data
#' @noRd
is_first_format <- function(fit) {
  !isTRUE(usable_field(fit, "format_version", is_number) >= 2)
}
