#' Writes files under temporary names and then renames them, so that a failure harms none
#' @param paths Character: the final names.
#' @param write Function of the temporary names.
#' @inheritParams shared_arguments
#' @noRd
write_atomically <- function(paths, write, call) {
  # A link keeps pointing at its file.
  paths <- normalizePath(paths, mustWork = FALSE)
  drafts <- temporary_paths(paths)
  on.exit(unlink(drafts))
  # R reports a full disk or a failed rename with only a warning.
  with_file_errors(paste0("Could not write ", toString(quote_path(paths))), call, {
    write(drafts)
    file.rename(drafts, paths)
  })
  invisible()
}

#' Makes temporary names beside files, since a rename is atomic only within one file system
#' @param paths Character.
#' @noRd
temporary_paths <- function(paths) {
  tempfile(paste0(".", basename(paths), "-"), dirname(paths))
}

#' Runs code, and turns any error or warning into a `clustrust_error`
#' @param what String: the start of the message.
#' @inheritParams shared_arguments
#' @param code Code.
#' @noRd
with_file_errors <- function(what, call, code) {
  # R cuts a message at this length, and HDF5 names the cause at the end of a long one.
  rlang::local_options(warning.length = 8170)
  result <- tryCatch(list(code), error = identity, warning = identity)
  if (inherits(result, "clustrust_error")) {
    stop(result)
  }
  if (inherits(result, "condition")) {
    cause <- conditionMessage(result)
    # HDF5 reports its whole call stack, whose last entry is the cause.
    entries <- regmatches(cause, gregexpr("(?<=line )[0-9]+: [^\n]+", cause, perl = TRUE))[[1]]
    if (grepl("HDF5-API", cause, fixed = TRUE) && length(entries) > 0) {
      cause <- sub("^[0-9]+: ", "", entries[length(entries)])
    }
    stop_clustrust(what, ": ", cause, call = call)
  }
  result[[1]]
}

#' Quotes paths for a message
#' @param path Character.
#' @noRd
quote_path <- function(path) {
  encodeString(path, quote = "\"")
}

# These checks open the file. What the system predicts from its permissions is often wrong on a
# network drive.

#' Refuses a file that cannot be read, with the system's reason
#' @param path String.
#' @inheritParams shared_arguments
#' @noRd
check_readable <- function(path, call) {
  fault <- if (is_absent(path)) {
    "does not exist"
  } else if (dir.exists(path)) {
    "is a folder"
  } else if (!isTRUE(file.size(path) == 0)) {
    # A pipe has a size of 0, and is not tried, because closing it would lose its data.
    reason <- open_failure(path, "rb")
    if (!is.null(reason)) paste("cannot be read:", reason)
  }
  if (!is.null(fault)) {
    stop_clustrust("The file ", quote_path(path), " ", fault, ".", call = call)
  }
}

#' Refuses an output that cannot be written, before the work is done
#' @param path String: a file or folder that need not exist yet.
#' @inheritParams shared_arguments
#' @noRd
check_writable <- function(path, call) {
  refuse <- function(...) stop_clustrust("Cannot write ", quote_path(path), ": ", ..., call = call)
  # Even a file that exists is replaced through a temporary file in its folder.
  target <- if (file.exists(path)) normalizePath(path, mustWork = FALSE) else path
  folder <- if (dir.exists(path)) path else dirname(target)
  if (is_absent(folder)) {
    refuse(quote_path(folder), " does not exist.")
  }
  trial <- tempfile(".clustrust-", path.expand(folder))
  on.exit(unlink(trial, expand = FALSE))
  reason <- open_failure(trial, "wb")
  if (!is.null(reason)) {
    refuse("no file can be made in ", quote_path(folder), ": ", reason, ".")
  }
  reason <- if (utils::file_test("-f", path)) open_failure(path, "r+b")
  if (!is.null(reason)) {
    refuse("it is read-only or in use: ", reason, ".")
  }
}

#' Why a file cannot be opened, in the system's words; `NULL` if it can
#' @param path String.
#' @param mode String, as for `file()`.
#' @noRd
open_failure <- function(path, mode) {
  # The path is made full, since `file()` gives names such as "stdin" another meaning.
  path <- normalizePath(path, mustWork = FALSE)
  reason <- NULL
  # The reason is in a warning, and to leave at that point would leak the connection.
  keep_reason <- function(warning) {
    reason <<- sub(".*: ", "", conditionMessage(warning), useBytes = TRUE)
    invokeRestart("muffleWarning")
  }
  tryCatch(error = function(error) reason %||% conditionMessage(error), {
    withCallingHandlers(close(file(path, mode, raw = TRUE)), warning = keep_reason)
    NULL
  })
}

#' Whether a file is known not to exist. `file.exists()` is also `FALSE` inside a forbidden folder.
#' @param path String.
#' @noRd
is_absent <- function(path) {
  parent <- dirname(path)
  !file.exists(path) && (parent == path || can_enter(parent) || is_absent(parent))
}

#' Whether this process may look up names in a folder
#' @param folder String.
#' @noRd
can_enter <- function(folder) {
  dir.exists(file.path(folder, "."))
}
