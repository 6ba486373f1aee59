#' Learners for mlr3
#'
#' Three learners for the tasks of mlr3cluster. They are in `mlr3::mlr_learners` once clustrust and
#' mlr3 are both loaded, in either order.
#'
#' | Learner | Runs | Features | Predicts |
#' |---|---|---|---|
#' | `clust.find_clusters` | [find_clusters()] | Any, with missing cells | `"partition"`, `"prob"` |
#' | `clust.affinity_propagation` | [affinity_propagation()] | Numbers | `"partition"` |
#' | `clust.kmedians` | [kmedians()] | Numbers and categories | `"partition"` |
#'
#' Their hyperparameters are arguments of those functions, and `$model` is the fit. K-medians starts
#' with `n_clusters = 2`. mlr3 allows no missing label, so a row without a value gets 0.
#'
#' @examplesIf rlang::is_installed("mlr3cluster")
#' library(mlr3cluster)
#' learner <- mlr3::lrn("clust.find_clusters")
#' learner$train(mlr3::tsk("ruspini"))
#' learner$model
#' @name mlr3-learners
#' @aliases mlr_learners_clust.find_clusters mlr_learners_clust.affinity_propagation
#'   mlr_learners_clust.kmedians
NULL

learner_methods <- c("find_clusters", "affinity_propagation", "kmedians")

#' Adds the learners to mlr3 if it is loaded, and again whenever it loads
#' @noRd
watch_mlr3 <- function() {
  setHook(packageEvent("mlr3", "onLoad"), register_learners)
  if (isNamespaceLoaded("mlr3")) register_learners()
}

#' Undoes `watch_mlr3()`
#' @noRd
unwatch_mlr3 <- function() {
  event <- packageEvent("mlr3", "onLoad")
  others <- Filter(function(hook) !identical(hook, register_learners), getHook(event))
  setHook(event, others, "replace")
  if (isNamespaceLoaded("mlr3")) {
    learners <- mlr3::mlr_learners
    learners$remove(intersect(paste0("clust.", learner_methods), learners$keys()))
  }
}

#' Adds the learners. Each is built only when it is asked for, which loads mlr3cluster.
#' @param ... The arguments of a hook.
#' @noRd
register_learners <- function(...) {
  # mlr3 builds every learner to list them, so one that cannot be built would break the list.
  if (nzchar(system.file(package = "mlr3cluster"))) {
    lapply(learner_methods, function(method) {
      mlr3::mlr_learners$add(paste0("clust.", method), function() new_learner(method))
    })
  }
}

#' Builds a learner
#' @param method String: one of `learner_methods`.
#' @noRd
new_learner <- function(method) {
  # R6 gives each method a frame of its own, in which `self` is the learner.
  self <- NULL
  train <- function(task) {
    fit <- train_learner(self$method, task, self$param_set$get_values(tags = "train"))
    self$assignments <- if (self$save_assignments) as_partition(clusters(fit))
    fit
  }
  generator <- R6::R6Class(
    paste0("LearnerClust", gsub("(^|_)(.)", "\\U\\2", method, perl = TRUE)),
    inherit = mlr3cluster::LearnerClust, parent_env = topenv(),
    public = list(method = method),
    private = list(
      .train = train, .predict = function(task) predict_learner(self$model, task, self$predict_type)
    )
  )
  id <- paste0("clust.", method)
  common <- list(id = id, packages = "clustrust", man = paste0("clustrust::mlr_learners_", id))
  learner <- do.call(generator$new, c(common, learner_traits(method)))
  if (method == "kmedians") {
    learner$param_set$values$n_clusters <- 2L
  }
  learner
}

#' The arguments that tell mlr3 what a learner is, and what it takes
#' @inheritParams new_learner
#' @noRd
learner_traits <- function(method) {
  whole <- function(lowest = -Inf) paradox::p_int(lowest, tags = "train")
  number <- function(...) paradox::p_dbl(..., tags = "train")
  choice <- function(...) paradox::p_fct(c(...), tags = "train")
  flag <- function() paradox::p_lgl(tags = "train")
  numbers <- c("logical", "integer", "numeric")
  categories <- c("character", "factor", "ordered")
  kinds <- c("exclusive", "complete")
  switch(method,
    find_clusters = list(
      label = "Automatic Clustering", predict_types = c("partition", "prob"),
      feature_types = c(numbers, categories, "POSIXct", "Date"),
      properties = c(kinds, "density", "missings"),
      param_set = paradox::ps(
        n_clusters = whole(1), min_size = whole(1), neighbours = whole(2), seed = whole(),
        distance = choice(find_distances), standardize = flag(), transform = choice("none", "log"),
        column_weights = paradox::p_uty(tags = "train")
      )
    ),
    affinity_propagation = list(
      label = "Affinity Propagation", feature_types = numbers, properties = c(kinds, "partitional"),
      param_set = paradox::ps(
        affinity = choice(
          "euclidean", "standardized_euclidean", "manhattan", "chebyshev", "minkowski", "cosine"
        ),
        preference = paradox::p_uty(tags = "train"), quantile = number(0, 1),
        damping = number(0.5, 1), max_iter = whole(1), convergence_iter = whole(1),
        n_clusters = whole(0), seed_ratio = number(0, 1), times = whole(1),
        minkowski_power = number(0), partitions = whole(1), refine = flag(), seed = whole()
      )
    ),
    kmedians = list(
      label = "K-Medians", feature_types = c(numbers, categories),
      properties = c(kinds, "partitional"),
      param_set = paradox::ps(
        n_clusters = paradox::p_int(1, tags = c("train", "required")),
        init = choice("patent", "first_k", "replace", "no_replace"), max_iter = whole(1),
        distance_level = choice("euclidean", "manhattan", "minkowski", "chebyshev", "cosine"),
        tol = number(0), minkowski_power = number(1), category_weights = number(0),
        normalization = choice("no", "l1_norm", "min_max"), nstart = whole(1), seed = whole()
      )
    )
  )
}

#' Fits a method to a task
#' @inheritParams new_learner
#' @param task A `TaskClust`.
#' @param values List: the hyperparameters.
#' @noRd
train_learner <- function(method, task, values) {
  # The data goes in by name, so that an error does not print all of it.
  frame <- list2env(list(x = task_rows(task)), parent = topenv())
  do.call(method, c(quote(x), values), envir = frame)
}

#' The features of a task, as a data frame
#' @inheritParams train_learner
#' @noRd
task_rows <- function(task) {
  as.data.frame(task$data(cols = task$feature_names))
}

#' Labels the rows of a task
#' @param fit A clustering result.
#' @inheritParams train_learner
#' @param type String: `"partition"` or `"prob"`.
#' @noRd
predict_learner <- function(fit, task, type) {
  rows <- task_rows(task)
  shares <- if (type == "prob") predict(fit, rows, type = "probability")
  mlr3cluster::PredictionClust$new(
    task = task, partition = as_partition(predict(fit, rows)),
    prob = if (!is.null(shares)) replace(shares, is.na(shares), 1 / ncol(shares))
  )
}

#' Labels as mlr3 takes them: without names, and with 0 for none
#' @param labels Integer.
#' @noRd
as_partition <- function(labels) {
  replace(as.integer(labels), is.na(labels), 0L)
}
