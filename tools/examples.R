# Runs every example, for valgrind to watch. With the argument "torture", each call into Rust runs
# under gctorture(): only there can a missing protection hide, and all of R would take days.
library(clustrust)
grDevices::pdf(NULL)
namespace <- asNamespace("clustrust")
calls <- 0
if ("torture" %in% commandArgs()) {
  for (name in ls(namespace, pattern = "^rust_")) {
    # The arguments are R code, so they are evaluated first.
    arguments <- lapply(names(formals(namespace[[name]])), as.name)
    enter <- bquote({
      list(..(arguments))
      assign("calls", calls + 1, globalenv())
      gctorture(TRUE)
    }, splice = TRUE)
    leave <- quote(gctorture(FALSE))
    suppressMessages(trace(name, enter, leave, print = FALSE, where = namespace))
  }
}
for (page in tools::Rd_db("clustrust")) {
  script <- tempfile()
  tools::Rd2ex(page, script)
  if (file.exists(script)) {
    cat(basename(attr(page, "Rdfile")), "\n")
    utils::capture.output(suppressMessages(source(script, local = new.env(), print.eval = TRUE)))
  }
}
cat("Done, with", calls, "native calls under torture\n")
