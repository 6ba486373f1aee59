# A rule for each slot, for `check_fields()`. A method checks only the slots that it reads, so a
# script can change the others as it likes. apcluster's saved results meet the rules too.

ap_shared_layout <- expression(
  l = of_counts(),
  sel = of_counts(NA, 1, l),
  call = is.character
)

flat_layout <- expression(
  idx = of_counts(l, 1, l, missing = TRUE),
  clusters = function(x) rlang::is_bare_list(x) && are_disjoint_rows(x, l),
  exemplars = of_counts(count, 1, l)
)

run_layout <- expression(
  sweeps = of_counts(),
  it = of_counts(),
  p = of_type(is.numeric, NA, function(x) length(x) > 0),
  netsim = of_type(is_numeric_like),
  netsimAll = of_type(is.numeric, NA),
  dpsimAll = of_type(is.numeric, length(netsimAll)),
  exprefAll = of_type(is.numeric, length(netsimAll)),
  idxAll = is.matrix,
  converged = of_type(is.logical),
  centers = function(x) is_number_matrix(x) && nrow(x) %in% c(0, count),
  recipe = expression(
    key = optional(rlang::is_string),
    definition = optional(definition_layout),
    similarity = optional(is.function),
    arguments = if (!is.null(similarity)) rlang::is_bare_list,
    as_frame = if (!is.null(similarity)) of_flags(),
    complete = optional(function(x) isTRUE(x) && !is.null(definition)),
    leaves = optional(is_number_matrix),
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
  divisors = if (features == "divided") of_type(is.numeric, NA, function(x) all(x > 0)),
  minkowski_power = if (metric == "minkowski") is_positive else optional(is_positive),
  r = if (transform %in% c("negated", "exponential", "correlation")) is_positive,
  w = if (transform %in% c("exponential", "linear")) is_positive,
  signed = if (transform == "correlation") of_flags(),
  offset = if (transform == "shifted") is_number
)

# All levels together are quadratic in size, so only the leaves are checked here.
levels_layout <- expression(
  maxNoClusters = of_counts(1, min(1, l), l),
  clusters = function(x) rlang::is_bare_list(x, maxNoClusters),
  clusters = l == 0 || is_level(clusters[[maxNoClusters]], maxNoClusters, l),
  height = of_type(is.numeric, max(0, maxNoClusters - 1)),
  labels = function(x) is.character(x) && length(x) %in% c(0, maxNoClusters)
)

# What `clusters()` and the tidiers read between them.
described_slots <- c("clusters", "exemplars", "it", "p", "netsim", "converged", "height")

#' Refuses a result if one of these slots, or its number of rows or leaves, breaks its rule
#' @param x An `ExClust` or `AggExResult` object.
#' @param slots Character. Those that `x` has no rule for are passed over.
#' @inheritParams shared_arguments
#' @noRd
check_slots <- function(x, slots, call = caller_env()) {
  layout <- c(ap_shared_layout, switch(class(x)[[1]],
    ExClust = flat_layout,
    APResult = c(flat_layout, run_layout),
    levels_layout
  ))
  layout <- layout[names(layout) %in% c("l", "maxNoClusters", slots)]
  check_fields(x, given_that(layout, count = length(x@clusters)), call)
}

#' The clusters of one level of a tree, checked
#' @param tree An `AggExResult` object.
#' @param k Whole number that the tree passes through.
#' @inheritParams shared_arguments
#' @noRd
level_clusters <- function(tree, k, call = caller_env()) {
  layout <- expression(clusters = function(x) has_level(x, k) && is_level(x[[k]], k, l))
  check_fields(tree, given_that(layout, k = k, l = tree@l), call)
  tree@clusters[[k]]
}

#' Their exemplars. The arguments are those of `level_clusters()`.
#' @noRd
level_exemplars <- function(tree, k, call = caller_env()) {
  layout <- expression(exemplars = function(x) has_level(x, k) && of_counts(k, 1, l)(x[[k]]))
  check_fields(tree, given_that(layout, k = k, l = tree@l), call)
  tree@exemplars[[k]]
}

#' Whether a slot of a tree lists at least `k` levels
#' @param levels Any object.
#' @param k Whole number.
#' @noRd
has_level <- function(levels, k) {
  rlang::is_bare_list(levels) && k <= length(levels)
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
