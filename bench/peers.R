# Finds the packages that a benchmark can use, and runs each in a process of its own.

python <- Sys.getenv("PYTHON", "python3")

# The goals are for AVX2, which most laptops have. Each measured process inherits the variable.
has_avx2 <- "avx2" %in% clustrust:::rust_available_instructions()
if (has_avx2 && !nzchar(Sys.getenv("CLUSTRUST_INSTRUCTIONS"))) {
  Sys.setenv(CLUSTRUST_INSTRUCTIONS = "avx2")
}

#' Says what the figures are measured on
print_machine <- function() {
  path <- clustrust:::choose_instructions()
  cat(R.version.string, "on", parallel::detectCores(), "cores; clustrust runs its", path, "path\n")
}

#' The installed version, or `NA`
#' @param name String: an R package, or "scikit-learn".
peer_version <- function(name) {
  if (name == "scikit-learn") {
    code <- shQuote("import sklearn; print(sklearn.__version__)")
    ask <- function() system2(python, c("-c", code), stdout = TRUE, stderr = FALSE)[1]
    tryCatch(ask(), condition = function(failure) NA)
  } else if (nzchar(system.file(package = name))) {
    format(packageVersion(name))
  } else {
    NA
  }
}

#' Whether a command succeeded, within 16 GB and an hour
#' @param ... Strings: its words.
run_capped <- function(...) {
  command <- paste(shQuote(c(...)), collapse = " ")
  system(paste("ulimit -v 16000000; exec", command), timeout = 3600) == 0
}

#' The measurement, or `NULL` if the process failed
#' @param row,package Strings.
#' @param threads Number.
measure <- function(row, package, threads = 2) {
  file <- tempfile()
  if (package == "scikit-learn") {
    measure_sklearn(workloads[[row]], file)
  } else if (run_capped("Rscript", "bench/measure.R", row, package, threads, file)) {
    readRDS(file)
  }
}

#' @param workload List.
#' @param file String: a path for scratch files.
measure_sklearn <- function(workload, file) {
  data <- paste0(file, ".csv")
  write.table(workload$data(), data, sep = ",", row.names = FALSE, col.names = FALSE)
  if (run_capped(python, "-W", "ignore", "bench/sklearn_peer.py", data, file, workload$python)) {
    values <- scan(file, quiet = TRUE)
    list(seconds = values[1], iterations = values[2], peak_mb = values[3], labels = values[-(1:3)])
  }
}
