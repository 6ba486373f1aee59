arrests <- scale(USArrests)
moons <- as.matrix(two_half_moons[, 1:2])

make_blobs <- function(n, p, groups = 3, seed = 1) {
  withr::local_seed(seed)
  centres <- matrix(rnorm(groups * p, sd = 5), groups)
  centres[rep_len(seq_len(groups), n), , drop = FALSE] + rnorm(n * p)
}

arrests_path <- function(...) convex_clusterpath(arrests, sparse_weights(arrests, 5, 1), ...)

weight_matrix <- function(W) {
  n <- max(W$keys)
  replace(matrix(0, n, n), W$keys, W$values)
}

centroids_at <- function(fit, step) {
  fit$coordinates[(step - 1) * fit$n + seq_len(fit$n), , drop = FALSE]
}

# Round groups of these sizes, far enough apart that no setting could confuse them.
plain_groups <- function(sizes = c(120, 80, 50), p = 2, seed = 1) {
  withr::local_seed(seed)
  truth <- rep(seq_along(sizes), sizes)
  centres <- 20 * cbind(truth %% 2, truth %/% 2, matrix(0, length(truth), p - 2))
  list(x = centres + rnorm(length(centres)), truth = truth)
}

quiet_find <- function(...) suppressMessages(find_clusters(...))

# What the native code is given for a table.
encoded <- function(x, distance = "euclidean", standardize = NULL, transform = NULL, by = NULL) {
  choices <- check_table_choices(distance, standardize, transform, by, NULL)
  suppressMessages(read_input(x, choices, NULL, NULL))$rows$x
}

# Three groups in a data frame, in random order. `more(truth, x)` gives further columns.
groups_with <- function(more = function(truth, x) NULL, n = 300, seed = 1) {
  withr::local_seed(seed)
  truth <- sample(3, n, TRUE)
  x <- data.frame(a = 10 * (truth == 2) + rnorm(n), b = 10 * (truth == 3) + rnorm(n))
  added <- more(truth, x)
  x[names(added)] <- added
  list(x = x, truth = truth)
}

# The row of `summary()$decisions` for one column.
decision_for <- function(fit, name) {
  table <- summary(fit)$decisions
  as.list(table[table$column == name, ])
}
