skip_if_not_installed("mlr3cluster")
keys <- paste0("clust.", learner_methods)
getExportedValue("lgr", "get_logger")("mlr3")$set_threshold("warn")

test_that("the learners are registered in either order of loading, and leave with the package", {
  skip_if_not_installed("callr")
  for (order in list(c("mlr3", "clustrust"), c("clustrust", "mlr3"))) {
    found <- callr::r(args = list(order, keys), function(order, keys) {
      lapply(order, loadNamespace)
      ids <- vapply(keys, function(key) mlr3::lrn(key)$id, "", USE.NAMES = FALSE)
      unloadNamespace("clustrust")
      list(ids, intersect(keys, mlr3::mlr_learners$keys()))
    })
    expect_identical(found, list(keys, character()))
  }
})

test_that("the learners pass mlr3's own checks", {
  checks <- new.env(parent = asNamespace("mlr3"))
  for (file in dir(system.file("testthat", package = "mlr3"), "^helper", full.names = TRUE)) {
    sys.source(file, checks)
  }
  # mlr3 has no tasks for learners that cluster, so its generic ones are made from a table here.
  checks$generate_tasks <- function(learner, N) {
    task <- mlr3cluster::as_task_clust(checks$generate_data(learner, N), id = "proto")
    checks$generate_generic_tasks(learner, task)
  }
  # Nor has it a learner to fall back on, and its usual measure takes only numbers.
  checks$default_fallback <- function(learner) {
    fallback <- mlr3::lrn("clust.featureless", predict_type = learner$predict_type)
    fallback$feature_types <- learner$feature_types
    fallback
  }
  measures <- list(clust = "time_train")
  rlang::local_bindings(default_measures = measures, .env = mlr3::mlr_reflections)
  withr::local_seed(1)
  for (key in keys) {
    learner <- mlr3::lrn(key)
    checks$expect_learner(learner, mlr3::tsk("usarrests"))
    outcome <- suppressMessages(checks$run_autotest(learner))
    expect_true(isTRUE(outcome), info = if (is.list(outcome)) outcome$error)
    arguments <- names(formals(learner$method))
    expect_identical(setdiff(learner$param_set$ids(), arguments), character())
  }
})

test_that("they give their functions' labels, and run in a benchmark beside k-means", {
  set <- plain_groups()
  task <- mlr3cluster::as_task_clust(as.data.frame(set$x), id = "groups")
  learners <- lapply(keys, mlr3::lrn, n_clusters = 3, seed = 1)
  for (learner in learners) {
    expect_same_partition(learner$train(task)$assignments, set$truth)
    expect_identical(learner$predict(task)$partition, learner$assignments)
  }
  withr::local_seed(1)
  learners <- c(learners, mlr3::lrn("clust.kmeans", centers = 3, nstart = 20))
  grid <- mlr3::benchmark_grid(task, learners, mlr3::rsmp("holdout"))
  scores <- mlr3::benchmark(grid)$aggregate(mlr3::msr("clust.silhouette"))$clust.silhouette
  expect_equal(scores, rep(scores[4], 4))
})
