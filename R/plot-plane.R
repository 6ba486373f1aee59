#' Chooses the plane in which data is drawn
#'
#' @param X Matrix, base or sparse.
#' @inheritParams shared_arguments
#' @return List of `project`, a function from rows to their first two principal components (or to
#'   themselves, with up to two columns), and `titles` for the axes.
#' @noRd
plane_of <- function(X, call = NULL) {
  check_drawable(X, call)
  if (ncol(X) <= 2) {
    return(list(project = as.matrix, titles = colnames(X) %||% paste("Column", seq_len(ncol(X)))))
  }
  if (is.matrix(X)) {
    means <- colMeans(X)
    centred <- sweep(X, 2, means)
    parts <- leading_axes(centred / max(abs(centred), .Machine$double.xmin), 0 * means, call)
    project <- function(rows) sweep(rows, 2, means) %*% parts$v
  } else {
    means <- Matrix::colMeans(X)
    size <- max(abs(range(X)), .Machine$double.xmin)
    parts <- leading_axes(X / size, means / size, call)
    project <- function(rows) centred_product(rows, means, parts$v)
  }
  shares <- c(parts$d, 0)[1:2]^2 / max(parts$total, .Machine$double.xmin)
  list(project = project, titles = sprintf("PC%d (%.0f%% of variance)", 1:2, 100 * shares))
}

#' Refuses values so large that a projection or the range of an axis would overflow
#' @inheritParams plane_of
#' @noRd
check_drawable <- function(X, call) {
  if (!isTRUE(max(abs(range(X))) <= 1e305)) {
    stop_clustrust("The data is too large to draw.", hint = "Rescale it first.", call = call)
  }
}

#' The first two principal axes, among the directions of the core's first ten coordinates
#' @param X Matrix, base or sparse. A base one is already centred.
#' @param means Numeric: its column means.
#' @inheritParams shared_arguments
#' @return List of the axes `v`, the singular values `d`, and the `total` sum of squares.
#' @noRd
leading_axes <- function(X, means, call) {
  rows <- native_rows(if (is.matrix(X)) X else as_general_sparse(X), "euclidean")
  scores <- run_native(
    rust_principal_coordinates, rows, list(count = 10L),
    task = NULL, cells = stored_cells(rows), call = call
  )
  # Paths and centres are drawn too, so the coordinates are turned back into directions.
  directions <- as.matrix(Matrix::crossprod(X, sweep(scores, 2, colMeans(scores))))
  basis <- qr.Q(qr(cbind(directions, 0), LAPACK = TRUE))
  parts <- svd(centred_product(X, means, basis), nu = 0, nv = 2)
  axes <- basis %*% parts$v
  # The sign of an axis is arbitrary, so its largest loading is made positive.
  signs <- sign(axes[cbind(max.col(t(abs(axes)), "first"), 1:2)])
  list(v = sweep(axes, 2, signs, "*"), d = parts$d, total = sum(X^2) - nrow(X) * sum(means^2))
}

#' The product of centred rows and some axes, without making sparse rows dense
#' @param rows Matrix, base or sparse.
#' @param means Numeric: what to subtract from each column.
#' @param axes Matrix with an axis in each column.
#' @noRd
centred_product <- function(rows, means, axes) {
  sweep(as.matrix(rows %*% axes), 2, c(means %*% axes))
}
