#' Split one cluster further
#'
#' Clusters the rows of one cluster again, on their own neighbours, and returns the whole fit with
#' the pieces in its place. Every other cluster keeps its rows and its number. The largest piece
#' keeps the number of the cluster, and the others get new ones.
#'
#' @details
#' The columns count as they did in the fit. If the cluster shows no groups, a message says so and
#' the fit comes back as it was: give `into` to cut it all the same.
#'
#' The result is a fit like any other, whose tree passes through the pieces. [tidy()] measures their
#' stability within the cluster that they came from, and [update()][update.found_clusters] splits it
#' again.
#'
#' @inheritParams exemplars
#' @param cluster Whole numbers: the cluster to split, or several.
#' @param into Whole number from 2: how many pieces. `NULL` finds that.
#' @param k Whole number or `NULL`: start from the clusters at this count, and not the fit's own.
#'   They are numbered by size, as in `clusters(fit, k)`.
#' @return A [found_clusters] object.
#' @examples
#' fit <- find_clusters(iris[1:4])
#' finer <- subcluster(fit, 1, into = 2)
#' finer
#' table(clusters(finer), iris$Species)
#' @export
subcluster <- function(fit, cluster, into = NULL, ..., k = NULL) {
  call <- current_env()
  check_no_dots(..., .hint = "`into` is the number of pieces, and `k` the count to start from.")
  check_found_class(fit, call)
  fit <- at_level(fit, NULL, k)
  clusters <- check_cluster_numbers(cluster, fit, call)
  if (!is.null(into)) {
    smallest <- min(tabulate(fit$cluster)[clusters])
    hint <- paste0("The cluster has ", count_of(smallest, "row"), ".")
    into <- check_count(into, 2, max(smallest, 2), hint)
  }
  training <- training_rows(fit, call, grain = TRUE)
  if (length(training$rows) < sum(!is.na(fit$cluster))) {
    stop_without_rows(fit, call)
  }
  finer <- fit
  for (number in clusters) {
    count <- finer$n_clusters
    finer <- split_cluster(finer, number, into, training, call)
    if (finer$n_clusters == count) {
      inform_clustrust(
        "Cluster ", number, " shows no groups of its own. `into = 2` cuts it in two all the same."
      )
    }
  }
  if (finer$n_clusters == fit$n_clusters) {
    return(fit)
  }
  splits <- utils::tail(finer$splits, length(finer$splits) - length(fit[["splits"]]))
  pieces <- lapply(splits, `[[`, "pieces")
  finer$changes <- data.frame(
    change = "split", from = rep(vapply(pieces, `[`, 0L, 1), lengths(pieces)), to = unlist(pieces)
  )
  with_profile(finer, call)
}

#' Checks the user's choice of clusters
#' @param cluster Any object. A factor or text, as from `tidy()`, is read as numbers.
#' @param fit A checked `found_clusters` object.
#' @inheritParams shared_arguments
#' @noRd
check_cluster_numbers <- function(cluster, fit, call) {
  numbers <- found_numbers(fit)
  is_read <- !missing(cluster) && is.atomic(cluster) && !is.logical(cluster)
  places <- if (is_read) match(as.vector(cluster), numbers)
  if (length(places) == 0 || anyNA(places)) {
    hint <- paste0("The fit has ", format_some(numbers, 12), ".")
    stop_wanted(cluster, "the number of a cluster", "cluster", call, hint)
  }
  numbers[unique(places)]
}

#' Puts the pieces of one cluster in its place. The `profile` is left as it was.
#' @inheritParams check_cluster_numbers
#' @param number Whole number: the cluster.
#' @param into Whole number or `NULL`.
#' @param training List from `training_rows()`, with every labelled row.
#' @noRd
split_cluster <- function(fit, number, into, training, call) {
  at <- which(fit$cluster[training$rows] == number)
  settings <- as.list(fit_settings(fit, call))
  settings[c("n_clusters", "weights")] <- list(into, training$weights[at])
  native <- native_subset(training, at)
  solved <- run_find_clusters(rust_find_clusters, native, settings, call)
  count <- solved$n_clusters
  if (count == 1) {
    return(fit)
  }
  check_found_outliers(fit, call)
  rows <- training$rows[at]
  place <- match(number, found_numbers(fit))
  pieces <- c(number, unused_numbers(fit, count - 1))
  by_cluster <- function(old, new) c(replace(old, place, new[1]), new[-1])
  # A piece may have the weakest boundary of its parent.
  separation <- pmin(solved$separation, cluster_stats(fit, call)$separation[place], na.rm = TRUE)
  finer <- with_subtree(fit, rows, solved, call)
  finer$cluster[rows] <- pieces[solved$labels]
  finer$numbers <- c(found_numbers(fit), pieces[-1])
  finer$n_clusters <- length(finer$numbers)
  finer$size <- tabulate(finer$cluster)[finer$numbers]
  finer$separation <- by_cluster(fit$separation, separation)
  finer$radius <- by_cluster(fit_radius(fit, call), neighbourhood_radius(native, solved))
  finer$outlier[rows] <- solved$outlier
  finer$outlier_score[rows] <- solved$outlier_score
  finer$settings <- as.list(fit_settings(fit, call))
  split <- list(pieces = pieces, count_given = !is.null(into))
  finer$splits <- c(fit_splits(fit, call), list(split))
  finer
}

#' Checks and returns the splits that were made in a fit, the earliest first
#' @inheritParams check_cluster_numbers
#' @return List of lists: the numbers of the `pieces`, and whether their `count_given`.
#' @noRd
fit_splits <- function(fit, call) {
  is_split <- function(x) {
    is.list(x) && rlang::is_bool(x[["count_given"]]) && is.integer(x[["pieces"]]) &&
      length(x$pieces) > 1 && all(x$pieces %in% found_numbers(fit))
  }
  are_splits <- function(x) is.list(x) && all(vapply(x, is_split, TRUE))
  check_field(fit, "splits", are_splits, optional = TRUE, call = call)
}
