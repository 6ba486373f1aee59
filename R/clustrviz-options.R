default_carp_options <- list(
  rho = 1, stopping_threshold = 1e-10, max_iter = 5000000L, max_inner_iter = 2500L, burn_in = 50L,
  viz_initial_step = 1.1, viz_small_step = 1.01, viz_max_inner_iter = 15L, keep = 10L,
  epsilon = 1e-6, keep_debug_info = FALSE
)

carp_state <- list2env(list(options = default_carp_options, log_level = "MESSAGE"))

#' Options of the CARP solver
#'
#' Reads or sets the options of paths, which [CARP()] and [CBASS()] make, and of grids, which
#' [convex_biclustering()] and [convex_clustering()] with a `lambda_grid` make. They last until R
#' ends, or until `clustRviz_reset_options()` restores the defaults.
#'
#' @section Options of paths and grids:
#' | Name | Type | Default | Meaning |
#' |---|---|---|---|
#' | `stopping_threshold` | Positive number | 1e-10 | The tolerance of exact paths and of grids |
#' | `max_iter` | Count | 5,000,000 | The most steps of a whole fit |
#' | `max_inner_iter` | Count | 2,500 | The most steps at one penalty of an exact path or a grid |
#' | `rho` | Positive number | 1 | The penalty parameter of ADMM. A grid tunes it from there. |
#'
#' A count is a whole number of at least 1.
#'
#' An exact path ends a gamma when the mean squared change of a step is under `stopping_threshold`
#' times the data's mean square. A grid ends a lambda when the duality gap is at most
#' `sqrt(stopping_threshold) / 10` of the loss, unless the call has its own `gap_tolerance`.
#'
#' An exact path finishes the gamma at which it reaches `max_iter`. A grid shares `max_iter` evenly
#' among its lambdas, and gives each at least one step.
#'
#' @section Options of paths only:
#' These have no effect on a grid.
#'
#' | Name | Type | Default | Meaning |
#' |---|---|---|---|
#' | `epsilon` | Positive number | 1e-6 | The first gamma |
#' | `burn_in` | Count | 50 | Steps taken before gamma starts to grow |
#' | `viz_initial_step` | Number above 1 | 1.1 | Back-tracking: gamma's growth before any fusion |
#' | `viz_small_step` | Number above 1 | 1.01 | Back-tracking: gamma's growth after that |
#' | `viz_max_inner_iter` | Count | 15 | Back-tracking: the most bisections of one step |
#' | `keep` | Count | 10 | Steps without a fusion are saved at this interval |
#' | `keep_debug_info` | Flag | `FALSE` | Add the field `debug` to the fit? |
#'
#' @section Options that contradict each other:
#' They are set, with a warning, if `max_iter` is not over 100 more than `burn_in`, or not over ten
#' times `max_inner_iter`, or if `viz_small_step` is not below `viz_initial_step`.
#'
#' @section Choosing the parameters:
#' The defaults suit most data. Lower `epsilon` if the values are so small that rows fuse in the
#' first steps. Lower `keep` for smoother paths. Raise a cap when a warning names it.
#'
#' @param ... Options by name, or one list of them, such as an earlier call returned.
#' @return A list of all options as they were before the call. It is invisible if any was set.
#' @examples
#' old <- clustRviz_options(keep = 2, burn_in = 20)
#' clustRviz_options()$keep
#' clustRviz_options(old)
#' clustRviz_reset_options()
#' @export
clustRviz_options <- function(...) {
  given <- list(...)
  old <- carp_state$options
  if (length(given) == 0) {
    return(old)
  }
  if (length(given) == 1 && is.null(names(given)) && is.list(given[[1]])) {
    given <- given[[1]]
  }
  new <- old
  for (i in seq_along(given)) {
    name <- rlang::names2(given)[i]
    new[[name]] <- check_carp_option(given[[i]], name)
  }
  carp_state$options <- new
  with_log_level(warn_contradictions(new, names(given)))
  invisible(old)
}

#' @rdname clustRviz_options
#' @export
clustRviz_reset_options <- function() {
  clustRviz_options(default_carp_options)
}

#' Warns of each pair of options that work against each other, if one of the two was just set
#' @param options List of all options.
#' @param set Character: the names of those that were just set.
#' @noRd
warn_contradictions <- function(options, set) {
  compare <- function(small, large, limit, margin, effect) {
    if (any(c(small, large) %in% set) && options[[small]] >= limit) {
      warn_clustrust(
        "`", small, "` (", options[[small]], ") should be ", margin, " `", large, "` (",
        options[[large]], "), or ", effect, ".",
        hint = paste0("Lower `", small, "`, or raise `", large, "`.")
      )
    }
  }
  steps <- options$max_iter
  compare("burn_in", "max_iter", steps - 100, "over 100 less than", "a path ends as it starts")
  compare(
    "max_inner_iter", "max_iter", steps / 10, "under a tenth of",
    "a few exact solves can use up every step"
  )
  compare(
    "viz_small_step", "viz_initial_step", options$viz_initial_step, "less than",
    "back-tracking does not slow down when fusions begin"
  )
}

#' Checks the name of an option, and its value against the type of its default
#' @param value Any object.
#' @param name String: the option that it is for.
#' @inheritParams shared_arguments
#' @noRd
check_carp_option <- function(value, name, call = caller_env()) {
  if (!name %in% names(default_carp_options)) {
    stop_clustrust(
      "Unknown argument ", if (nzchar(name)) paste0("`", name, "`") else "without a name", ".",
      hint = paste0("The options are ", toString(names(default_carp_options)), "."), call = call
    )
  }
  switch(typeof(default_carp_options[[name]]),
    logical = check_flag(value, name, call),
    integer = check_count(value, 1, arg = name, call = call),
    double = check_number(value, above = as.double(endsWith(name, "step")), arg = name, call = call)
  )
}
