skip_if_not_installed("data.table")

scores <- unname(round(arrests[1:12, 1:3], 2)[, ])
counts <- unname(as.matrix(USArrests[1:12, c(2, 3, 2)])) * rep(c(9, 30, 7), each = 12)
states <- rownames(USArrests)[1:12]
lines_of <- function(..., sep = ",") do.call(paste, c(data.frame(...), sep = sep))
notes_on <- function(...) {
  path <- withr::local_tempfile(lines = c(...))
  paste(testthat::capture_messages(read_number_table(path)), collapse = "")
}

test_that("a header of numbers beside row names is skipped, with a message", {
  headers <- c(
    "state,2000,2005,2010", "Land,2020,2010,1990", ",2000,2005,2010", "Land,1,2,3", "gene,0,5,60",
    "Land,202401,202402,202403", "sample,0.5,1,2.5", "\"Land\",\"7\",\"3\",\"5\"", "2000,2005,2010"
  )
  for (header in headers) {
    expect_identical(read_lines_as_table(header, lines_of(states, scores)), scores, label = header)
    expect_identical(read_lines_as_table(header, lines_of(states, counts)), counts, label = header)
  }
  expect_match(notes_on(headers[1], lines_of(states, scores)), "line 1 taken as a header.*--no-h")
})

test_that("a header of numbers is found in every layout", {
  forms <- list(
    c("Arrests", "", "state,2000,2005,2010", lines_of(states, scores)),
    c("Arrests,,,", "state,2000,2005,2010", lines_of(states, scores)),
    c(",rate,rate,rate", "state,2000,2005,2010", lines_of(states, scores)),
    c("2000,2005,2010,state", lines_of(scores, states)),
    c("id,2000,2005,2010", lines_of(101:112, scores)),
    c(",2000,2005,2010", lines_of(0:11, scores)),
    c("size,2000,2005", lines_of(scores)), c("size,weight,7", lines_of(scores)),
    c("2000\t2005\t2010", lines_of(scores, sep = "\t")), c("0,1,2", lines_of(scores)),
    c("state;2000;2005;2010", chartr(".", ",", lines_of(states, scores, sep = ";"))),
    capture.output(write.table(`colnames<-`(scores, c(9, 4, 6)))),
    capture.output(write.csv(`colnames<-`(scores, c(9, 4, 6)), row.names = FALSE))
  )
  for (form in forms) expect_identical(read_lines_as_table(form), scores, label = form[1])
})

test_that("an ordinary first row is kept, with or without names", {
  withr::local_seed(1)
  makers <- list(
    function(n) round(rnorm(n), 1), function(n) sample(5, n, TRUE), function(n) rpois(n, 2000),
    function(n) sample(1990:2020, n, TRUE), function(n) round(rlnorm(n, 3, 2))
  )
  for (make in rep(makers, 8)) {
    x <- matrix(as.double(make(12 * sample(4, 1))), 12)
    expect_identical(read_lines_as_table(lines_of(x, sep = "\t")), x)
    expect_identical(read_lines_as_table(lines_of(states, x)), x)
  }
  expect_identical(nrow(read_lines_as_table("Ohio State,1,2.5,3", lines_of(states, scores))), 13L)
  expect_identical(nrow(read_lines_as_table("a,b,c", "1,2,3", lines_of(scores))), 13L)
})

test_that("a first row that counts up is kept if the other rows rise in steps too", {
  for (x in list(matrix(1:60, 12, byrow = TRUE) + 0, outer(1:12, 1:3))) {
    expect_identical(read_lines_as_table(lines_of(x, sep = "\t")), x)
    expect_identical(read_lines_as_table(lines_of(states, x)), x)
  }
})

test_that("a doubtful first row is kept, and the flag for it is named and works", {
  for (first in c("100,250,900", "0,5,60")) {
    expect_match(notes_on(first, lines_of(scores)), "line 1 used as data (add `--h", fixed = TRUE)
    expect_identical(read_lines_as_table(first, lines_of(scores), has_header = TRUE), scores)
  }
  for (first in c("2020-01,2020-02,2020-03", "7,x,3", "7")) {
    expect_refusal(read_lines_as_table(first, lines_of(scores)), "add `--header`")
    expect_identical(read_lines_as_table(first, lines_of(scores), has_header = TRUE), scores)
  }
})

test_that("a declared header is one line, under any title", {
  for (top in list("a,b,c", "a,a,", c("Survey", "7,3,5"), c("Survey,,", "7,3,5"), "# a,b,c")) {
    expect_identical(read_lines_as_table(top, lines_of(scores), has_header = TRUE), scores)
  }
  expect_refusal(read_lines_as_table("1,2", has_header = TRUE), "no row of numbers")
  expect_refusal(read_lines_as_table("state,2000,2005"), "no row of numbers")
})

test_that("with no header, years are a row and words are an error", {
  read <- function(...) read_lines_as_table(..., lines_of(scores), has_header = FALSE)
  expect_identical(read("Survey", "2000,2005,2010"), rbind(c(2000, 2005, 2010), scores))
  expect_refusal(read("a,b,c"), "leave out `--no-header`")
})

test_that("a first row with a name and no values is not a header", {
  body <- lines_of(states, scores)
  expect_refusal(read_lines_as_table("Guam,NA,NA,NA", body), "Line 1")
  expect_refusal(read_lines_as_table("state,a,b,c", "Guam,,,", body), "Line 2")
})
