#' Calls a long-running native function, with threads, progress and Ctrl-C
#'
#' @param native Function: a `rust_*` wrapper that takes a `session`.
#' @param ... Its other arguments.
#' @param task String: the label of the progress bar, or `NULL` for no bar.
#' @param cells Number: the size of the input. Small problems stay on one thread.
#' @inheritParams shared_arguments
#' @noRd
run_native <- function(native, ..., task, cells, call = caller_env()) {
  stop_if_abandoned()
  threads <- thread_budget(call)
  choose_instructions(call)
  bar <- NULL
  on.exit(if (!is.null(bar)) cli::cli_progress_done(id = bar))
  report <- function(share, lines, stage = "") {
    stop_if_abandoned()
    if (length(lines) > 0) {
      writeLines(lines)
    } else if (!is.null(task) && rlang::is_interactive()) {
      bar <<- bar %||% cli::cli_progress_bar(
        task,
        total = 100, format = progress_format,
        current = FALSE, auto_terminate = FALSE, .auto_close = FALSE
      )
      cli::cli_progress_update(id = bar, set = floor(100 * share), status = stage)
    }
    NULL
  }
  session <- list(threads = if (cells < 1000) 1L else threads, report = report)
  unwrap_reply(native(..., session = session), call)
}

# The share starts again at each stage, so a run with stages has no estimate of the time left.
progress_format <- paste(
  "{cli::pb_name}{cli::pb_bar} {cli::pb_percent} |",
  "{if (nzchar(trimws(cli::pb_status))) cli::pb_status else cli::pb_eta_str}"
)

#' The value of a native call, or the condition that it stands for
#' @param reply List of `status` and `value`.
#' @inheritParams shared_arguments
#' @noRd
unwrap_reply <- function(reply, call = caller_env()) {
  value <- reply$value
  switch(reply$status,
    ok = value,
    condition = if (inherits(value, "error")) stop(value) else rlang::cnd_signal(value),
    memory = stop_memory(
      "The job ran out of memory. ", value,
      hint = "Use fewer rows, or give R more memory.", call = call
    ),
    internal = stop_clustrust(
      "Internal error: ", value,
      hint = "This is a fault in clustrust. Please report it.",
      class = "clustrust_error_internal", call = call
    ),
    stop_clustrust(value, call = call)
  )
}

#' Makes the native code use the vector instructions that the user asked for
#' @inheritParams shared_arguments
#' @param available Character: those that the processor has.
#' @return String: the name of those that will run.
#' @noRd
choose_instructions <- function(call = caller_env(), available = rust_available_instructions()) {
  asked <- getOption("clustrust.instructions")
  setting <- if (is.null(asked)) "CLUSTRUST_INSTRUCTIONS" else "options(clustrust.instructions)"
  asked <- asked %||% sub("^$", "auto", Sys.getenv("CLUSTRUST_INSTRUCTIONS"))
  asked <- check_option(asked, c("auto", "avx512", "avx2", "portable"), setting, call)
  available <- c("auto", available)
  if (!asked %in% available) {
    stop_clustrust(
      "`", setting, "` asks for \"", asked, "\", but this processor lacks those instructions.",
      hint = paste0("Set it to one of ", toString(dQuote(available, FALSE)), "."), call = call
    )
  }
  unwrap_reply(rust_choose_instructions(asked), call)
}
