# Writes inst/AUTHORS: who wrote each Rust crate that the package is built from, and its licence.
arguments <- c("metadata", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml")
crates <- jsonlite::fromJSON(system2("cargo", arguments, stdout = TRUE))$packages
crates <- crates[!is.na(crates$source), ]

#' The names to credit for a crate
#' @param authors Character: names, perhaps with addresses.
#' @param crate String.
credit <- function(authors, crate) {
  names <- Filter(nzchar, trimws(sub("<.*", "", authors)))
  if (length(names) > 0) toString(names) else paste("The", crate, "developers")
}

entries <- paste0(
  crates$name, " ", crates$version, " (", crates$license, "): ",
  mapply(credit, crates$authors, crates$name)
)
header <- c(
  "clustrust is built from the Rust crates below, each under the licence named. A release tarball",
  "holds their sources, copyright notices and licence texts in src/rust/vendor.tar.xz."
)
writeLines(c(header, "", strwrap(entries, 100, exdent = 4)), "inst/AUTHORS", useBytes = TRUE)
