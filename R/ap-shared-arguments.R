#' Arguments that mean the same throughout affinity propagation, unless a function says otherwise
#' @param source List that says where similarities come from: see R/ap-similarity-source.R.
#' @param task List from `similarity_task()` or `affinity_task()`: the input, which makes sources.
#' @param definition List that defines a built-in similarity, as from `distance_definition()`.
#' @param settings List from `affinity_settings()`.
#' @param engine List: the `settings` of `propagate()`.
#' @param fit An `APResult` object.
#' @param p Numeric: the checked preference, or one for each row.
#' @param sel Row numbers of the possible exemplars, or `NULL` for all rows.
#' @param names Character or `NULL`: the names of the rows.
#' @param scratch String: a temporary file to use if need be, which the caller removes.
#' @inheritParams shared_arguments
#' @name ap_arguments
#' @noRd
NULL
