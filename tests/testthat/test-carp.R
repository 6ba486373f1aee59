test_that("separate groups are found by every variant", {
  X <- make_blobs(45, 4)
  for (back_track in c(FALSE, TRUE)) for (exact in c(FALSE, TRUE)) for (norm in 1:2) {
    fit <- suppressWarnings(quiet_carp(X, back_track = back_track, exact = exact, norm = norm))
    expect_whole_tree(as.hclust(fit), 45)
    expect_same_partition(clusters(fit, 3), rep(1:3, 15))
  }
})

test_that("every form of the data and the weights gives the same tree", {
  W <- sparse_weights(arrests, 5, 1)
  dense <- weight_matrix(W)
  tree <- as.hclust(quiet_carp(arrests, weights = W))
  for (weights in list(dense, Matrix::Matrix(dense, sparse = TRUE), function(X) dense)) {
    expect_equal(as.hclust(quiet_carp(as.data.frame(arrests), weights = weights)), tree)
  }
})

test_that("a smaller t takes more steps", {
  expect_gt(length(arrests_carp(t = 1.02)$path$gamma), 2 * length(arrests_carp(t = 1.1)$path$gamma))
})

test_that("labels default to Obs1 and so on, and are made unique", {
  expect_equal(rownames(quiet_carp(unname(arrests))$X)[1:2], c("Obs1", "Obs2"))
  expect_equal(as.hclust(arrests_carp(labels = rep("a", 50)))$labels[1:3], c("a", "a_1", "a_2"))
})

test_that("npcs is the number of principal axes", {
  want <- stats::prcomp(arrests)$rotation[, 1:3]
  expect_equal(abs(arrests_carp(npcs = 3)$rotation_matrix), abs(want))
})

test_that("heights are gamma or its logarithm, over the largest", {
  gamma <- arrests_carp()$path$merge_gamma
  heights <- function(scale) as.hclust(arrests_carp(dendrogram.scale = scale))$height
  expect_equal(heights("original"), gamma / max(gamma))
  expect_equal(heights("log"), log1p(gamma) / log1p(max(gamma)))
})

test_that("bad arguments are refused by name", {
  expect_refusal(arrests_carp(speed = 2), "Unknown argument `speed`")
  expect_refusal(quiet_carp(arrests, 2), "Unknown argument")
  expect_refusal(quiet_carp(arrests[1, , drop = FALSE]), "two rows")
  expect_refusal(quiet_carp(iris), "`Species`")
  bad <- list(
    t = 1, norm = 3, npcs = 1, npcs = 5, labels = 1:3, X.center = NA, X.scale = 1, exact = "yes",
    back_track = NA, status = NA, dendrogram.scale = "sqrt", impute_func = 3
  )
  for (i in seq_along(bad)) {
    expect_refusal(do.call(quiet_carp, c(list(arrests), bad[i])), paste0("`", names(bad)[i], "`"))
  }
})

test_that("t is not dropped in silence under back-tracking", {
  expect_warning(arrests_carp(back_track = TRUE, t = 2), "`t`", class = "clustrust_warning")
})

test_that("two rows, one column and equal rows give whole trees", {
  expect_whole_tree(as.hclust(quiet_carp(arrests[1:2, ])), 2)
  expect_same_partition(clusters(quiet_carp(c(1, 2, 3, 11, 12, 13)), 2), rep(1:2, each = 3))
  expect_whole_tree(as.hclust(quiet_carp(matrix(1, 8, 2))), 8)
})

test_that("uniform weights give a whole tree", {
  for (back_track in c(FALSE, TRUE)) {
    fit <- quiet_carp(presidential_speech, weights = matrix(1, 44, 44), back_track = back_track)
    expect_whole_tree(as.hclust(fit), 44)
  }
})

test_that("a far outlier fuses last", {
  fit <- quiet_carp(rbind(make_blobs(40, 2, 1), 1e4))
  expect_same_partition(clusters(fit, 2), rep(1:2, c(40, 1)))
})

test_that("the result of thousands of rows stays small", {
  fit <- quiet_carp(as.data.frame(make_blobs(2600, 3, 1)))
  expect_whole_tree(as.hclust(fit), 2600)
  expect_lt(length(serialize(fit, NULL)), 8 * 2600^2 / 2)
})

test_that("reaching max_iter warns and keeps the path so far", {
  local_carp_options(max_iter = 340)
  expect_warning(fit <- arrests_carp(), "max_iter", class = "clustrust_warning_convergence")
  expect_false(fit$converged)
  expect_length(unique(clusters(fit, 48)), 48)
})

test_that("debugging information is kept only when asked for", {
  expect_null(arrests_carp()$debug)
  local_carp_options(keep_debug_info = TRUE)
  fit <- arrests_carp()
  expect_equal(dim(fit$debug$v_norms), c(nrow(fit$D), length(fit$debug$saved_steps)))
})
