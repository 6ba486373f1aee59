read_text_column <- function(cells) c(encoded(data.frame(v = cells), transform = "none"))
amounts <- withr::with_seed(1, round(runif(60, 10, 5000), 1))
days <- as.Date("2021-01-05") + 11 * (1:60)

test_that("numbers are read from text and factors, with their units and signs", {
  commas <- formatC(amounts, 1, format = "f", big.mark = ",", width = 0)
  spellings <- list(
    paste(amounts), factor(amounts), paste0("$", commas),
    paste(chartr(".,", ",.", commas), "\u20ac"), paste0(amounts, "%"),
    paste0(" ", amounts, "\u00a0kg")
  )
  for (cells in spellings) expect_equal(read_text_column(cells), amounts)
  whole <- 500 + 25 * (1:60)
  expect_equal(read_text_column(sub("^(.)(...)$", "\\1.\\2", whole)), whole)
  expect_equal(read_text_column(paste0("-$", commas)), -amounts)
  expect_equal(read_text_column(paste0("($", commas, ")")), -amounts)
})

test_that("stray cells are missing, and the first is named", {
  set <- groups_with(function(truth, x) list(a = replace(paste(round(x$a)), c(7, 9), c("?", "l2"))))
  expect_message(find_clusters(set$x), "1 cell missing (\"l2\" in row 9)", fixed = TRUE)
  fit <- expect_found(set, share = 0.01)
  expect_identical(predict(fit, set$x[-9, ]), stats::setNames(clusters(fit), 1:300)[-9])
  label <- function(a) predict(fit, data.frame(a, b = 0))
  expect_identical(label(10), label("10"))
  expect_warning(predict(fit, set$x), "\"l2\"", class = "clustrust_warning")
})

test_that("codes stay categories", {
  codes <- list(
    factor(rep(1:30, 4)), rep(c("1", "2", "3"), 20), sprintf("%05d", rep(1:15, 4)),
    rep(c("1st", "2nd", "3rd"), 20), rep(c("0", "1", "2", "3+"), 15), I(paste(rep(1:15 / 2, 4))),
    rep(c("1.2.10", "1.3.11"), 30), rep(c("18-25", "26-35"), 30)
  )
  for (cells in codes) {
    expect_identical(decision_for(quiet_find(data.frame(v = cells)), "v")$type, "categories")
  }
})

test_that("dates and times are read in each spelling that leaves no doubt", {
  withr::local_locale(c(LC_TIME = "C"))
  formats <- c(
    "%F", "%Y%m%d", "%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d-%b-%y", "%a, %B %e, %Y"
  )
  for (format in formats) {
    expect_equal(read_text_column(factor(format(days, format))), as.double(days), label = format)
  }
  expect_equal(read_text_column(as.integer(format(days, "%Y%m%d"))), as.double(days))
  times <- as.POSIXct("2021-03-01", "UTC") + 40020 * (1:60)
  for (format in c("%F %T", "%F %T EST", "%FT%TZ", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p")) {
    expect_equal(read_text_column(format(times, format)), as.double(times), label = format)
  }
  expect_equal(read_text_column(format(times + 5400, "%FT%T+01:30")), as.double(times))
  expect_equal(read_text_column(sprintf("%d:%02d", 0:59, 30)), 3600 * 0:59 + 1800)
})

test_that("an ambiguous column is refused with its first such cell, and each hint works", {
  follow <- function(column, start) {
    error <- expect_error(find_clusters(data.frame(v = column)), class = "clustrust_error")
    expect_match(conditionMessage(error), paste0("In column `v` of `x`, ", start), fixed = TRUE)
    lines <- strsplit(conditionMessage(error), "\n")[[1]]
    hints <- regmatches(lines, regexpr("(?<=use `).*(?=`)", lines, perl = TRUE))
    lapply(hints, function(hint) read_text_column(eval(str2lang(hint))))
  }
  digits <- 1000 + 37 * (1:40)
  read <- follow(c(NA, format(digits, big.mark = ",")), "\"1,037\" in row 2")
  expect_equal(read, list(digits / 1000, digits), ignore_attr = TRUE)
  firsts <- seq(as.Date("2020-02-01"), by = "month", length.out = 30)
  read <- follow(format(firsts, "%d/%m/%Y"), "\"01/02/2020\" in row 1")
  expect_equal(read[[1]], as.double(firsts))
  follow(c("25/03/2021", "26/03/2021", "03/27/2021"), "\"03/27/2021\" in row 3")
  times <- as.POSIXct("2021-04-03", "UTC") + 1000 * (1:60)
  for (format in c("%d/%m/%Y %T", "%d.%m.%Y %I:%M:%S %p")) {
    expect_equal(follow(format(times, format), "\"03")[[1]], as.double(times))
  }
  expect_equal(follow(format(days[1:25], "%y/%m/%d"), "\"21/01/16\"")[[2]], as.double(days[1:25]))
  follow(c(paste(1:20 * 40, "g"), paste(1:20, "kg")), "\"1 kg\" in row 21 is in another unit")
  follow(c(rep(1:20, 4), letters[1:20]), "\"a\" in row 81")
})
