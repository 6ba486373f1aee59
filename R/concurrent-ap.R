#' The Concurrent_AP command
#'
#' Runs a command line of the Python tool Concurrent_AP: exact affinity propagation on a file of
#' numbers, as [affinity_propagation()] does with `preset = "sklearn"`. The script
#' `system.file("bin", "Concurrent_AP", package = "clustrust")` calls this function; link it into a
#' folder on your `PATH`. It needs the packages optparse and data.table, and hdf5r for `-f`.
#'
#' @details
#' The command line is `[options] FILE`. The start of a long flag is enough.
#'
#' | Flag | Default | Meaning |
#' |---|---|---|
#' | `-c`, `--convergence` | 15 | Stop when the exemplars have held this many iterations |
#' | `-d`, `--damping` | 0.5 | From 0.5 to under 1 |
#' | `-i`, `--iterations` | 200 | The most iterations |
#' | `-m`, `--multiprocessing` | As in [clustrust-package] | Threads |
#' | `-p`, `--preference` | See below | A number |
#' | `-f`, `--file` | None | HDF5 file that receives the similarities and the final messages |
#' | `-s`, `--similarities` | Off | Only read the file of `-f`, for its similarities |
#' | `-v`, `--verbose` | Off | Report progress |
#' | `--header`, `--no-header` | Judged from `FILE` | Whether `FILE` has a header |
#' | `-h`, `--help`; `--version` | | Print and stop |
#'
#' The default preference is the median negative squared distance between the rows of `FILE`. With
#' `-s`, `FILE` may be left out, and it is then the median of the supplied similarities. Those
#' get a warning if they look like distances.
#'
#' `FILE` has a row for each sample. Tabs, commas, semicolons, runs of spaces, a title, a header,
#' row names, empty lines, UTF-16, Latin-1 and compression are recognised, and empty columns and
#' columns of text are skipped. Numbers may be written as `"1,500.25"`, `1 500,25` or `1.500,25`,
#' with one decimal mark for the whole file, and negative ones as `(3.2)` or `3.2-`. A message says
#' what was assumed. A bad, missing or ambiguous cell is an error that names its line.
#'
#' A header may be made of numbers, as in `state,2000,2005`. Such a line is skipped if it is clearly
#' unlike the rows under it, and the message mentions a doubtful one. `--header` and `--no-header`
#' settle it.
#'
#' Two files go to `./concurrent_AP_output/`, and both count from 0: `labels.tsv` has each row's
#' cluster, and `cluster_centers_indices.tsv` each cluster's exemplar. The HDF5 file gets the n x n
#' float32 data sets `similarities`, `responsibilities` and `availabilities` in `/aff_prop_group`,
#' and keeps its other contents. A run that fails leaves earlier files whole. Ties are broken by a
#' fixed seed, so a command line always gives the same output.
#'
#' @section Choosing the parameters:
#' If the run does not converge, use `-d 0.9 -i 1000 -c 100`. Lower `-p` for fewer clusters. Leave
#' out `-f` unless you need the matrices: they take 12 bytes for each pair of rows, and the run
#' itself needs none of them on disk.
#'
#' @param args Character vector: the words of the command line.
#' @return Invisibly, the [APResult-class] object; or `NULL` after `--help` or `--version`.
#' @examplesIf rlang::is_installed(c("optparse", "data.table"))
#' old <- setwd(tempdir())
#' write.csv(scale(USArrests), "arrests.csv")
#' concurrent_ap(c("--damping", "0.9", "-p", "-20", "arrests.csv"))
#' readLines("concurrent_AP_output/cluster_centers_indices.tsv")
#' setwd(old)
#' @export
concurrent_ap <- function(args = commandArgs(trailingOnly = TRUE)) {
  call <- current_env()
  if (!is.character(args) || anyNA(args)) {
    stop_wanted(args, "a character vector without `NA`", "args", call)
  }
  check_suggested("optparse", "The command")
  given <- parse_command(args, call)
  if (given$help) {
    optparse::print_help(command_parser())
  } else if (given$version) {
    writeLines(paste("Concurrent_AP from clustrust", utils::packageVersion("clustrust")))
  } else {
    check_command_files(given, call)
    return(invisible(run_command(given, call)))
  }
  invisible()
}

command_folder <- "concurrent_AP_output"

#' Refuses wrong inputs, and outputs that cannot be written, before any work is done
#' @param given List from `parse_command()`.
#' @inheritParams shared_arguments
#' @noRd
check_command_files <- function(given, call) {
  count <- length(given$inputs)
  if (count > 1 || (count == 0 && !given$similarities)) {
    stop_clustrust("Give one FILE of data, not ", count, ".", hint = "See `--help`.", call = call)
  }
  if (given$similarities && is.null(given$file)) {
    stop_clustrust("`--similarities` needs the HDF5 file, after `--file`.", call = call)
  }
  if (file.exists(command_folder) && !dir.exists(command_folder)) {
    stop_clustrust("A file is in the way of the folder ", command_folder, ".", call = call)
  }
  check_writable(command_folder, call)
  if (!is.null(given$file) && !given$similarities) {
    check_hdf5_output(given$file, call)
  }
}

#' Refuses an HDF5 file that cannot be written, and says so if its similarities will be replaced
#' @param path String: the file of `-f`.
#' @inheritParams shared_arguments
#' @noRd
check_hdf5_output <- function(path, call) {
  check_suggested("hdf5r", "An HDF5 file", call)
  if (dir.exists(path)) {
    stop_clustrust("The file ", quote_path(path), " is a folder.", call = call)
  }
  check_writable(path, call)
  # An empty file, as from `mktemp`, counts as a new one.
  if (isTRUE(file.size(path) > 0) && read_hdf5(path, call, has_similarities)) {
    inform_clustrust(
      "The similarities in ", quote_path(path), " will be replaced; `-s` would use them."
    )
  }
}

#' Reads the input, runs affinity propagation, and writes the output files
#' @inheritParams check_command_files
#' @noRd
run_command <- function(given, call) {
  scratch <- tempfile(c("similarities", "responsibilities", "availabilities"))
  on.exit(unlink(scratch))
  rlang::local_options(clustrust.threads = given$threads %||% getOption("clustrust.threads"))
  report <- function(...) if (given$verbose) writeLines(paste0(...))

  distances <- if (length(given$inputs) > 0) {
    data <- read_number_table(given$inputs, call, given$has_header)
    formula_source(affinity_definition(data, list(affinity = "euclidean")), data, call)
  }
  source <- if (given$similarities) hdf5_source(given$file, scratch[1], call) else distances
  if (!is.null(distances) && source$n != distances$n) {
    stop_clustrust(
      "The similarities are for ", count_of(source$n, "row"), ", but ", quote_path(given$inputs),
      " has ", format_count(distances$n), ".",
      call = call
    )
  }
  if (given$similarities) {
    warn_if_distances(source, call, paste("The matrix in", quote_path(given$file)))
  }
  p <- given$preference %||% summarise_similarities(distances %||% source, 0.5, call = call)
  report("Clustering ", count_of(source$n, "row"), " with the preference ", signif(p, 7))

  engine <- with_optional_seed(1L, preset_engine(list(
    preset = "sklearn", damping = given$damping, max_iter = given$iterations,
    convergence_iter = given$convergence, verbose = given$verbose
  )))
  stores <- !is.null(given$file) && !given$similarities
  engine$message_files <- if (stores) scratch[2:3]
  fit <- propagate(source, p, engine, call)
  if (length(fit@exemplars) == 0) {
    stop_clustrust(
      "No exemplar emerged in ", count_of(fit@it, "iteration"), ", so nothing was written.",
      hint = "Raise `--iterations`, `--damping` or `--preference`.", call = call
    )
  }
  if (stores) {
    report("Writing ", given$file)
    write_hdf5(given$file, source, scratch[2:3], call)
  }
  write_labels(fit, call)
  report("Wrote ", count_of(length(fit@exemplars), "cluster"), " to ", command_folder)
  finish_ap_result(fit, NULL, NULL, call, "--iterations", "--damping")
}

#' Writes the labels and the exemplars, counted from 0, to the output folder
#' @param fit An `APResult` with exemplars.
#' @inheritParams shared_arguments
#' @noRd
write_labels <- function(fit, call) {
  dir.create(command_folder, showWarnings = FALSE)
  paths <- file.path(command_folder, c("labels.tsv", "cluster_centers_indices.tsv"))
  write_atomically(paths, call = call, function(drafts) {
    writeLines(sprintf("%d", match(fit@idx, fit@exemplars) - 1L), drafts[1])
    writeLines(sprintf("%.1f", fit@exemplars - 1), drafts[2])
  })
}
