#' The bytes that one call may use; infinite where the system does not tell
#' @inheritParams shared_arguments
#' @param shared_only Flag: leave out the limits that each process has to itself?
#' @noRd
memory_budget <- function(call = caller_env(), shared_only = FALSE) {
  limit <- getOption("clustrust.memory", Inf)
  if (!identical(limit, Inf)) {
    limit <- check_number(limit, above = 0, arg = "options(clustrust.memory)", call = call)
  }
  left <- rust_available_memory()
  shared <- if (is.finite(left[1])) left[1] else system_free_memory()
  min(limit, shared, if (!shared_only) c(left[2], mem.maxVSize() * 2^20))
}

#' The free bytes on Windows and macOS; infinite on a system that ps does not know
#' @param memory List from `ps::ps_system_memory()`.
#' @param own Number: the bytes that this process holds.
#' @noRd
system_free_memory <- function(memory = ps::ps_system_memory(),
                               own = ps::ps_memory_info()[["rss"]]) {
  tryCatch(error = function(error) Inf, {
    # macOS keeps little memory free, and drops or compresses active pages when it needs more. It
    # counts them as available, and so do we, except for R's own.
    is_macos <- !is.null(memory[["wired"]])
    memory[["avail"]] + if (is_macos) max(0, memory[["active"]] - own) else 0
  })
}

#' Refuses a job that cannot fit, before anything is allocated
#' @param bytes Number: the estimate.
#' @param what String: the subject of the message.
#' @param hint Character: the alternative.
#' @inheritParams shared_arguments
#' @noRd
check_memory <- function(bytes, what, hint = NULL, call = caller_env()) {
  if (bytes <= memory_budget(call)) {
    return(invisible())
  }
  # The memory may be held by objects that are no longer in use.
  gc()
  budget <- memory_budget(call)
  if (bytes > budget) {
    stop_memory(
      what, " needs about ", format_bytes(bytes), " of memory, but ", format_bytes(budget),
      " is available.",
      hint = hint, call = call
    )
  }
}

#' Refuses a result with more rows than an R matrix can have
#' @param rows Number.
#' @inheritParams check_memory
#' @noRd
check_matrix_rows <- function(rows, what, hint = NULL, call = caller_env()) {
  if (rows > .Machine$integer.max) {
    stop_memory(
      what, " needs a matrix of ", format_count(rows), " rows, more than R can hold in memory.",
      hint = hint, call = call
    )
  }
}

#' A size in bytes. GB is a power of 1000, as in our messages, and GiB one of 1024.
#' @param x Any object: a number of bytes, or a string such as `"2GB"`.
#' @inheritParams shared_arguments
#' @noRd
check_bytes <- function(x, arg = caller_arg(x), call = caller_env()) {
  bytes <- x
  if (rlang::is_string(x) && validEnc(x)) {
    text <- toupper(trimws(x))
    parts <- regmatches(text, regexec("^([0-9]*\\.?[0-9]+) *(([KMGT])(I?))?B?$", text))[[1]]
    power <- match(parts[4], c("K", "M", "G", "T"), nomatch = 0)
    bytes <- as.double(parts[2]) * (if (identical(parts[5], "I")) 1024 else 1000)^power
  }
  if (!is_number(bytes) || bytes < 1) {
    stop_wanted(x, "a number of bytes, or a size such as \"2GB\" or \"512MiB\"", arg, call)
  }
  as.double(bytes)
}
