# A summary of all pairs would be quadratic, so above this many rows it is taken of a sample.
preference_sample_rows <- 10000

#' Clusters random parts, then their weighted exemplars, and then assigns every row
#' @param source List from `formula_source()`.
#' @param settings List from `estimator_settings()`.
#' @param engine List from `estimator_engine()`.
#' @param call Environment: the frame to blame.
#' @return List of the `fit`, its `source`, and `among`: the rows that the parts chose.
#' @noRd
run_partitions <- function(source, settings, engine, call) {
  n <- source$n
  shuffled <- sample.int(n)
  parts <- lapply(unname(split(shuffled, rep_len(seq_len(settings$partitions), n))), sort)
  is_summary <- is.null(settings$preference) || is.character(settings$preference)
  sampled <- sort(utils::head(shuffled, preference_sample_rows))
  basis <- if (is_summary) select_rows(source, sampled) else source
  p <- estimator_preference(basis, settings, call)
  job <- function(rows, divisor = 1) {
    own <- if (length(p) == 1) p else p[rows]
    list(source = select_rows(source, rows), p = own / divisor, engine = engine)
  }

  # A row of a part stands for one in every part, so dividing by their number would give clusters
  # as fine as the exact ones. The cap keeps the second step small when there are many parts.
  divisor <- min(length(parts), 4)
  fits <- map_jobs(parts, function(rows) job(rows, divisor), propagate_job, call)
  among <- unlist(Map(function(rows, fit) rows[fit@exemplars], parts, fits))
  sizes <- unlist(lapply(fits, function(fit) lengths(fit@clusters)))[order(among)]
  among <- sort(among)
  # Parts only propose exemplars, so a part that has not settled is a failure only if it has none.
  reported <- Filter(function(fit) length(fit@exemplars) == 0, fits)
  exemplars <- integer()
  if (length(among) > 0) {
    weighted <- job(among)
    weighted$source$row_weights <- as.double(sizes)
    second <- propagate_job(weighted, call)
    reported <- c(reported, second)
    exemplars <- among[second@exemplars]
  }

  fit <- combine_runs(reported, source, p)
  if (length(exemplars) > 0) {
    nearest <- nearest_exemplars(source, parts, exemplars, call)
    if (engine$release_stranded) {
      nearest <- release_stranded(nearest, source, parts, p, job, call)
    }
    exemplars <- which(nearest$idx == seq_len(n))
    among <- sort(union(among, exemplars))
    sums <- list(dpsim = sum(nearest$value[-exemplars]), expref = sum(rep_len(p, n)[exemplars]))
    fit <- set_clustering(fit, c(nearest["idx"], sums), source$names)
    fit@rowNames <- character()
  }
  list(fit = fit, source = source, among = among)
}

#' A result without clusters yet, which reports the worst of several runs
#' @param fits List of `APResult` objects.
#' @param source List: that of all rows.
#' @param p Numeric: the preferences.
#' @noRd
combine_runs <- function(fits, source, p) {
  each <- function(value) unlist(lapply(fits, value))
  new_ap_object(
    "APResult",
    l = source$n, p = p, idx = rep(NaN, source$n), rowNames = as.character(source$names),
    it = max(each(function(fit) fit@it)), converged = all(each(function(fit) fit@converged)),
    recipe = list(unsettled = sum(each(function(fit) fit@recipe$unsettled))),
    settings = list(damping = max(each(function(fit) fit@settings$damping)))
  )
}

#' Gives every row its most similar exemplar
#' @param source List from `formula_source()`.
#' @param parts List of row numbers.
#' @param exemplars Row numbers.
#' @param call Environment: the frame to blame.
#' @return List with, for each row, its exemplar `idx` and that similarity `value`, which is `Inf`
#'   for an exemplar.
#' @noRd
nearest_exemplars <- function(source, parts, exemplars, call) {
  centers <- source$queries[exemplars, , drop = FALSE]
  prepare <- function(rows) replace(select_rows(source, rows), "targets", list(centers))
  nearest <- do.call(rbind, map_jobs(parts, prepare, nearest_targets, call))
  nearest <- nearest[order(unlist(parts)), , drop = FALSE]
  list(
    idx = replace(exemplars[nearest[, 1]], exemplars, exemplars),
    value = replace(unname(nearest[, 2]), exemplars, Inf)
  )
}

#' Finds more exemplars among the rows whose own is less similar than their preference
#' @param nearest List from `nearest_exemplars()`, which is also what is returned.
#' @param job Function from row numbers to a job for `propagate_job()`. The other arguments are
#'   those of `nearest_exemplars()`, and `p`, the preferences.
#' @noRd
release_stranded <- function(nearest, source, parts, p, job, call) {
  repeat {
    # No run is larger than a part.
    stranded <- utils::head(which(nearest$value < p), length(parts[[1]]))
    if (length(stranded) == 0) {
      return(nearest)
    }
    found <- propagate_job(job(stranded), call)@exemplars
    exemplars <- if (length(found) > 0) stranded[found] else stranded
    added <- nearest_exemplars(source, parts, exemplars, call)
    moves <- added$value > nearest$value
    nearest <- Map(function(old, new) replace(old, moves, new[moves]), nearest, added)
  }
}

#' @param source List from `select_rows()`, with other `targets`.
#' @param call Environment: the frame to blame.
#' @return Matrix with a row for each query: its most similar target, and that similarity.
#' @noRd
nearest_targets <- function(source, call) {
  nearest <- function(rows) {
    block <- replace(select_rows(source, rows), "targets", source["targets"])
    s <- similarity_matrix(block, call)
    best <- max.col(s, "first")
    cbind(best, s[cbind(seq_along(rows), best)])
  }
  do.call(rbind, lapply(row_blocks(source$n, nrow(source$targets)), nearest))
}
