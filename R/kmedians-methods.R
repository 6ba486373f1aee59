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

#' @param fit A `kmedians` object.
#' @noRd
describe_kmedians <- function(fit) {
  ending <- if (fit$converged) "converged" else "not converged"
  rows <- count_of(length(fit$cluster), "row")
  total <- signif(fit$total_distance, 6)
  c(
    paste0("K-medians of ", rows, ": ", count_of(length(fit$size), "cluster")),
    paste0("  Iterations:     ", fit$iter, ", ", if (fit$cycled) "ended in a cycle" else ending),
    paste0("  Total distance: ", total, " (", fit$settings$distance_level, ")"),
    ""
  )
}

#' @rdname kmedians-methods
#' @export
print.kmedians <- function(x, ...) {
  check_kmedians(x)
  writeLines(describe_kmedians(x))
  print(cbind(size = x$size, x$centers), max = 400)
  invisible(x)
}

#' @rdname kmedians-methods
#' @export
summary.kmedians <- function(object, ...) {
  check_no_dots(...)
  check_kmedians(object)
  each <- function(statistic) by_cluster(object, statistic)
  spread <- data.frame(size = object$size, mean_distance = each(mean), max_distance = each(max))
  table <- cbind(spread, object$centers)
  structure(list(header = describe_kmedians(object), clusters = table), class = "summary.kmedians")
}

#' @export
print.summary.kmedians <- function(x, ...) {
  check_fields(x, expression(header = is.character, clusters = of_frame()))
  writeLines(x$header)
  print(x$clusters, digits = 4)
  invisible(x)
}

#' @rdname kmedians-methods
#' @export
clusters.kmedians <- function(obj, ...) {
  check_no_dots(...)
  check_kmedians(obj)
  obj$cluster
}

#' @rdname kmedians-methods
#' @export
fitted.kmedians <- function(object, method = c("centers", "classes"), ...) {
  check_no_dots(...)
  labels <- clusters(object)
  if (check_choice(method, c("centers", "classes"), partial = TRUE) == "classes") {
    return(labels)
  }
  centers <- list2DF(lapply(object$centers, `[`, labels))
  rownames(centers) <- if (!anyDuplicated(names(labels))) names(labels)
  centers
}

#' @rdname kmedians-methods
#' @export
predict.kmedians <- function(object, newdata = NULL, ...) {
  check_no_dots(...)
  check_kmedians(object)
  if (is.null(newdata)) {
    return(object$cluster)
  }
  call <- current_env()
  model <- object$model
  rows <- encode_rows(matching_frame(newdata, model, "newdata", call), model, "newdata", call)
  found <- run_native(
    rust_kmedians_assign, rows, model$distance, model$centres,
    task = "Labelling rows", cells = length(rows$numbers)
  )
  stats::setNames(found$cluster, new_row_names(newdata, model$key))
}

#' A statistic of the distances in each cluster
#' @param fit A `kmedians` object.
#' @param statistic Function.
#' @noRd
by_cluster <- function(fit, statistic) {
  as.vector(tapply(fit$distance, factor(fit$cluster, seq_along(fit$size)), statistic))
}
