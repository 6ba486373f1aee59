#' Writes files under temporary names and then renames them, so that a failure harms none
#' @param paths Character: the final names.
#' @param write Function of the temporary names.
#' @param call Environment: the frame to blame.
#' @noRd
write_atomically <- function(paths, write, call) {
  # A link keeps pointing at its file.
  paths <- normalizePath(paths, mustWork = FALSE)
  drafts <- draft_paths(paths)
  on.exit(unlink(drafts))
  # R reports a full disk or a failed rename with only a warning.
  with_file_errors(paste0("Could not write ", toString(quote_path(paths))), call, {
    write(drafts)
    file.rename(drafts, paths)
  })
  invisible()
}

#' Temporary names beside files, since a rename is atomic only within one file system
#' @param paths Character.
#' @noRd
draft_paths <- function(paths) {
  tempfile(paste0(".", basename(paths), "-"), dirname(paths))
}

#' Turns the errors and warnings of other code into ours
#' @param what String: the start of the message.
#' @param call Environment: the frame to blame.
#' @param code Code.
#' @noRd
with_file_errors <- function(what, call, code) {
  result <- tryCatch(list(code), error = identity, warning = identity)
  if (inherits(result, "clustrust_error")) {
    stop(result)
  }
  if (inherits(result, "condition")) {
    stop_clustrust(what, ": ", root_cause(conditionMessage(result)), call = call)
  }
  result[[1]]
}

#' HDF5 reports its whole call stack, whose last entry is the cause
#' @param message String.
#' @noRd
root_cause <- function(message) {
  entries <- regmatches(message, gregexpr("(?<=line )[0-9]+: [^\n]+", message, perl = TRUE))[[1]]
  is_stack <- grepl("HDF5-API", message, fixed = TRUE) && length(entries) > 0
  if (is_stack) sub("^[0-9]+: ", "", entries[length(entries)]) else message
}

#' @param path Character.
#' @noRd
quote_path <- function(path) {
  encodeString(path, quote = "\"")
}

#' @param path String.
#' @param call Environment: the frame to blame.
#' @noRd
check_readable <- function(path, call) {
  fault <- if (!file.exists(path)) {
    "does not exist"
  } else if (dir.exists(path)) {
    "is a folder"
  } else if (file.access(path, 4) != 0) {
    "may not be read"
  }
  if (!is.null(fault)) {
    stop_clustrust("The file ", quote_path(path), " ", fault, ".", call = call)
  }
}

#' Refuses an output that cannot be written, before the work is done
#' @param path String: a file or folder that need not exist yet.
#' @param call Environment: the frame to blame.
#' @noRd
check_writable <- function(path, call) {
  needed <- c(if (!dir.exists(path)) dirname(path), if (file.exists(path)) path)
  refused <- needed[file.access(needed, 2) != 0]
  if (length(refused) > 0) {
    stop_clustrust(
      "Cannot write ", quote_path(path), ": ", quote_path(refused[1]),
      if (file.exists(refused[1])) " is read-only." else " does not exist.",
      call = call
    )
  }
}
