#' Methods for k-medians results
#'
#' `predict()` gives new rows the label of their nearest centre, after the fit's normalisation; a
#' level that the fit never saw differs from every centre's. `plot()` shows the numeric columns, on
#' their first two principal components if there are more than two, and marks the centres.
#'
#' @section Choosing the number of clusters:
#' Fit several, and look for where `total_distance` stops falling quickly. In `summary()`, a cluster
#' whose mean distance is far above the others' may hold several groups.
#'
#' @param x,object,obj A result of [kmedians()].
#' @param newdata Data frame, matrix or vector. Columns are matched by name if both sides have
#'   names, and by position otherwise. `NULL` gives the labels of the training rows.
#' @param method String: `"centers"` for each row's centre, or `"classes"` for its label.
#' @param n_clusters,k Whole number or `NULL`. A fit has one clustering, so it must be that count.
#' @param ... For `plot()`, graphical parameters. Ignored by `print()`; otherwise it must be empty.
#' @return `clusters()` and `predict()` return integer labels, and `fitted()` a data frame or
#'   labels. `summary()` returns a list whose `clusters` has each one's size, distances and centre.
#' @examples
#' fit <- kmedians(faithful, 2, normalization = "min_max", seed = 1)
#' summary(fit)
#' predict(fit, data.frame(eruptions = c(2, 4.5), waiting = c(50, 85)))
#' head(fitted(fit))
#' plot(fit)
#' @name kmedians-methods
NULL

#' The first lines of a fit's printed form
#' @param fit A `kmedians` object.
#' @param count Number of clusters.
#' @noRd
describe_kmedians <- function(fit, count) {
  ending <- if (isTRUE(fit[["cycled"]])) {
    ", ended in a cycle"
  } else if (!is.na(all_converged(fit))) {
    if (all_converged(fit)) ", converged" else ", not converged"
  }
  rows <- if (!is.null(fit[["cluster"]])) paste(" of", count_of(length(fit[["cluster"]]), "row"))
  total <- signif(usable_field(fit, "total_distance", is.numeric, size = 1) %||% NA_real_, 6)
  c(
    paste0("K-medians", rows, ": ", count_of(count, "cluster")),
    paste0("  Iterations:     ", shown_field(fit, "iter"), ending),
    paste0("  Total distance: ", total, " (", shown_field(fit$settings, "distance_level"), ")"),
    ""
  )
}

#' @rdname kmedians-methods
#' @export
print.kmedians <- function(x, ...) {
  centres <- kmedians_centres(x)
  size <- usable_field(x, "size", is.numeric, size = nrow(centres))
  writeLines(describe_kmedians(x, nrow(centres)))
  print(if (is.null(size)) centres else cbind(size = as.vector(size), centres), max = 400)
  invisible(x)
}

#' @rdname kmedians-methods
#' @export
summary.kmedians <- function(object, ...) {
  check_no_dots(...)
  centres <- kmedians_centres(object)
  labels <- kmedians_labels(object, count = nrow(centres))
  each <- function(statistic) by_cluster(object, labels, nrow(centres), statistic)
  spread <- data.frame(
    size = tabulate(labels, nrow(centres)), mean_distance = each(mean), max_distance = each(max)
  )
  header <- describe_kmedians(object, nrow(centres))
  structure(list(header = header, clusters = cbind(spread, centres)), class = "summary.kmedians")
}

#' @export
print.summary.kmedians <- function(x, ...) {
  check_field(x, "header", is.character, optional = TRUE)
  check_field(x, "clusters", is_plain_frame)
  writeLines(as.character(x[["header"]]))
  print(x$clusters, digits = 4)
  invisible(x)
}

#' @rdname kmedians-methods
#' @export
clusters.kmedians <- function(obj, ..., n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  labels <- kmedians_labels(obj)
  check_only_count(n_clusters, k, max(labels), refit_kmedians_hint)
  labels
}

refit_kmedians_hint <- "For another count, call `kmedians()` again."

#' @rdname kmedians-methods
#' @export
fitted.kmedians <- function(object, method = c("centers", "classes"), ...) {
  check_no_dots(...)
  if (check_choice(method, c("centers", "classes"), partial = TRUE) == "classes") {
    return(kmedians_labels(object))
  }
  centers <- kmedians_centres(object)
  labels <- kmedians_labels(object, count = nrow(centers))
  centers <- list2DF(lapply(centers, `[`, labels))
  rownames(centers) <- if (!anyDuplicated(names(labels))) names(labels)
  centers
}

#' @rdname kmedians-methods
#' @export
predict.kmedians <- function(object, newdata = NULL, ..., n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  if (is.null(newdata)) {
    return(clusters(object, n_clusters = n_clusters, k = k))
  }
  call <- current_env()
  model <- checked_kmedians_model(object)
  check_only_count(n_clusters, k, nrow(model$centres$numbers), refit_kmedians_hint)
  rows <- encode_rows(matching_frame(newdata, model, "newdata", call), model, "newdata", call)
  count <- nrow(rows$numbers)
  check_memory(
    count * (64 + 4 * ncol(rows$codes)), paste("Labelling", count_of(count, "row")),
    "Label fewer rows at a time."
  )
  found <- run_native(
    rust_kmedians_assign, rows, model$distance, model$centres,
    task = "Labelling rows", cells = length(rows$numbers)
  )
  stats::setNames(found$cluster, new_row_names(newdata, model$key))
}

#' A statistic of the distances in each cluster
#' @param fit A `kmedians` object.
#' @param labels Integer: its labels.
#' @param count Number of clusters.
#' @param statistic Function.
#' @return Numeric, by cluster. It is `NA` if the fit does not have its distances.
#' @noRd
by_cluster <- function(fit, labels, count, statistic) {
  distance <- usable_field(fit, "distance", is.numeric, size = length(labels))
  distance <- distance %||% rep(NA_real_, length(labels))
  as.vector(tapply(distance, factor(labels, seq_len(count)), statistic))
}
