skip_if_not_installed("data.table")

text <- "gr\u00f6\u00dfe\tb\r\n1\t2\r\n3\t5"
numbers <- matrix(c(1, 3, 2, 5), 2)
encoded <- function(text, encoding) iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]

test_that("encodings are recognised, with a byte-order mark and without", {
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
    expect_identical(read_lines_as_table(encoded(text, encoding)), numbers)
    expect_identical(read_lines_as_table(encoded("\ufeff1\t2\r3\t5\r", encoding)), numbers)
  }
  expect_identical(read_lines_as_table(encoded(text, "latin1")), numbers)
})

test_that("gzip is read, unless it is cut short", {
  path <- withr::local_tempfile()
  output <- gzfile(path, "w")
  writeLines(as.character(1:500), output)
  close(output)
  bytes <- readBin(path, "raw", 1e4)
  expect_identical(read_lines_as_table(bytes), matrix(as.double(1:500)))
  expect_refusal(read_lines_as_table(head(bytes, -100)), "Could not read")
})

test_that("what is not a text file is refused", {
  expect_refusal(read_lines_as_table(charToRaw("1\t2\n3"), as.raw(0:5)), "not text: line 2")
  expect_refusal(read_text(tempfile(), NULL), "does not exist")
  expect_refusal(read_text(tempdir(), NULL), "is a folder")
})
