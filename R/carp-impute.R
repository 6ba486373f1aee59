#' Fills the missing cells of `X`, and leaves the others as they are
#' @param X Matrix.
#' @param impute_func Function: the user's.
#' @inheritParams shared_arguments
#' @noRd
impute_cells <- function(X, impute_func, call) {
  missing <- is.na(X)
  empty <- match(nrow(X), colSums(missing))
  if (!is.na(empty)) {
    stop_clustrust(
      "Column ", column_label(X, empty), " of `X` has no observed cell.",
      hint = "Drop the column.", call = call
    )
  }
  filled <- as_numeric_matrix(impute_func(X), "impute_func(X)", call)
  if (!identical(dim(filled), dim(X))) {
    wanted <- paste("a", nrow(X), "x", ncol(X), "matrix")
    stop_wanted(filled, wanted, "impute_func(X)", call)
  }
  X[missing] <- filled[missing]
  check_finite_cells(X, "impute_func(X)", call, allow_missing = FALSE)
  X
}

#' Imputes by iterated random forests
#'
#' Each column is predicted from the others in turn, until a round changes the values no less than
#' the one before it did (Stekhoven and Buehlmann's missForest rule).
#'
#' @param X Matrix in which every column has an observed cell.
#' @noRd
impute_by_forest <- function(X) {
  missing <- is.na(X)
  X[missing] <- colMeans(X, na.rm = TRUE)[col(X)[missing]]
  if (ncol(X) == 1) {
    return(X)
  }
  if (!has_package("ranger")) {
    inform_clustrust(
      "Missing cells start from their column's mean. ",
      "To impute by random forests, run `install.packages(\"ranger\")`."
    )
    return(X)
  }
  gaps <- colSums(missing)
  last_change <- Inf
  for (round in 1:10) {
    before <- X
    for (column in intersect(order(gaps), which(gaps > 0))) {
      X[missing[, column], column] <- predict_column(X, column, missing[, column])
    }
    change <- sum((X - before)^2)
    if (change >= last_change) {
      return(before)
    }
    last_change <- change
  }
  X
}

#' Predicts the missing cells of one column by a random forest
#' @param X Matrix without missing cells.
#' @param column Number: the column to predict from the others.
#' @param wanted Logical: the rows to predict. The others train the forest.
#' @noRd
predict_column <- function(X, column, wanted) {
  known <- which(!wanted)
  # The values are only the solver's starting point, so a sample is enough.
  if (length(known) > 2000) {
    known <- sample(known, 2000)
  }
  others <- X[, -column, drop = FALSE]
  dimnames(others) <- list(NULL, paste0("V", seq_len(ncol(others))))
  threads <- thread_count(NULL)
  forest <- ranger::ranger(
    x = others[known, , drop = FALSE], y = X[known, column],
    num.trees = 100, oob.error = FALSE, num.threads = threads, verbose = FALSE
  )
  predict(forest, others[wanted, , drop = FALSE], num.threads = threads)$predictions
}
