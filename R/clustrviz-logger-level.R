#' How much CARP and CBASS report
#'
#' Reads or sets what [CARP()], [CBASS()], their plots, [convex_biclustering()] and
#' [convex_clustering()] with a `lambda_grid` report. Each level adds to the one before it:
#' * `"ERROR"`: errors only. A fit that did not converge then shows that only in its `converged`
#'   field and its printed form.
#' * `"WARNING"`: warnings.
#' * `"MESSAGE"`, the default: notes, and a line for each phase of a fit.
#' * `"INFO"`: the size of the problem, and the work that it took.
#' * `"DEBUG"`: the solver's settings, and a line for each saved step.
#'
#' @param level String: one of the levels. Leave it out to read the level.
#' @return The level as it was before the call. It is invisible if `level` was given.
#' @examples
#' old <- clustRviz_logger_level("INFO")
#' fit <- CARP(scale(USArrests))
#' clustRviz_logger_level(old)
#' @export
clustRviz_logger_level <- function(level = c("ERROR", "WARNING", "MESSAGE", "INFO", "DEBUG")) {
  old <- carp_state$log_level
  if (missing(level)) {
    return(old)
  }
  carp_state$log_level <- check_choice(level, log_levels, partial = TRUE)
  invisible(old)
}

log_levels <- c("ERROR", "WARNING", "MESSAGE", "INFO", "DEBUG")

#' Whether the log level includes `level`
#' @param level String: one of `log_levels`.
#' @noRd
is_logged <- function(level) {
  match(level, log_levels) <= match(carp_state$log_level, log_levels)
}

#' Writes lines to the log, if their level is on
#' @param level String: `"MESSAGE"` or a more detailed level.
#' @param ... Values pasted into lines. They are evaluated only if the level is on.
#' @noRd
log_lines <- function(level, ...) {
  if (is_logged(level)) {
    lines <- paste0(if (level != "MESSAGE") paste0("[", level, "] -- "), ..., "\n", collapse = "")
    # `inform_clustrust()` loads cli, which takes longer than a small fit.
    message(rlang::message_cnd("clustrust_message", message = lines))
  }
}

#' Evaluates `code` without the package's notes and warnings that are below the log level
#' @param code An expression.
#' @noRd
with_log_level <- function(code) {
  withCallingHandlers(
    code,
    clustrust_message = function(note) if (!is_logged("MESSAGE")) rlang::cnd_muffle(note),
    clustrust_warning = function(note) if (!is_logged("WARNING")) rlang::cnd_muffle(note)
  )
}

#' Warns that an argument has no effect, where clustRviz ignores it in silence
#' @param arg String.
#' @param when String: the circumstance.
#' @noRd
warn_no_effect <- function(arg, when) {
  with_log_level(warn_clustrust("`", arg, "` has no effect ", when, "."))
}

#' Reports the steps and the fusions of one side
#' @inheritParams new_side
#' @noRd
log_path <- function(solved) {
  log_lines(
    "DEBUG", "Step ", solved$saved_steps, ": gamma = ",
    signif(c(0, solved$gamma)[solved$saved_steps + 1], 4), ", clusters = ", solved$saved_counts
  )
  log_lines(
    "INFO", count_of(nrow(solved$merge), "fusion"), " in ", count_of(length(solved$gamma), "step"),
    ", up to gamma = ", signif(max(solved$gamma, 0), 4)
  )
}
