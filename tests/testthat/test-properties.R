# What the maths promises of every method, on data without ties.

shapes <- list(
  blobs = make_blobs(45, 4, seed = 11),
  wide = make_blobs(24, 14, groups = 4, seed = 12),
  uniform = withr::with_seed(13, matrix(runif(36 * 3, max = 6), 36))
)

# Each method is a function of the data and of its unit, which the settings follow. The ring of
# `sparse_weights()` and a random start would depend on the order of the rows, so none is used.
spanning <- function(X) sparse_weights(X, 5, 1, connection_type = "MST")
kernel <- function(unit) sparse_rbf_kernel_weights(phi = 0.005 / unit^2)
outermost <- function(X, n) sort(order(-rowSums(scale(X)^2))[seq_len(n)])
penalties <- 4^(0:4)

fitters <- list(
  find_clusters = function(X, unit) find_clusters(X, n_clusters = 3),
  convex_clusterpath = function(X, unit) convex_clusterpath(X, spanning(X)),
  targets = function(X, unit) convex_clustering(X, spanning(X), 1, 10),
  lambda_grid = function(X, unit) {
    quiet_grid(X, lambda_grid = unit * penalties / 16, weights = kernel(unit))
  },
  CARP = function(X, unit) {
    local_carp_options(epsilon = 1e-6 * unit)
    quiet_carp(X, weights = kernel(unit))
  },
  CBASS = function(X, unit) {
    local_carp_options(epsilon = 1e-6 * unit)
    quiet_cbass(X, row_weights = kernel(unit), col_weights = kernel(unit), t = 1.05)
  },
  convex_biclustering = function(X, unit) {
    quiet_bigrid(
      X,
      lambda_grid = unit * penalties, row_weights = kernel(unit), col_weights = kernel(unit)
    )
  },
  apcluster = function(X, unit) apcluster(negDistMat(r = 2), X, q = 0.1, nonoise = TRUE),
  apclusterL = function(X, unit) {
    sel <- outermost(X, nrow(X) / 3)
    apclusterL(negDistMat(X, sel = sel, r = 2), sel = sel, q = 0.1, nonoise = TRUE)
  },
  affinity_propagation = function(X, unit) affinity_propagation(X, quantile = 0.1, seed = 1),
  aggExCluster = function(X, unit) aggExCluster(negDistMat(r = 2), X),
  kmedians = function(X, unit) {
    kmedians(X, 4, init = X[outermost(X, 4), ], tol = 0, distance_level = "manhattan")
  }
)
trees <- c("find_clusters", "convex_clusterpath", "targets", "CARP", "CBASS", "aggExCluster")
biclusterings <- c("CBASS", "convex_biclustering")
plain_fits <- lapply(fitters, function(fitter) lapply(shapes, fitter, unit = 1))

# The labels of a fit, with a column for each of its coarser clusterings.
label_table <- function(fit, ...) {
  if (inherits(fit, c("ExClust", "kmedians", "found_clusters"))) {
    cbind(clusters(fit))
  } else if (inherits(fit, c("ConvexClustering", "ConvexBiClustering"))) {
    sapply(fit$lambda_grid[-1], function(lambda) clusters(fit, lambda = lambda, ...))
  } else {
    counts <- intersect(1:10, tidy(fit, ...)$n_clusters)
    sapply(counts, function(count) clusters(fit, count, ...))
  }
}

plain_labels <- lapply(plain_fits, lapply, label_table)

expect_same_labels <- function(actual, expected, shape) {
  renumber <- function(labels) apply(unname(labels), 2, function(x) match(x, unique(x)))
  # One cluster, or one for each row, would agree whatever the method did.
  expect_true(any(apply(expected, 2, max) %in% 2:(nrow(expected) - 1)), info = shape)
  expect_identical(renumber(actual), renumber(expected), info = shape)
}

never_rises <- function(values) all(diff(values) <= 1e-12 * values[-1])

# Fits each data set again, with its rows in the order `order_of(n)`, changed, and in another unit.
expect_invariant <- function(method, change = identity, unit = 1, order_of = seq_len) {
  for (shape in names(shapes)) {
    rows <- order_of(nrow(shapes[[shape]]))
    fit <- fitters[[method]](unit * change(shapes[[shape]][rows, ]), unit)
    expected <- plain_labels[[method]][[shape]][rows, , drop = FALSE]
    expect_same_labels(label_table(fit), expected, shape)
  }
}

for (method in names(fitters)) {
  test_that(paste(method, "ignores the order of the rows"), {
    expect_invariant(method, order_of = function(n) withr::with_seed(1, sample(n)))
  })

  test_that(paste(method, "ignores the order of the columns"), {
    expect_invariant(method, function(X) X[, rev(seq_len(ncol(X)))])
  })

  test_that(paste(method, "ignores a shift"), {
    # Biclustering compares columns, so they must all move together.
    expect_invariant(method, function(X) X + 1e4 * if (method %in% biclusterings) 1 else col(X))
  })

  test_that(paste(method, "ignores the unit"), {
    expect_invariant(method, unit = 1e-5)
    expect_invariant(method, unit = 3e4)
  })
}

for (method in trees) {
  test_that(paste(method, "gives a valid tree, whose cuts are its labels"), {
    for (shape in names(shapes)) {
      fit <- plain_fits[[method]][[shape]]
      tree <- as.hclust(fit)
      expect_whole_tree(tree, nrow(shapes[[shape]]))
      expect_true(all(tree$merge < row(tree$merge)), info = shape)
      labels <- plain_labels[[method]][[shape]]
      expect_same_labels(cbind(stats::cutree(tree, apply(labels, 2, max))), labels, shape)
    }
  })
}

test_that("CBASS gives a valid tree of the columns", {
  for (shape in names(shapes)) {
    expect_whole_tree(as.hclust(plain_fits$CBASS[[shape]], type = "col"), ncol(shapes[[shape]]))
  }
})

test_that("every row is with its most similar exemplar", {
  for (method in c("apcluster", "apclusterL", "affinity_propagation")) {
    for (shape in names(shapes)) {
      fit <- plain_fits[[method]][[shape]]
      nearest <- max.col(-as.matrix(dist(shapes[[shape]]))[, fit@exemplars], "first")
      expect_identical(unname(clusters(fit)), nearest, info = paste(method, shape))
    }
  }
})

test_that("the loss of convex clustering never rises between fusions", {
  for (shape in names(shapes)) {
    X <- shapes[[shape]]
    fit <- convex_clusterpath(X, spanning(X), 1.1^(-30:60), save_losses = TRUE)
    unfused <- fit$losses[diff(c(nrow(X), fit$info$clusters)) == 0]
    expect_gt(sum(lengths(unfused) - 1), 100)
    expect_true(all(vapply(unfused, never_rises, TRUE)), info = shape)
  }
})

test_that("the least loss never falls as lambda grows", {
  for (fit in c(plain_fits$lambda_grid, plain_fits$convex_biclustering)) {
    bound <- fit$loss - fit$duality_gap
    expect_true(all(fit$loss[-1] >= (1 - 1e-12) * head(bound, -1)))
  }
})

test_that("the Manhattan total of k-medians never rises with more iterations", {
  for (columns in c(2, 5, 12)) {
    X <- make_blobs(400, columns, seed = columns)
    totals <- vapply(1:12, function(max_iter) {
      suppressWarnings(
        kmedians(X, 7, init = "first_k", max_iter = max_iter, distance_level = "manhattan"),
        classes = "clustrust_warning_convergence"
      )$total_distance
    }, 1)
    expect_true(never_rises(totals), info = paste(columns, "columns"))
    expect_lt(totals[12], totals[1])
  }
})

# Each input is above the size at which its solver starts to share the work: 60,000 edge ends times
# columns for majorization, 600,000 edges times columns for ADMM, 512 rows for affinity propagation
# and 4,096 for k-medians.
tall <- make_blobs(9000, 3, seed = 21)
long <- make_blobs(900, 16, seed = 22)
broad <- make_blobs(120, 96, seed = 23)
all_pairs <- function(X) 1 - diag(nrow(X))
threaded_calls <- alist(
  find_clusters = find_clusters(tall),
  adaptive_weights = list(adaptive_weights(tall), adaptive_weights(long, approximate = TRUE)),
  sparse_weights = list(spanning(tall), spanning(long)),
  convex_clusterpath = convex_clusterpath(long, spanning(long), 4^(0:7)),
  targets = convex_clustering(long, spanning(long), 3, lambda_init = 10, factor = 1),
  lambda_grid = quiet_grid(broad, lambda_grid = 0.3, weights = all_pairs(broad)),
  CARP = quiet_carp(broad, weights = all_pairs(broad), t = 1.5),
  CBASS = quiet_cbass(broad, row_weights = all_pairs(broad), t = 1.5),
  convex_biclustering = quiet_bigrid(broad, lambda_grid = 100, row_weights = all_pairs(broad)),
  apcluster = apcluster(negDistMat(r = 2), long, includeSim = FALSE, details = TRUE, seed = 1),
  apclusterL = apclusterL(negDistMat(r = 2), long, frac = 0.2, sweeps = 2, seed = 1),
  affinity_propagation = affinity_propagation(long, seed = 1),
  aggExCluster = aggExCluster(negDistMat(r = 2), long[1:400, ]),
  kmedians = kmedians(tall, 5, distance_level = "manhattan", nstart = 2, seed = 1)
)

# Everything in a result but its times.
lasting_parts <- function(fit) {
  parts <- if (isS4(fit)) attributes(fit) else unclass(fit)
  parts[c("elapsed_time", "fit_time", "time")] <- NULL
  parts
}

for (method in names(threaded_calls)) {
  test_that(paste(method, "gives the same bits on 1, 2 and 5 threads"), {
    on_threads <- function(threads) {
      withr::local_options(clustrust.threads = threads)
      lasting_parts(eval(threaded_calls[[method]]))
    }
    alone <- on_threads(1)
    expect_identical(on_threads(2), alone)
    expect_identical(on_threads(5), alone)
  })
}
