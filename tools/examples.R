# Runs every example, for valgrind to watch. With the argument "torture", it then repeats their
# calls into Rust under gctorture(), the smallest of each kind. Only there can a missing protection
# hide, and torturing all of R would take days.
library(clustrust)
grDevices::pdf(NULL)
namespace <- asNamespace("clustrust")
torture <- "torture" %in% commandArgs()
smallest <- list()

#' Keeps a native call, to make it again later
#' @param name String: a native function.
#' @param arguments List.
remember <- function(name, arguments) {
  if (!is.null(arguments$session)) {
    arguments$session$report <- c
  }
  kind <- paste(name, arguments$source$kind, !is.null(arguments$problem$columns))
  size <- object.size(arguments)
  if (is.null(smallest[[kind]]) || size < smallest[[kind]]$size) {
    smallest[[kind]] <<- list(name = name, arguments = arguments, size = size)
  }
}

for (name in if (torture) ls(namespace, pattern = "^rust_")) {
  enter <- bquote(.(remember)(.(name), mget(.(as.character(formalArgs(namespace[[name]]))))))
  suppressMessages(trace(name, enter, print = FALSE, where = namespace))
}
for (page in tools::Rd_db("clustrust")) {
  script <- tempfile()
  tools::Rd2ex(page, script)
  if (file.exists(script)) {
    cat(basename(attr(page, "Rdfile")), "\n")
    # Drawing is slow under valgrind, and runs none of our native code.
    utils::capture.output(suppressMessages(source(script, local = new.env())))
  }
}

#' Runs in a new process, whose small heap is quick to collect
#' @param calls List from `remember()`.
repeat_tortured <- function(calls) {
  for (kind in setdiff(names(calls), grep("available", names(calls), value = TRUE))) {
    native <- asNamespace("clustrust")[[calls[[kind]]$name]]
    want <- do.call(native, calls[[kind]]$arguments)
    gctorture(TRUE)
    got <- do.call(native, calls[[kind]]$arguments)
    gctorture(FALSE)
    stopifnot(identical(got, want))
    cat("The same under torture:", kind, want$status, "\n")
  }
}
if (torture) invisible(callr::r(repeat_tortured, list(smallest), show = TRUE))
