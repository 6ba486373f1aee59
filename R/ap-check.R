# A method checks only the slots that it reads, so a script can change the others as it likes.
# The results that apcluster saved pass these checks too.

# The slots that `clusters()` and the tidiers read between them.
described_slots <- c("clusters", "exemplars", "it", "p", "netsim", "converged", "height")

#' Refuses a result if one of these slots, or its number of rows or leaves, is damaged
#' @param x An `ExClust` or `AggExResult` object.
#' @param slots Character. Those that the class of `x` lacks are passed over.
#' @inheritParams shared_arguments
#' @noRd
check_slots <- function(x, slots, call = caller_env()) {
  is_valid <- if (class(x)[[1]] == "AggExResult") is_tree_slot else is_partition_slot
  for (name in intersect(c("l", "maxNoClusters", slots), names(attributes(x)))) {
    if (name == "recipe") {
      check_recipe(x, call)
    } else if (!isTRUE(is_valid(methods::slot(x, name), name, x))) {
      stop_damaged(x, name, call)
    }
  }
}

#' Whether a slot of a flat clustering is sound. A slot without a case here always is.
#' @param value Any object: what the slot holds.
#' @param slot String: its name.
#' @param result The object that has it.
#' @noRd
is_partition_slot <- function(value, slot, result) {
  n <- result@l
  k <- length(result@clusters)
  switch(slot,
    l = ,
    sweeps = ,
    it = is_count(value),
    sel = are_indices(value, n),
    call = is.character(value),
    idx = length(value) == n && are_indices(value, n, missing = TRUE),
    clusters = rlang::is_bare_list(value) && are_disjoint_rows(value, n),
    exemplars = length(value) == k && are_indices(value, n),
    p = is.numeric(value) && has_size(value, NA) && length(value) > 0,
    netsim = is_numeric_like(value) && has_size(value, 1),
    netsimAll = ,
    dpsimAll = ,
    exprefAll = is.numeric(value) && has_size(value, length(result@netsimAll)),
    idxAll = is.matrix(value),
    converged = is.logical(value) && has_size(value, 1),
    centers = is_number_matrix(value) && nrow(value) %in% c(0, k),
    TRUE
  )
}

#' Whether a slot of a tree is sound
#' @inheritParams is_partition_slot
#' @noRd
is_tree_slot <- function(value, slot, result) {
  n <- result@l
  leaves <- result@maxNoClusters
  switch(slot,
    maxNoClusters = is_count(value, min(1, n), n),
    # All levels together are quadratic in size, so only the leaves are checked here.
    clusters = rlang::is_bare_list(value, leaves) &&
      (n == 0 || is_level(value[[leaves]], leaves, n)),
    exemplars = TRUE,
    height = is.numeric(value) && has_size(value, max(0, leaves - 1)),
    labels = is.character(value) && length(value) %in% c(0, leaves),
    is_partition_slot(value, slot, result)
  )
}

#' Refuses a result if its record of how to compute its similarities again is damaged
#' @param x An `APResult` object.
#' @inheritParams shared_arguments
#' @noRd
check_recipe <- function(x, call) {
  field <- function(name, ...) check_field(x, c("recipe", name), ..., call = call)
  field("key", rlang::is_string, optional = TRUE)
  has_definition <- !is.null(field("definition", is.list, optional = TRUE))
  if (has_definition) {
    check_definition(x, call)
  }
  if (!is.null(field("similarity", is.function, optional = TRUE))) {
    field("arguments", rlang::is_bare_list)
    field("as_frame", rlang::is_bool)
  }
  field("complete", function(complete) isTRUE(complete) && has_definition, optional = TRUE)
  leaves <- field("leaves", is_number_matrix, optional = TRUE)
  if (!is.null(leaves)) {
    field("exemplar_of_leaf", are_indices, x@l, size = nrow(leaves))
  }
  if (!is.null(field("refit", is.list, optional = TRUE))) {
    field(c("refit", "x_name"), function(name) is.symbol(name) || is.call(name), optional = TRUE)
    field(c("refit", "given"), function(given) {
      is.list(given) && all(rlang::names2(given) %in% affinity_arguments())
    })
  }
}

#' Refuses a result if the definition of its built-in similarity is damaged
#' @inheritParams check_recipe
#' @noRd
check_definition <- function(x, call) {
  field <- function(name, ...) check_field(x, c("recipe", "definition", name), ..., call = call)
  choice <- function(name, ...) field(name, rlang::is_string, c(...))
  features <- choice("features", "raw", "unit", "divided", "pearson", "kendall", "spearman")
  metric <- choice("metric", affinity_metrics, dist_methods, "signed_canberra", "discrepancy")
  transform <- choice("transform", "negated", "exponential", "linear", "correlation", "shifted")
  if (features == "divided") field("divisors", function(x) is.numeric(x) && all(x > 0), size = NA)
  field("minkowski_power", is_positive, optional = metric != "minkowski")
  if (transform %in% c("negated", "exponential", "correlation")) field("r", is_positive)
  if (transform %in% c("exponential", "linear")) field("w", is_positive)
  if (transform == "correlation") field("signed", rlang::is_bool)
  if (transform == "shifted") field("offset", is_number)
}

#' The clusters of one level of a tree, checked
#' @param tree An `AggExResult` object.
#' @param k Whole number that the tree passes through.
#' @inheritParams shared_arguments
#' @noRd
level_clusters <- function(tree, k, call = caller_env()) {
  is_valid <- function(x) rlang::is_bare_list(x) && k <= length(x) && is_level(x[[k]], k, tree@l)
  check_field(tree, "clusters", is_valid, call = call)[[k]]
}

#' The exemplars of one level of a tree, checked
#' @inheritParams level_clusters
#' @noRd
level_exemplars <- function(tree, k, call = caller_env()) {
  is_valid <- function(x) {
    rlang::is_bare_list(x) && k <= length(x) && length(x[[k]]) == k && are_indices(x[[k]], tree@l)
  }
  check_field(tree, "exemplars", is_valid, call = call)[[k]]
}

#' Whether `members` divides `n` rows among `k` clusters
#' @param members Any object, which must list the rows of each cluster.
#' @param k,n Numbers of clusters and of rows.
#' @noRd
is_level <- function(members, k, n) {
  rlang::is_bare_list(members, k) && sum(lengths(members)) == n && are_disjoint_rows(members, n)
}

#' Whether every cluster has rows, and no row is in two
#' @param members List with an element for each cluster.
#' @param n Number of rows.
#' @noRd
are_disjoint_rows <- function(members, n) {
  rows <- unlist(members, recursive = FALSE, use.names = FALSE) %||% integer()
  all(lengths(members) > 0) && are_indices(rows, n) && max(0, tabulate(rows, n)) <= 1
}
