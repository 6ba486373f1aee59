#' Reads the lines of a text file as UTF-8, however it was compressed and encoded
#' @param path String.
#' @inheritParams shared_arguments
#' @return List of `lines`, and `notes` on what was assumed.
#' @noRd
read_text <- function(path, call) {
  check_readable(path, call)
  bytes <- with_file_errors(paste("Could not read", quote_path(path)), call, read_bytes(path))
  encoding <- wide_encoding(bytes)
  if (!is.null(encoding)) {
    text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA)
    if (is.na(text)) {
      stop_clustrust(quote_path(path), " is binary, or damaged ", encoding, " text.", call = call)
    }
    bytes <- charToRaw(text)
  }
  control <- which(bytes < as.raw(9))[1]
  if (!is.na(control)) {
    line <- 1 + sum(bytes[seq_len(control)] == as.raw(10))
    stop_clustrust(
      quote_path(path), " is binary, not text: line ", line, " has byte 0x", bytes[control], ".",
      hint = "Save the table as tab-separated text. An HDF5 file goes after `-s -f`.", call = call
    )
  }
  text <- rawToChar(bytes)
  if (!validUTF8(text)) {
    # Only names can differ between code pages: the digits are the same in all.
    encoding <- "Latin-1"
    text <- iconv(text, "latin1", "UTF-8")
  }
  text <- gsub("\r\n?", "\n", text, perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  list(lines = plain_characters(lines), notes = if (!is.null(encoding)) paste(encoding, "text"))
}

#' Reads all the bytes of a file, decompressed
#' @param path String: a plain file, or one compressed by gzip, bzip2 or xz.
#' @noRd
read_bytes <- function(path) {
  # `gzfile()` opens its file twice, which a pipe does not survive.
  is_pipe <- file.size(path) == 0
  input <- if (is_pipe) file(path, "rb", raw = TRUE) else gzfile(path, "rb")
  on.exit(close(input))
  chunks <- list(raw())
  while (length(chunk <- readBin(input, "raw", 2^22)) > 0) {
    chunks <- c(chunks, list(chunk))
  }
  bytes <- unlist(chunks)
  if (!is_pipe && is_truncated_gzip(path, length(bytes))) {
    stop("the compressed data is cut short")
  }
  bytes
}

#' Whether a gzip file has lost its end, which R itself does not report
#' @param path String.
#' @param size Number of bytes that it gave.
#' @noRd
is_truncated_gzip <- function(path, size) {
  if (!identical(readBin(path, "raw", 2), as.raw(c(0x1f, 0x8b)))) {
    return(FALSE)
  }
  # The last four bytes hold the size of the last member, which can be less than the whole.
  ending <- utils::tail(readBin(path, "raw", file.size(path)), 4)
  file.size(path) < 18 || sum(as.integer(ending) * 256^(0:3)) > size
}

#' Detects UTF-16 or UTF-32, by a byte-order mark or by where the zeros are, or gives `NULL`
#' @param bytes Raw.
#' @noRd
wide_encoding <- function(bytes) {
  start <- paste(utils::head(bytes, 4), collapse = "")
  patterns <- c(
    "UTF-32LE" = "^(fffe0000|(?!00)..000000)", "UTF-32BE" = "^(0000feff|000000(?!00)..)",
    "UTF-16LE" = "^(fffe|((?!00)..00){2})", "UTF-16BE" = "^(feff|(00(?!00)..){2})"
  )
  Find(function(name) grepl(patterns[[name]], start, perl = TRUE), names(patterns))
}

#' Drops invisible marks, and respells typographic spaces and minus signs
#' @param lines Character.
#' @noRd
plain_characters <- function(lines) {
  odd <- grepl("[^\t -~]", lines, perl = TRUE, useBytes = TRUE)
  visible <- gsub("[\ufeff\u200b\u200e\u200f\u001a]", "", lines[odd], perl = TRUE)
  spaced <- gsub("[\u00a0\u2009\u202f]", " ", visible, perl = TRUE)
  replace(lines, odd, gsub("[\u2212\u2013]", "-", spaced, perl = TRUE))
}
