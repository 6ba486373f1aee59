#' Label new rows by affinity propagation
#'
#' Gives each new row the cluster of its most similar exemplar, by the similarity that made the fit.
#' If the fit merged clusters to reach `n_clusters`, it is the one that this exemplar went into.
#' If you scaled the training data yourself, scale the new rows in the same way first.
#'
#' @param object An [APResult-class] object that was made from data, not from a similarity matrix.
#' @param newdata Numeric matrix, data frame or vector. Columns are matched by name if both sides
#'   have names, and by position otherwise. `NULL` gives the labels of the training rows.
#' @param ... Must be empty.
#' @param n_clusters,k Whole number, under either name, for code that serves every kind of fit. It
#'   must be the fit's own number of clusters.
#' @return An integer vector of labels, as from [clusters()], named by the row names of `newdata`.
#'   A row that is permitted no exemplar gets `NA`.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), faithful, q = 0)
#' fit@centers
#' predict(fit, data.frame(waiting = c(50, 85), eruptions = c(2, 4.5)))
#' @export
predict.APResult <- function(object, newdata = NULL, ..., n_clusters = NULL, k = NULL) {
  check_no_dots(...)
  if (is.null(newdata)) {
    return(clusters(object, n_clusters = n_clusters, k = k))
  }
  object <- as_own_result(object, "recipe")
  check_only_count(n_clusters, k, length(object), refit_ap_hint)
  recipe <- object@recipe
  if (is.null(recipe$definition) && is.null(recipe$similarity)) {
    stop_clustrust(
      "This fit holds no exemplars' data, so it cannot label new rows.",
      hint = "Fit from numeric data: `affinity_propagation(x)`, or `apcluster(negDistMat(), x)`."
    )
  }
  centers <- recipe$leaves %||% result_centers(object)
  check_definition_width(object, ncol(centers))
  names <- new_row_names(newdata, recipe$key)
  complete <- isTRUE(recipe$complete)
  newdata <- in_fit_units(newdata, recipe[["units"]], "newdata", current_env())
  newdata <- as_new_rows(newdata, centers, allow_missing = !complete, keep_sparse = complete)
  if (complete) {
    check_directions(newdata, recipe$definition, "newdata", current_env())
  }
  labels <- rep(NA_integer_, nrow(newdata))
  # Blocks bound the memory, also when the user's function compares the new rows with each other.
  size <- if (is.null(recipe$definition)) 1000 else ceiling(4e6 / (nrow(centers) + 1))
  blocks <- if (nrow(centers) > 0) split(seq_along(labels), (seq_along(labels) - 1) %/% size)
  for (rows in blocks) {
    s <- similarity_to_centers(newdata[rows, , drop = FALSE], centers, recipe)
    s[is.na(s)] <- -Inf
    best <- max.col(s, "first")
    labels[rows] <- ifelse(s[cbind(seq_along(rows), best)] > -Inf, best, NA)
  }
  if (!is.null(recipe$leaves)) {
    check_slots(object, "exemplars")
    labels <- match(recipe$exemplar_of_leaf[labels], object@exemplars)
  }
  stats::setNames(labels, names)
}

#' The exemplars' rows, checked
#'
#' They are matched by name if they can be, since a script that drops or reorders clusters as in
#' apcluster knows nothing of this slot.
#' @inheritParams ap_arguments
#' @noRd
result_centers <- function(fit, call = caller_env()) {
  centers <- fit@centers
  if (is.data.frame(centers)) {
    centers <- as_numeric_matrix(centers, "@centers", call)
  }
  places <- if (is_number_matrix(centers)) match(names(fit@exemplars), rownames(centers))
  if (length(places) > 0 && !anyNA(places) && !anyDuplicated(rownames(centers))) {
    centers <- centers[places, , drop = FALSE]
  }
  fit@centers <- centers
  check_slots(fit, "centers", call)
  centers
}

#' Refuses a fit whose centres have lost or gained columns that its similarity scales
#' @param fit An `APResult` object with a checked recipe.
#' @param width Number of columns of its centres.
#' @inheritParams shared_arguments
#' @noRd
check_definition_width <- function(fit, width, call = caller_env()) {
  divisors <- fit@recipe$definition$divisors
  if (!is.null(divisors) && length(divisors) != width) {
    stop_damaged(fit, "centers", call)
  }
}

#' The similarities of new rows to the exemplars
#' @param rows,centers Matrices with the same columns.
#' @param recipe List from `similarity_task()`.
#' @inheritParams shared_arguments
#' @return Matrix: rows x centers.
#' @noRd
similarity_to_centers <- function(rows, centers, recipe, call = caller_env()) {
  both <- rbind(centers, rows)
  rownames(both) <- NULL
  known <- seq_len(nrow(centers))
  s <- if (is.null(recipe$definition)) {
    data <- if (recipe$as_frame) as.data.frame(both) else both
    custom_task(recipe$similarity, data, recipe$arguments, call)$source()$sim
  } else {
    similarity_matrix(select_candidates(formula_source(recipe$definition, both, call), known), call)
  }
  if (is_sparse_matrix(s)) {
    s <- as.DenseSimilarityMatrix(s)
  }
  s[-known, known, drop = FALSE]
}
