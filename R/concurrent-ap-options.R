command_flags <- local({
  flag <- function(short, help, value = NULL, default = NULL) as.list(environment())
  list(
    convergence = flag("c", "Stop when the exemplars have held this long [15].", "N", "15"),
    damping = flag("d", "Damping, from 0.5 to under 1 [0.5].", "X", "0.5"),
    file = flag("f", "HDF5 file that receives the matrices, or with -s supplies one.", "PATH"),
    iterations = flag("i", "The most iterations [200].", "N", "200"),
    multiprocessing = flag("m", "Threads [the cores allotted].", "N"),
    preference = flag("p", "Preference [the median negative squared distance].", "X"),
    similarities = flag("s", "Read /aff_prop_group/similarities from the file of -f."),
    verbose = flag("v", "Report progress."),
    help = flag("h", "Show this help."),
    version = flag(NULL, "Show the version."),
    header = flag(NULL, "FILE has a header, even if it is made of numbers [judged from FILE]."),
    `no-header` = flag(NULL, "FILE has no header: its first line of numbers is a row.")
  )
})

#' Builds the optparse parser of the flags
#' @noRd
command_parser <- function() {
  option <- function(name, flag) {
    is_switch <- is.null(flag$value)
    optparse::make_option(
      c(if (!is.null(flag$short)) paste0("-", flag$short), paste0("--", name)),
      action = if (is_switch) "store_true" else "store",
      type = if (is_switch) "logical" else "character",
      default = if (is_switch) FALSE else flag$default, help = flag$help, metavar = flag$value
    )
  }
  optparse::OptionParser(
    "%prog [options] FILE", unname(Map(option, names(command_flags), command_flags)),
    add_help_option = FALSE, prog = "Concurrent_AP",
    description = "Affinity propagation on FILE, a table of numbers with a row for each sample.",
    epilogue = "It writes labels.tsv and cluster_centers_indices.tsv to ./concurrent_AP_output/."
  )
}

#' Parses and checks a command line
#' @param args Character: its words.
#' @inheritParams shared_arguments
#' @return List with an element for each flag that has a value, and the `inputs`.
#' @noRd
parse_command <- function(args, call) {
  words <- normalise_flags(args, call)
  given <- optparse::parse_args(command_parser(), words$flags, print_help_and_exit = FALSE)
  number <- function(name, check, ...) {
    if (!is.null(given[[name]])) {
      text <- utils::URLdecode(given[[name]])
      value <- text_as_numbers(text)
      check(if (is.na(value)) text else value, ..., arg = paste0("--", name), call = call)
    }
  }
  c(
    given[c("similarities", "verbose", "help", "version")],
    list(
      inputs = words$inputs, file = if (!is.null(given$file)) utils::URLdecode(given$file),
      convergence = number("convergence", check_count, 1),
      damping = number("damping", check_number, min = 0.5, below = 1),
      iterations = number("iterations", check_count, 1),
      threads = number("multiprocessing", check_count, 1),
      preference = number("preference", check_number),
      has_header = header_choice(given, words$inputs, call)
    )
  )
}

#' Whether the user says that the file has a header; `NULL` if neither flag is given
#' @param given List from optparse.
#' @param inputs Character: the files.
#' @inheritParams shared_arguments
#' @noRd
header_choice <- function(given, inputs, call) {
  flags <- c(given[["header"]], given[["no-header"]])
  if (all(flags)) {
    stop_clustrust("Give `--header` or `--no-header`, not both.", call = call)
  }
  if (any(flags) && given$similarities && length(inputs) == 0) {
    stop_clustrust("`--header` and `--no-header` describe FILE, and none is given.", call = call)
  }
  if (any(flags)) flags[1]
}

#' Rewrites flags as `--name=value`
#'
#' R's optparse takes a negative value for a flag, and knows neither `-d0.9` nor `--`.
#'
#' @inheritParams parse_command
#' @return List of the `flags` and the `inputs`.
#' @noRd
normalise_flags <- function(args, call) {
  flags <- inputs <- character()
  while (length(args) > 0 && args[1] != "--") {
    if (grepl("^-.", args[1])) {
      taken <- take_flag(args[1], args[-1], call)
      flags <- c(flags, taken$flag)
      args <- taken$args
    } else {
      inputs <- c(inputs, args[1])
      args <- args[-1]
    }
  }
  list(flags = flags, inputs = c(inputs, args[-1]))
}

#' Takes one flag, and its value if it has one, from the front of a command line
#' @param word String that starts with a flag.
#' @param args Character: the words after it.
#' @inheritParams shared_arguments
#' @return List of the `flag`, spelled out, and the `args` that are left.
#' @noRd
take_flag <- function(word, args, call) {
  start <- if (startsWith(word, "--")) sub("=.*", "", word) else substr(word, 1, 2)
  name <- flag_name(start, call)
  rest <- substring(word, nchar(start) + 1)
  if (is.null(command_flags[[name]]$value)) {
    if (startsWith(rest, "=")) {
      stop_clustrust("`--", name, "` takes no value.", call = call)
    }
    return(list(flag = paste0("--", name), args = c(if (nzchar(rest)) paste0("-", rest), args)))
  }
  args <- c(if (nzchar(rest)) sub("^=", "", rest), args)
  if (length(args) == 0 || !nzchar(args[1])) {
    stop_clustrust("`--", name, "` needs a value.", call = call)
  }
  # The value is escaped, because optparse would split it at any equals sign.
  value <- utils::URLencode(args[1], reserved = TRUE, repeated = TRUE)
  list(flag = paste0("--", name, "=", value), args = args[-1])
}

#' Finds the full name of a flag
#' @param start String: a short flag, or the start of a long one.
#' @inheritParams shared_arguments
#' @noRd
flag_name <- function(start, call) {
  shorts <- vapply(command_flags, function(flag) paste0("-", flag$short), "")
  # `--v` and `--h` fit two names. Each gets the first, as existing command lines expect.
  fits <- shorts == start | nchar(start) > 2 & startsWith(paste0("--", names(shorts)), start)
  if (!any(fits)) {
    stop_clustrust("Unknown option `", start, "`.", hint = "`--help` lists them.", call = call)
  }
  names(which.max(fits))
}
