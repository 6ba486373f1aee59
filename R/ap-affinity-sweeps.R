#' One run of the engine, as a job of `map_jobs()`
#' @param job List of `source`, `p` and `engine`: the arguments of `propagate()`.
#' @inheritParams shared_arguments
#' @noRd
propagate_job <- function(job, call) {
  propagate(job$source, job$p, job$engine, call)
}

#' Leveraged sweeps: all but the last are independent, and the last pools their exemplars
#' @param first Row numbers: the first subset.
#' @param times Number of subsets.
#' @inheritParams ap_arguments
#' @return List of the `fit` with the highest net similarity, and its `source`.
#' @noRd
pooled_sweeps <- function(task, first, times, p, engine, call) {
  size <- length(first)
  what <- paste("Keeping", count_of(times, "sweep"))
  check_memory(as.double(times) * (4000 + 24 * task$n), what, "Lower `times`.", call)
  draw <- function(sweep) sort(sample.int(task$n, size))
  subsets <- c(list(first), lapply(seq_len(max(0, times - 2)), draw))
  prepare <- function(sel) {
    list(source = replace(task$source(sel), "sim", list(NULL)), p = p, engine = engine)
  }
  # Another machine could not open the temporary copy of a file.
  fits <- map_jobs(subsets, prepare, propagate_job, call, here = !is.null(task$path))
  scores <- function() vapply(fits, function(fit) fit@netsim, numeric(1))
  if (times > 1) {
    exemplars <- lapply(fits[order(-scores())], function(fit) as.integer(fit@exemplars))
    last <- sort(unique(c(unlist(exemplars), sample.int(task$n, size)))[seq_len(size)])
    fits <- c(fits, propagate_job(prepare(last), call))
  }
  fit <- fits[[order(-scores())[1]]]
  source <- task$source(as.integer(fit@sel))
  fit@sweeps <- as.double(times)
  fit@netsimLev <- scores()
  names(fit@sel) <- source$names[fit@sel]
  list(fit = fit, source = source)
}
