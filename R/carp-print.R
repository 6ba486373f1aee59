# The printed forms of paths and grids. Scripts match clustRviz's lines, so these are the same.

#' The printed lines of a path
#' @param fit A `CARP` or `CBASS` object.
#' @param path List from `fit_path()` or `side_path()`.
#' @noRd
describe_path <- function(fit, path) {
  unfinished <- cut_short_hint(path) %||% (if (is_biclustering(fit)) cut_short_hint(path$across))
  if (is.null(unfinished) && isFALSE(fit[["converged"]])) {
    unfinished <- "Some steps reached `max_inner_iter`."
  }
  c(
    paste(if (is_biclustering(fit)) "CBASS" else "CARP", "Fit Summary"), "====================", "",
    algorithm_line(fit),
    if (!is.null(unfinished)) field_line("Unfinished:", unfinished),
    describe_problem(fit)
  )
}

#' The printed lines of a grid
#' @inheritParams check_grid
#' @noRd
describe_grid <- function(fit, call = caller_env()) {
  check_own_fit(fit, call)
  check_field(fit, "lambda_grid", are_numbers, size = NA, call = call)
  gap <- max(by_lambda(fit, "duality_gap") / pmax(by_lambda(fit, "loss"), .Machine$double.xmin), 0)
  unfinished <- sum(usable_field(fit, "converged", is.logical) %in% FALSE)
  c(
    "Convex Clustering Fit Summary", "=============================", "",
    field_line("Algorithm:", paste0("ADMM [L", shown_field(fit, "norm"), "]")),
    field_line("Grid:", paste(length(fit$lambda_grid), "values of lambda.")),
    field_line("Largest Duality Gap:", paste(format(gap, digits = 2), "of the loss")),
    if (unfinished > 0) field_line("Unfinished:", count_of(unfinished, "lambda")),
    describe_problem(fit)
  )
}

#' The printed line that names the solver
#' @param fit A `CARP` or `CBASS` object.
#' @noRd
algorithm_line <- function(fit) {
  back_track <- isTRUE(fit[["back_track"]])
  features <- c(
    if (isTRUE(fit[["exact"]])) "Exact Solver", if (back_track) "Back-Tracking Fusion Search"
  )
  algorithm <- c(
    shown_field(fit, "alg.type"),
    if (!back_track) paste0("(t = ", format(shown_field(fit, "t"), digits = 15), ")"),
    if (length(features) > 0) paste0("[", paste(features, collapse = " + "), "]"),
    if (shown_field(fit, "norm") %in% 1) "[L1]"
  )
  field_line("Algorithm:", paste(algorithm, collapse = " "))
}

#' The printed lines of the times, the data and the weights
#' @param fit A path or a grid.
#' @noRd
describe_problem <- function(fit) {
  seconds <- function(name) as.numeric(usable_field(fit, name, is_seconds) %||% NA, units = "secs")
  times <- sprintf("%.3f secs", c(seconds("fit_time"), seconds("time")))
  c(
    field_line(c("Fit Time:", "Total Time:"), times), "",
    if (is_biclustering(fit)) biclustering_lines(fit) else clustering_lines(fit)
  )
}

#' The printed lines of the data and the weights of a clustering
#' @param fit A `CARP` or `ConvexClustering` object.
#' @noRd
clustering_lines <- function(fit) {
  c(
    field_line("Number of Observations:", fit$n),
    field_line("Number of Variables:   ", fit$p), "",
    "Pre-processing options:",
    field_line(" - Columnwise centering:", shown_field(fit, "X.center")),
    field_line(" - Columnwise scaling:  ", shown_field(fit, "X.scale")), "",
    "Weights:", weight_lines(fit)
  )
}

#' The printed lines of the data and the weights of a biclustering
#' @param fit A `CBASS` or `ConvexBiClustering` object.
#' @noRd
biclustering_lines <- function(fit) {
  weights <- function(side) {
    if (inherits(fit, "CBASS")) {
      return(weight_lines(stored_fusions(fit, side)))
    }
    weight_lines(fit, paste0(side, "_weight_type"))
  }
  c(
    field_line("Number of Rows:", fit$n),
    field_line("Number of Columns:", fit$p), "",
    "Pre-processing options:",
    field_line(" - Global centering:", shown_field(fit, "X.center.global")), "",
    "Row Weights:", weights("row"),
    "Column Weights:", weights("col")
  )
}

#' The printed lines that say how weights were made
#' @param record List: a fit, or one side of it.
#' @param name String: its field with the type of the weights.
#' @noRd
weight_lines <- function(record, name = "weight_type") {
  type <- usable_field(record, name, is_weight_type)
  if (!is.null(type)) utils::capture.output(print(type))
}

#' A printed line of a name and a value, which ends in a space as clustRviz's do
#' @param name,value Scalars.
#' @noRd
field_line <- function(name, value) {
  paste(name, value, "")
}
