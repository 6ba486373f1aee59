# Runs lintr on all R code, codetools on the installed package, and R's checks of the help pages.
# It also looks in R/ for functions with no title, and for names that are defined twice, since the
# later one silently wins.

# lintr reads one file at a time, so it is shown what tests and benchmarks share.
library(testthat)
library(clustrust)
benchmarks <- file.path("bench", c("workloads.R", "peers.R", "report.R", "quality-data.R"))
for (file in c(Sys.glob("tests/testthat/helper-*.R"), benchmarks)) {
  source(file)
}
files <- grep("^src/", dir(pattern = "\\.R(md)?$", recursive = TRUE), invert = TRUE, value = TRUE)
# lintr takes minutes, so each core gets a share of the files.
report <- function(file) capture.output(print(lintr::lint(file)))
lints <- unlist(parallel::mclapply(files, report, mc.cores = parallel::detectCores()))
writeLines(lints)

#' The names that a file assigns at its top level
#' @param file String: its path.
defined_names <- function(file) {
  assignments <- Filter(function(code) rlang::is_call(code, c("<-", "=")), as.list(parse(file)))
  targets <- lapply(assignments, `[[`, 2)
  vapply(Filter(Negate(is.call), targets), as.character, "")
}

defined <- sapply(Sys.glob("R/*.R"), defined_names, simplify = FALSE)
places <- split(rep(names(defined), lengths(defined)), unlist(defined))
twice <- vapply(places[lengths(places) > 1], toString, "")
faults <- sprintf("`%s` is defined more than once: %s", names(twice), twice)

#' The functions of a file whose roxygen has neither a title nor a help page
#' @param file String: its path.
untitled_functions <- function(file) {
  lines <- readLines(file)
  code <- which(!startsWith(lines, "#'"))
  is_titled <- function(at) {
    block <- lines[setdiff(seq(max(0, code[code < at]) + 1, at), at)]
    grepl("^#' [^@]", block[1]) || any(grepl("^#' @(rdname|export)", block))
  }
  starts <- grep("^[[:alpha:]`][^ $]* <- function", lines)
  sub(" <- .*", "", lines[Filter(Negate(is_titled), starts)])
}

untitled <- lapply(setdiff(Sys.glob("R/*.R"), "R/extendr-wrappers.R"), untitled_functions)
faults <- c(faults, sprintf("`%s` has no roxygen title", unlist(untitled)))

codetools::checkUsageEnv(
  asNamespace("clustrust"),
  report = function(line) faults <<- c(faults, line),
  suppressPartialMatchArgs = FALSE
)
for (check in list(tools::undoc, tools::codoc, tools::checkDocFiles, tools::checkS3methods)) {
  faults <- c(faults, format(check("clustrust")))
}
writeLines(faults)
quit(status = as.integer(length(lints) + length(faults) > 0))
