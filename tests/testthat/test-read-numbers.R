read_all <- function(cells, usual = NULL) {
  mark <- find_decimal_mark(cells, usual)
  if (is.null(mark$doubtful)) read_numbers(cells, mark$decimal) else mark$fault
}

test_that("numbers come back from each way to write them", {
  values <- withr::with_seed(1, round(rnorm(200) * 10^sample(0:7, 200, TRUE), 2))
  for (marks in list(c(",", "."), c(".", ","), c(" ", ","), c(" ", "."), c("'", "."), c("", ","))) {
    sizes <- prettyNum(sprintf("%.2f", abs(values)), "_", preserve.width = "none")
    sizes <- gsub("_", marks[1], chartr(".", marks[2], sizes))
    for (negative in c("-%s", "(%s)", "%s-")) {
      expect_equal(read_all(ifelse(values < 0, sprintf(negative, sizes), sizes)), values)
    }
  }
  expect_identical(read_all(c("12,34,567.5", "1e3", ".5", "+2.")), c(1234567.5, 1000, 0.5, 2))
})

test_that("text that only looks like a number is none", {
  cells <- c("1,50.2", "1.2.3", "12 34", "1,000 000", "--1", "(-1)", "-1-", "1-2", "()", "", NA)
  expect_false(any(is_number_text(cells)))
  expect_identical(read_numbers(cells, "."), rep(NA_real_, length(cells)))
})

test_that("a comma before three digits is read only where the other cells settle it", {
  expect_match(read_all(c("1,500", "2,250")), "ambiguous")
  expect_identical(read_all(c("1,500", "2,250"), ","), c(1.5, 2.25))
  expect_identical(read_all(c("1,500", "0,250")), c(1.5, 0.25))
  expect_identical(read_all(c("1,500", "2.5")), c(1500, 2.5))
  expect_identical(read_all(c("1,500", "950")), c(1500, 950))
  expect_identical(read_all(c("1.500", "2.000.000")), c(1500, 2e6))
  expect_match(read_all(c("1,5", "2.5")), "other cells have decimal points")
})

test_that("a file of spreadsheet numbers is read, with a word on how", {
  skip_if_not_installed("data.table")
  values <- cbind(c(1500.25, -3.2, 7), c(2, 40.5, -1200))
  files <- list(
    c("a,,b", "\"1,500.25\",,2", "(3.2),,40.5", "7,,\"(1,200.00)\""),
    c("a;none;b", "1 500,25;;2", "3,2-;;40,5", "7;;-1 200"),
    c("1.500,25\t2", "-3,2\t40,5", "7\t1.200-")
  )
  for (lines in files) expect_identical(read_lines_as_table(lines), values)
  for (marks in c(".,", " ,", ",.")) {
    cells <- chartr("_;", marks, c("1_500;25", "2_000;5"))
    expect_identical(read_lines_as_table("price", cells), cbind(c(1500.25, 2000.5)))
  }
  path <- withr::local_tempfile(lines = files[[1]])
  expect_message(read_number_table(path), "empty columns .2.; 1,500.25 read as 1500.25")
})
