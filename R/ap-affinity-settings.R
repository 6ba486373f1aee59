affinity_presets <- local({
  preset <- function(damping, max_iter, convergence_iter, preference = "median", adapts = FALSE,
                     as_sklearn = FALSE, re_elects = TRUE, releases = FALSE) {
    as.list(environment())
  }
  list(
    default = preset(0.9, 1000, 100, adapts = TRUE, releases = TRUE),
    sklearn = preset(0.5, 200, 15, as_sklearn = TRUE),
    scholar = preset(0.5, 300, 15, "min", as_sklearn = TRUE, re_elects = FALSE),
    hana = preset(0.9, 500, 100)
  )
})

#' Checks the arguments of [affinity_propagation()], and fills in its preset
#' @param given List of all its arguments but `x`.
#' @inheritParams shared_arguments
#' @noRd
affinity_settings <- function(given, call) {
  preset <- check_option(given$preset, names(affinity_presets), "preset", call)
  value <- function(name) given[[name]] %||% affinity_presets[[preset]][[name]]
  count <- function(name, min) check_count(value(name), min, arg = name, call = call)
  number <- function(name, ...) check_number(value(name), ..., arg = name, call = call)
  affinities <- c(names(affinity_metrics), "precomputed")
  preference <- if (is.null(given$quantile)) value("preference")
  settings <- list(
    preset = preset,
    affinity = check_option(given$affinity, affinities, "affinity", call),
    # Numbers are checked later, against the rows.
    preference = if (is.character(preference)) {
      check_option(preference, c("median", "min", "mean", "max"), "preference", call)
    } else {
      preference
    },
    quantile = if (!is.null(given$quantile)) number("quantile", min = 0, max = 1),
    damping = number("damping", above = 0, min = if (preset == "hana") -Inf else 0.5, below = 1),
    max_iter = count("max_iter", 1),
    convergence_iter = count("convergence_iter", 1),
    n_clusters = check_count(
      given[["k"]] %||% given$n_clusters %||% 0,
      arg = count_name(given[["k"]]), call = call
    ),
    seed_ratio = number("seed_ratio", above = 0, max = 1),
    times = count("times", 1),
    minkowski_power = number("minkowski_power", above = 0),
    key = given$key,
    features = given$features,
    seed = check_seed(given[["seed"]], "seed", call),
    thread_ratio = given$thread_ratio,
    verbose = check_flag(given$verbose, "verbose", call),
    memory_limit = if (!is.null(given$memory_limit)) {
      check_bytes(given$memory_limit, "memory_limit", call)
    },
    partitions = count("partitions", 1)
  )
  settings$refine <- check_flag(given$refine %||% (settings$partitions > 1), "refine", call)
  check_partitions(settings, call)
  if (!is.null(given$quantile) && !is.null(given$preference)) {
    stop_clustrust("Give `preference` or `quantile`, not both.", call = call)
  }
  note_unused(settings$times > 1 && settings$seed_ratio == 1, "times", "`seed_ratio` is under 1")
  note_unused(
    settings$minkowski_power != 3 && settings$affinity != "minkowski", "minkowski_power",
    "the distance is Minkowski's"
  )
  settings
}

#' Refuses `partitions` with settings that it cannot serve
#' @param settings List.
#' @inheritParams shared_arguments
#' @noRd
check_partitions <- function(settings, call) {
  if (settings$partitions > 1 && settings$seed_ratio < 1) {
    stop_clustrust("Use `partitions` or `seed_ratio`, not both.", call = call)
  }
  if (settings$partitions > 1 && settings$affinity == "precomputed") {
    stop_clustrust(
      "`partitions` needs data, not precomputed similarities.",
      hint = "Use `seed_ratio` for a quicker run, or `memory_limit` for a smaller one.", call = call
    )
  }
}
