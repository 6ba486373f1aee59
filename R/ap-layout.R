# The slots that the methods read, for `check_fields()`. apcluster's saved results fit them too.

ap_shared_layout <- expression(
  l = of_counts(),
  sel = of_counts(NA, 1, l),
  sim = function(x) is_kept_similarity(x, l),
  call = is.character,
  clusters = rlang::is_bare_list
)

flat_layout <- expression(
  idx = of_counts(l, 1, l, missing = TRUE),
  clusters = are_disjoint_rows(clusters, l),
  exemplars = of_counts(length(clusters), 1, l),
  rowNames = function(x) is.character(x) && length(x) %in% c(0, l)
)

run_layout <- expression(
  sweeps = of_counts(),
  it = of_counts(),
  p = of_type(is.numeric, NA, function(x) length(x) > 0),
  netsim = of_type(is_numeric_like),
  dpsim = of_type(is_numeric_like),
  expref = of_type(is_numeric_like),
  netsimAll = of_type(is.numeric, NA),
  dpsimAll = of_type(is.numeric, length(netsimAll)),
  exprefAll = of_type(is.numeric, length(netsimAll)),
  idxAll = is.matrix,
  converged = of_type(is.logical),
  centers = function(x) is_number_matrix(x) && nrow(x) %in% c(0, length(exemplars)),
  recipe = expression(
    key = optional(rlang::is_string),
    definition = optional(definition_layout),
    similarity = optional(is.function),
    arguments = if (!is.null(similarity)) rlang::is_bare_list,
    as_frame = if (!is.null(similarity)) of_flags(),
    complete = optional(function(x) isTRUE(x) && !is.null(definition)),
    leaves = optional(function(x) is_number_matrix(x) && ncol(x) == ncol(centers)),
    exemplar_of_leaf = if (!is.null(leaves)) of_counts(nrow(leaves), 1, l),
    refit = optional(expression(
      x_name = optional(function(x) is.symbol(x) || is.call(x)),
      given = function(x) is.list(x) && all(rlang::names2(x) %in% estimator_arguments())
    ))
  )
)

definition_layout <- expression(
  features = of_choices(c("raw", "unit", "divided", "pearson", "kendall", "spearman")),
  metric = of_choices(c(estimator_metrics, dist_methods, "signed_canberra", "discrepancy")),
  transform = of_choices(c("negated", "exponential", "linear", "correlation", "shifted")),
  divisors = if (features == "divided") of_type(is.numeric, ncol(centers), function(x) all(x > 0)),
  minkowski_power = if (metric == "minkowski") is_positive else optional(is_positive),
  r = if (transform %in% c("negated", "exponential", "correlation")) is_positive,
  w = if (transform %in% c("exponential", "linear")) is_positive,
  signed = if (transform == "correlation") of_flags(),
  offset = if (transform == "shifted") is_number
)

# All levels together are quadratic in size, so only the leaves are checked here.
levels_layout <- expression(
  maxNoClusters = of_counts(1, min(1, l), l),
  clusters = length(clusters) == maxNoClusters,
  clusters = l == 0 || is_level(clusters[[maxNoClusters]], maxNoClusters, l),
  exemplars = rlang::is_bare_list,
  height = of_type(is.numeric, max(0, maxNoClusters - 1)),
  labels = function(x) is.character(x) && length(x) %in% c(0, maxNoClusters)
)

#' @param x An `ExClust` or `AggExResult` object.
#' @noRd
ap_layout <- function(x) {
  c(ap_shared_layout, switch(class(x)[[1]],
    ExClust = flat_layout,
    APResult = c(flat_layout, run_layout),
    AggExResult = levels_layout
  ))
}

#' The clusters of one level of a tree, checked
#' @param tree An `AggExResult` object.
#' @param k Whole number that the tree passes through.
#' @param call Environment: the frame to blame.
#' @noRd
level_clusters <- function(tree, k, call = caller_env()) {
  layout <- expression(clusters = function(x) k <= length(x) && is_level(x[[k]], k, l))
  check_fields(tree, given_that(layout, k = k, l = tree@l), call)
  tree@clusters[[k]]
}

#' Their exemplars. The arguments are those of `level_clusters()`.
#' @noRd
level_exemplars <- function(tree, k, call = caller_env()) {
  layout <- expression(exemplars = function(x) k <= length(x) && of_counts(k, 1, l)(x[[k]]))
  check_fields(tree, given_that(layout, k = k, l = tree@l), call)
  tree@exemplars[[k]]
}

#' @param members Any object, which must list the rows of each cluster.
#' @param k,n Numbers of clusters and of rows.
#' @noRd
is_level <- function(members, k, n) {
  rlang::is_bare_list(members, k) && sum(lengths(members)) == n && are_disjoint_rows(members, n)
}

#' @param members List with an element for each cluster.
#' @param n Number of rows.
#' @noRd
are_disjoint_rows <- function(members, n) {
  rows <- unlist(members, recursive = FALSE, use.names = FALSE) %||% integer()
  all(lengths(members) > 0) && of_counts(NA, 1, n)(rows) && max(0, tabulate(rows, n)) <= 1
}

#' @param x Any object. An empty matrix, `matrix()` or `NULL` stands for none.
#' @param n Number of rows.
#' @noRd
is_kept_similarity <- function(x, n) {
  is.null(x) || identical(x, matrix()) || (is_number_matrix(x) && nrow(x) %in% c(0, n))
}
