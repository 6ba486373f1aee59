#' The whole convex clustering path, by algorithmic regularization
#'
#' Builds a tree of clusterings by following the centroids `U` that minimise
#' \deqn{\frac12 \|X - U\|^2 + \gamma \sum_{i<j} w_{ij} \|u_i - u_j\|}{
#'   1/2 ||X - U||^2 + gamma * sum_{i<j} w_ij ||u_i - u_j||}
#' as gamma grows. Rows whose centroids meet are one cluster from then on. CARP takes a single ADMM
#' step at each gamma and does not wait for convergence, so the path is quick and close to exact.
#'
#' @section Choosing the parameters:
#' The weights matter most: see [sparse_rbf_kernel_weights()]. Use `X.scale = TRUE` when the
#' columns have different units. A `t` nearer to 1, such as 1.01, follows the exact path more
#' closely, in more steps. Use `back_track` when the order of close fusions matters, and `exact`
#' to check a path on small data. [clustRviz_options()] has the solver's other settings.
#'
#' @section Missing cells:
#' They are imputed to make the weights and to start the path, and then take no part in the loss.
#' By default each column is predicted from the others by random forests, in rounds; [set.seed()]
#' fixes the result. That needs the ranger package. Without it, column means are used.
#'
#' @param X Numeric matrix, data frame or vector, whose rows are clustered. Cells may be `NA`.
#' @param ... Must be empty, so every other argument needs its name.
#' @param weights A symmetric matrix (base or sparse) with a row for each row of `X`, a result of
#'   [sparse_weights()], or a function that makes weights from the centred and scaled data. They
#'   must not be negative, and must connect all rows.
#' @param labels Vector with a name for each row, or `NULL` for `Obs1`, `Obs2` and so on. Repeated
#'   names get a suffix.
#' @param X.center,X.scale Flags: centre and scale the columns first, as [scale()] does? A constant
#'   column is not scaled.
#' @param back_track Flag: shorten each step until it fuses only one pair?
#' @param exact Flag: solve to convergence at each gamma?
#' @param norm 1 or 2: the norm of the penalty. With 1, rows meet one column at a time.
#' @param t Number above 1: the factor by which gamma grows at each step. Back-tracking chooses its
#'   own steps.
#' @param npcs Whole number, at least 2: how many principal components path plots can use.
#' @param dendrogram.scale String or `NULL`. Heights are gamma for `"original"` and
#'   `log(1 + gamma)` for `"log"`, divided by the largest. `NULL` means `"log"` if the first fusion
#'   comes below 1% of the last.
#' @param impute_func Function that takes a matrix with missing cells and returns it filled in.
#' @param status Flag: show a progress bar?
#' @return A [`CARP`][CARP-result] object.
#' @references Weylandt, M., Nagorski, J. and Allen, G. I. Dynamic visualization and fast
#'   computation for convex clustering via algorithmic regularization. arXiv:1901.01477.
#' @seealso [get_cluster_labels()], [plot.CARP()], and [convex_clustering()] for exact solutions at
#'   chosen penalties.
#' @examples
#' fit <- CARP(USArrests, X.scale = TRUE)
#' summary(fit)
#' table(get_cluster_labels(fit, k = 4), state.region)
#' plot(fit, k = 4)
#' @export
CARP <- function(X, ...,
                 weights = sparse_rbf_kernel_weights(
                   k = "auto", phi = "auto", dist.method = "euclidean", p = 2
                 ),
                 labels = rownames(X), X.center = TRUE, X.scale = FALSE, back_track = FALSE,
                 exact = FALSE, norm = 2, t = 1.05, npcs = min(4L, NCOL(X), NROW(X)),
                 dendrogram.scale = NULL, impute_func = impute_by_forest,
                 status = (interactive() &&
                   (clustRviz_logger_level() %in% c("MESSAGE", "WARNING", "ERROR")))) {
  started <- Sys.time()
  call <- current_env()
  check_no_dots(...)
  X <- as_carp_data(X)
  rownames(X) <- check_labels(labels, nrow(X))
  settings <- check_path_settings(
    "CARP", X, back_track, exact, norm, t, status, npcs, dendrogram.scale
  )
  problem <- with_log_level(carp_problem(X, weights, X.center, X.scale, impute_func, call))

  log_lines("MESSAGE", "Computing Convex Clustering [CARP] Path")
  solved <- with_log_level(solve_path(problem, settings$solver, call))
  log_path(solved$row)

  log_lines("MESSAGE", "Post-processing")
  rows <- new_side(solved$row, problem$X, settings, quote(CARP(X)))
  fit <- c(
    problem$fields, settings$fields, rows, solved[c("converged", "fit_time")], format_version = 1L
  )
  fit$debug <- if (settings$solver$keep_debug_info) solved$row[c("gamma", "saved_steps", "v_norms")]
  fit$time <- seconds_since(started)
  structure(fit, class = "CARP")
}
