skip_if_not_installed("data.table")

values <- matrix(c(1.5, 2, 4, 8, 3, 9, 5, 7), 4)
with_column <- function(column, place = 2, header = NULL) {
  columns <- append(asplit(values, 2), list(column), place - 1)
  c(header, do.call(paste, c(columns, sep = "\t")))
}

test_that("a column of text is skipped wherever it is", {
  columns <- list(
    letters[1:4], c("a", "a", "b", "b"), c("a", "7", "b", "c"), paste0("2024-01-0", 1:4),
    c("12a", "7b", "3c", "9d"), c("TRUE", "FALSE", "TRUE", "TRUE"), c("a", "NA", "b", "c"),
    paste0("0", 1:4, ".01.2024")
  )
  for (column in columns) {
    for (place in 1:3) expect_identical(read_lines_as_table(with_column(column, place)), values)
  }
  expect_identical(read_lines_as_table(with_column(c("", "odd", "", ""), 3)), values)
  expect_identical(read_lines_as_table(with_column(c(7, 3, 9, 1), 3, "a\tb\tID")), values)
})

test_that("the message names each skipped column", {
  path <- withr::local_tempfile(lines = paste0(with_column(letters[1:4]), "\tx"))
  expect_message(read_number_table(path), "column 2 (\"a\"), 4 (\"x\")", fixed = TRUE)
})

test_that("bad numbers do not pass for text", {
  columns <- list(
    c(1, 2, "six", 4), c("n.d.", "n.d.", "n.d.", 4), paste0(1:4, "%"), paste0("$", 1:4),
    paste(1:4, "kg"), paste0(1:4, " \u20ac"), paste0(1:4, "'00"), rep("NA", 4), rep("#REF!", 4)
  )
  for (column in columns) expect_refusal(read_lines_as_table(with_column(column)), "column 2")
  expect_refusal(read_lines_as_table(with_column(paste0(1:4, " 00"), 1)), "column 1")
})

test_that("row names can look like amounts", {
  for (names in list(paste0(1:4 * 25, "%"), paste0("(", 1:4, ")"), paste0("<", 1:4))) {
    expect_identical(read_lines_as_table(with_column(names, 1)), values)
    expect_identical(read_lines_as_table(with_column(names, 1, "\ta\tb")), values)
  }
})

test_that("a total is found in any column of names", {
  expect_refusal(read_lines_as_table(with_column(c("a", "b", "c", "Total"), 3)), "not be a sample")
})
