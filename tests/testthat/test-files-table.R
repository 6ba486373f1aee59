skip_if_not_installed("data.table")

sample <- matrix(c(1.5, -20, 0.25, 7, 4, 3e-4, 8.125, -1, 0, 5, 2, 9.5), 4)
rows <- function(sep, x = sample) apply(x, 1, paste, collapse = sep)
with_commas <- function(sep) rows(sep, matrix(chartr(".", ",", sample), 4))

saved_forms <- list(
  "tabs" = rows("\t"),
  "commas and spaces" = rows(", "),
  "semicolons and decimal commas" = with_commas(";"),
  "tabs and decimal commas" = with_commas("\t"),
  "spaces and decimal commas" = with_commas(" "),
  "runs of spaces" = paste0("  ", rows("   "), " "),
  "a header" = c("a\tb\tc", rows("\t")),
  "a title" = c("Survey 2024, part 1", "", "a,b,c", rows(",")),
  "a padded title" = c("Survey;;", ";;", "a;b;c", rows(";")),
  "empty rows" = c("", append(rows("\t"), c("", "\t\t"), 2), ""),
  "trailing separators" = paste0(rows("\t"), "\t"),
  "row names alone" = paste0(letters[1:4], "\t", rows("\t")),
  "quoted row names" = c(",a,b,c", paste0("\"x, ", 1:4, "\",", rows(","))),
  "write.table()'s row numbers" = capture.output(write.table(sample)),
  "write.csv2()'s row numbers" = capture.output(write.csv2(sample)),
  "pandas' numbering" = c(",0,1,2", paste0(0:3, ",", rows(","))),
  "typographic minus signs" = gsub("-", "\u2212", rows("\t"))
)
for (form in names(saved_forms)) {
  test_that(paste("a table with", form, "gives the same numbers"), {
    expect_identical(read_lines_as_table(saved_forms[[form]]), sample)
  })
}

test_that("one row and one column are tables", {
  expect_identical(read_lines_as_table("1\t5"), matrix(c(1, 5), 1))
  expect_identical(read_lines_as_table("size", "1.5", "4"), matrix(c(1.5, 4)))
  expect_identical(read_lines_as_table("7"), matrix(7))
})

test_that("assumptions are reported, and a clean file is read in silence", {
  path <- withr::local_tempfile(lines = c("a;b;c", with_commas(";")))
  expect_message(read_number_table(path), "semicolons.*header.*decimal commas")
  path <- withr::local_tempfile(lines = c("1.250;7", "980;12.000"))
  expect_message(read_number_table(path), "1.250 read as 1250")
  path <- withr::local_tempfile(lines = c("1.250;7", "9.805;12.125"))
  expect_message(read_number_table(path), "1.250 read as a decimal point")
  expect_silent(read_number_table(withr::local_tempfile(lines = rows("\t"))))
})

test_that("a bad cell is named by its line in the file", {
  expect_error(read_lines_as_table("a\tb", "", "1\t2", "3\tsix"), "Line 4 .*column 2: \"six\"")
  expect_refusal(read_lines_as_table("1\t2", "\t4"), "column 1: the cell is empty")
  expect_refusal(read_lines_as_table("1\t2", "3\t1e999"), "too large")
})

test_that("a bad first row or column is not taken for names", {
  expect_refusal(read_lines_as_table("1\tsix", "3\t4"), "Line 1")
  expect_refusal(read_lines_as_table("#DIV/0!\t2", "3\t4"), "Line 1")
  expect_refusal(read_lines_as_table("\"a", "b\"\t2", "c\t4"), "not closed")
  expect_refusal(read_lines_as_table("NA\tNA", "3\t4"), "Line 1")
  expect_refusal(read_lines_as_table("1\t2", "six\t4", "5\t6"), "Line 2")
})

test_that("a ragged row is refused wherever it is", {
  expect_refusal(read_lines_as_table("1", rows("\t")), "Line 1")
  expect_refusal(read_lines_as_table(rows("\t"), "1\t2"), "has 2 cells, but line 1 has 3")
  expect_refusal(read_lines_as_table(rows("\t"), "\"1\t2\t3"), "not closed")
})

test_that("a footer is neither data nor a header", {
  expect_refusal(read_lines_as_table("a\t1", "b\t2", "Total\t3"), "may not be a sample")
  expect_refusal(read_lines_as_table("a\t1", "b\t2", "The end"), "has 1 cell")
})

test_that("ambiguous commas are refused", {
  expect_refusal(read_lines_as_table("1,234\t5", "2,500\t7"), "decimals or thousands")
  expect_refusal(read_lines_as_table("1,5\t5.5", "2\t7"), "other cells have decimal points")
  expect_refusal(read_lines_as_table("size", "1,5", "7,25"), "one number or two")
})

test_that("a file without numbers is refused", {
  expect_refusal(read_lines_as_table(raw()), "is empty")
  expect_refusal(read_lines_as_table("a\tb"), "no row of numbers")
})
