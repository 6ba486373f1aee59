# Finds the packages that a benchmark can use, and runs each in a process of its own.

python <- Sys.getenv("PYTHON", "python3")
# R puts the system's libraries first, where pyenv's or conda's Python would find another libpython.
python_command <- c("env", "-u", "LD_LIBRARY_PATH", python)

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

# The peers that run in Python, and the packages from PyPI that each needs.
python_peers <- list(
  `scikit-learn` = "scikit-learn", leiden = c("hnswlib", "igraph"), genieclust = "genieclust",
  fasterpam = c("kmedoids", "scikit-learn"), evoc = "evoc", `umap-learn` = "umap-learn"
)

#' The installed versions of a peer's packages, by name; `NA` for one that is missing
#' @param peer String: an R package, or a name of `python_peers`.
peer_versions <- function(peer) {
  in_python <- function(name) {
    code <- sprintf("from importlib.metadata import version; print(version('%s'))", name)
    words <- shQuote(c(python_command[-1], "-c", code))
    ask <- function() system2(python_command[1], words, stdout = TRUE, stderr = FALSE)[1]
    tryCatch(ask(), condition = function(failure) NA_character_)
  }
  in_r <- function(name) {
    if (nzchar(system.file(package = name))) format(packageVersion(name)) else NA_character_
  }
  packages <- python_peers[[peer]]
  if (is.null(packages)) vapply(peer, in_r, "") else vapply(packages, in_python, "")
}

#' Prints a peer's versions or what it lacks, and returns whether it can run
#' @param peer String.
announce_peer <- function(peer) {
  if (peer == "exact") {
    return(TRUE)
  }
  if (peer == "baseline") {
    is_there <- file.exists(file.path(Sys.getenv("BASELINE"), "clustrust", "Meta"))
    if (!is_there) cat("Set BASELINE to an R library with another clustrust, for a ratio to it\n")
    return(is_there)
  }
  versions <- peer_versions(peer)
  absent <- names(versions)[is.na(versions)]
  if (length(absent) == 0) {
    packages <- toString(paste(names(versions), versions))
    writeLines(if (length(versions) > 1) paste0(peer, ": ", packages) else packages)
  } else {
    remedy <- if (peer %in% names(python_peers)) c("- run:", python, "-m pip install", absent)
    cat(peer, "is not installed, so it gets no ratio", remedy, "\n")
  }
  length(absent) == 0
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
#' @param input List from `save_labelled()`, or `NULL` to have the process make its data.
measure <- function(row, package, threads = 2, input = NULL) {
  file <- tempfile()
  if (package == "scikit-learn") {
    measure_sklearn(workloads[[row]], file)
  } else if (package == "fasterpam") {
    measure_fasterpam(workloads[[row]], file)
  } else if (package == "umap-learn") {
    measure_umap(workloads[[row]], file)
  } else if (package %in% names(python_peers)) {
    measure_labels_peer(package, threads, input, file)
  } else if (run_capped("Rscript", "bench/measure.R", row, package, threads, file, input$rds)) {
    readRDS(file)
  }
}

#' Times scikit-learn's affinity propagation on a workload
#' @param workload List.
#' @param file String: a path for scratch files.
measure_sklearn <- function(workload, file) {
  data <- paste0(file, ".csv")
  write.table(workload$data(), data, sep = ",", row.names = FALSE, col.names = FALSE)
  arguments <- c(data, file, workload$python)
  if (run_capped(python_command, "-W", "ignore", "bench/sklearn_peer.py", arguments)) {
    values <- scan(file, quiet = TRUE)
    list(seconds = values[1], iterations = values[2], peak_mb = values[3], labels = values[-(1:3)])
  }
}

#' FasterPAM on two threads, with the sum of squared distances to its medoids as the `cost`
#' @param workload List.
#' @param file String: a path for the result.
measure_fasterpam <- function(workload, file) {
  X <- workload$data()
  input <- save_labelled(list(x = X, truth = seq_len(workload$count)), for_python = TRUE)
  on.exit(unlink(c(input$rds, input$doubles)))
  result <- measure_labels_peer("fasterpam", 2, input, file)
  if (!is.null(result)) c(result, cost = sum((X - X[result$labels + 1, ])^2))
}

#' umap-learn on two threads, with its `map`
#' @inheritParams measure_fasterpam
measure_umap <- function(workload, file) {
  input <- save_labelled(workload$data(), for_python = TRUE)
  on.exit(unlink(c(input$rds, input$doubles)))
  arguments <- c("-B", "-W", "ignore", "bench/map_peer.py", input$doubles, input$columns, file)
  if (run_capped(python_command, arguments)) {
    values <- readBin(file, "double", file.size(file) / 8)
    list(seconds = values[1], peak_mb = values[2], map = matrix(values[-(1:2)], ncol = 2))
  }
}

#' Writes labelled data to files: `rds` for R, and `doubles` for Python
#' @param data Labelled data.
#' @param for_python Flag: is the second needed?
save_labelled <- function(data, for_python) {
  files <- tempfile(fileext = c(".rds", ".bin"))
  saveRDS(data, files[1], compress = FALSE)
  if (for_python) writeBin(c(data$x), files[2])
  groups <- length(unique(data$truth))
  list(rds = files[1], doubles = files[2], columns = ncol(data$x), groups = groups)
}

#' Times a Python peer from data to labels
#' @param peer String.
#' @param threads Number.
#' @param input List from `save_labelled()`.
#' @param file String: a path for the result.
measure_labels_peer <- function(peer, threads, input, file) {
  arguments <- c(peer, input$doubles, input$columns, input$groups, threads, file)
  if (run_capped(python_command, "bench/labels_peer.py", arguments)) {
    values <- readBin(file, "double", file.size(file) / 8)
    list(seconds = values[1], peak_mb = values[2], labels = values[-(1:2)])
  }
}
