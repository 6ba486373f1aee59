test_that("labels are those of apcluster", {
  fit <- saved_result("fit")
  expect_identical(labels(fit), peer_record()$labels$names)
  expect_identical(labels(fit, "enum"), peer_record()$labels$enum)
  expect_identical(labels(fit, "exemplars"), unname(fit@idx))
})

test_that("clusters() and labels() use the rows' names, also at a level of a tree", {
  rows <- rownames(arrests)[1:16]
  tree <- saved_result("tree")
  expect_named(clusters(saved_result("fit")), rows)
  expect_named(clusters(tree, 3), rows)
  expect_identical(labels(tree[[3]]), rows[tree[[3]]@idx])
})

test_that("with no exemplar, labels are missing", {
  expect_identical(unname(clusters(saved_result("empty"))), rep(NA_integer_, 16))
  expect_identical(labels(saved_result("empty")), rep(NA_character_, 16))
})

test_that("labels that cannot be given are refused", {
  expect_refusal(labels(saved_result("unnamed")), "no names")
  expect_refusal(labels(saved_result("fit"), "colour"), "`type` must be one of")
  expect_refusal(clusters(saved_result("tree")), "`n_clusters`")
  expect_refusal(clusters(saved_result("fit"), n_clusters = 2), "`n_clusters` must be 4")
})

test_that("damaged row names are passed over, and the type can be a factor", {
  fit <- apcluster(negDistMat(r = 2), arrests, seed = 1)
  for (names in list(1:50, letters, list("a"), matrix("a", 2, 2))) {
    damaged <- fit
    attr(damaged, "rowNames") <- names
    expect_identical(labels(damaged), labels(fit))
  }
  expect_identical(labels(fit, factor("enum")), labels(fit, "enum"))
})
