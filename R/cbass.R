#' The whole convex biclustering path, by algorithmic regularization
#'
#' Clusters the rows and the columns of a matrix together. It follows the `U` that minimises
#' \deqn{\frac12 \|X - U\|^2 + \gamma \left(\sum_{i<j} w_{ij} \|U_{i\cdot} - U_{j\cdot}\| +
#'   \sum_{k<l} v_{kl} \|U_{\cdot k} - U_{\cdot l}\|\right)}{
#'   1/2 ||X - U||^2 + gamma * (sum_{i<j} w_ij ||U[i, ] - U[j, ]|| +
#'   sum_{k<l} v_kl ||U[, k] - U[, l]||)}
#' as gamma grows, so that `U` becomes a chequerboard of ever larger blocks. Like [CARP()], it takes
#' one ADMM step at each gamma.
#'
#' @section Choosing the parameters:
#' All cells must be in comparable units, so scale the columns first if they are not. The weights
#' matter most: see [sparse_rbf_kernel_weights()]. A larger `t`, such as 1.05, is quicker and
#' coarser. Use `back_track` when the order of close fusions matters, and `exact` to check a path on
#' small data. [clustRviz_options()] has the solver's other settings.
#'
#' @inheritSection CARP Missing cells
#' @inheritParams CARP
#' @param X Numeric matrix or data frame, with at least two rows and columns. Cells may be `NA`.
#' @param row_weights,col_weights Weights in any form that [CARP()] takes, for the centred `X` and
#'   for its transpose. Their pairs are rescaled to sum to `1 / sqrt(n)` and `1 / sqrt(p)`.
#' @param row_labels,col_labels Vectors of names, or `NULL` for `Row1`, `Col1` and so on. Repeated
#'   names get a suffix.
#' @param X.center.global Flag: subtract the mean of all cells first?
#' @return A [`CBASS`][CBASS-result] object.
#' @inherit CARP references
#' @seealso [get_cluster_labels.CBASS()], [plot.CBASS()], and [convex_biclustering()] for exact
#'   solutions at chosen penalties.
#' @examples
#' fit <- CBASS(scale(mtcars))
#' summary(fit, max_rows = 4)
#' get_cluster_labels(fit, k.col = 2, type = "col")
#' plot(fit, k.row = 3)
#' @export
CBASS <- function(X, ...,
                  row_weights = sparse_rbf_kernel_weights(
                    k = "auto", phi = "auto", dist.method = "euclidean", p = 2
                  ),
                  col_weights = sparse_rbf_kernel_weights(
                    k = "auto", phi = "auto", dist.method = "euclidean", p = 2
                  ),
                  row_labels = rownames(X), col_labels = colnames(X), X.center.global = TRUE,
                  t = 1.01, back_track = FALSE, exact = FALSE, norm = 2,
                  npcs = min(4L, NCOL(X), NROW(X)), dendrogram.scale = NULL,
                  status = (interactive() &&
                    (clustRviz_logger_level() %in% c("MESSAGE", "WARNING", "ERROR")))) {
  started <- Sys.time()
  call <- current_env()
  check_no_dots(...)
  X <- as_cbass_data(X)
  rownames(X) <- check_labels(row_labels, nrow(X), prefix = "Row")
  colnames(X) <- check_labels(col_labels, ncol(X), prefix = "Col", noun = "column")
  settings <- check_path_settings(
    "CBASS", X, back_track, exact, norm, t, status, npcs, dendrogram.scale
  )
  problem <- with_log_level(cbass_problem(X, row_weights, col_weights, X.center.global, call))

  log_lines("MESSAGE", "Computing Convex Bi-Clustering [CBASS] Path")
  solved <- with_log_level(solve_path(problem, settings$solver, call))

  fusions <- function(side, nouns, X) {
    log_lines("MESSAGE", "Post-processing ", nouns)
    log_path(solved[[side]])
    weights <- problem$weights[[side]]
    c(
      list(labels = rownames(X), weight_type = weights$type),
      new_side(solved[[side]], X, settings, quote(CBASS(X))), list(edges = edge_list(weights))
    )
  }
  fit <- c(
    problem$fields, settings$fields,
    row_fusions = list(fusions("row", "rows", problem$X)),
    col_fusions = list(fusions("col", "columns", t(problem$X))),
    solved[c("blocks", "converged", "fit_time")], format_version = 1L
  )
  if (settings$solver$keep_debug_info) {
    norms <- list(row_v_norms = solved$row$v_norms, col_v_norms = solved$col$v_norms)
    fit$debug <- c(solved$row[c("gamma", "saved_steps")], norms)
  }
  fit$time <- seconds_since(started)
  structure(fit, class = "CBASS")
}
