revenue <- c(3e9 + 1:3, -9e9 - 1:3)
firms <- data.frame(revenue = revenue, staff = c(10, 20))

as_integer64 <- function(x) {
  testthat::skip_if_not_installed("bit64")
  structure(bit64::as.integer64(c(x)), dim = dim(x), dimnames = dimnames(x))
}

# What each method makes of a table, and of its rows as new rows.
all_answers <- function(x) {
  W <- clustrust::sparse_weights(x, 2, 1)
  fits <- list(clustrust::affinity_propagation(x, seed = 1), clustrust::kmedians(x, 2, seed = 1))
  path <- clustrust::convex_clusterpath(x, W)
  carp <- suppressMessages(clustrust::CARP(x))
  list(
    W, clustrust::negDistMat(x), lapply(fits, clustrust::clusters), lapply(fits, predict, x),
    path$info, predict(path, x, 2), clustrust::clusters(carp, 2)
  )
}

test_that("64-bit integers are read exactly, as numbers and as text", {
  text <- c(
    "0", "1", "-1", "1000000", "-1000000", "2147483648", "-2147483648", "4294967296",
    "-4294967296", "9007199254740993", "9223372036854775807", "-9223372036854775807", NA
  )
  expect_identical(integer64_text(as_integer64(text)), text)
  expect_identical(plain_numbers(as_integer64(text)), as.double(text))
})

test_that("integer64 columns, vectors and matrices count by their values in every method", {
  classed <- transform(firms, revenue = as_integer64(revenue))
  expect_identical(all_answers(classed), all_answers(firms))
  expect_identical(all_answers(as_integer64(as.matrix(firms))), all_answers(as.matrix(firms)))
  expect_identical(all_answers(as_integer64(revenue)), all_answers(revenue))
  s <- -abs(outer(revenue, revenue, "-"))
  expect_identical(preferenceRange(as_integer64(s)), preferenceRange(s))
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(classed)
  expect_identical(all_answers(table), all_answers(firms))
  expect_s3_class(table$revenue, "integer64")
})

test_that("integer64 is read in a process that has not loaded bit64", {
  skip_on_cran()
  skip_if_not_installed("callr")
  plain <- list(firms, as.matrix(firms), revenue)
  frame <- transform(firms, revenue = as_integer64(revenue))
  classed <- c(list(frame), lapply(plain[-1], as_integer64))
  job <- function(tables, answers) {
    keyed <- clustrust::kmedians(tables[[2]], 2, key = "revenue")
    list(lapply(tables, answers), names(keyed$cluster), isNamespaceLoaded("bit64"))
  }
  got <- callr::r(job, list(classed, rlang::set_env(all_answers, globalenv())))
  expect_identical(got, list(lapply(plain, all_answers), sprintf("%.0f", revenue), FALSE))
})

test_that("an integer64 key keeps every digit, and its gaps and repeats are found", {
  ids <- paste0(c("", "-"), "900719925474099300", 1:6)
  keyed <- function(ids) cbind(firms, id = as_integer64(ids))
  fit <- expect_no_warning(affinity_propagation(keyed(ids), key = "id", seed = 1))
  expect_named(clusters(fit), ids)
  expect_named(expect_no_warning(predict(fit, keyed(ids))), ids)
  expect_refusal(kmedians(keyed(replace(ids, 2, NA)), 2, key = "id"), "missing in row 2")
  expect_refusal(kmedians(keyed(ids[c(1:5, 1)]), 2, key = "id"), ids[1])
})

test_that("a missing integer64 is not taken for 0", {
  gap <- transform(firms, revenue = as_integer64(replace(revenue, 4, NA)))
  expect_refusal(sparse_weights(gap, 2, 1), "has NA in row 4")
  expect_refusal(kmedians(gap, 2), "has NA in row 4")
})

test_that("integers that become equal, or that lost their class, get a warning", {
  close <- as_integer64(paste0("900719925474099300", 1:3))
  expect_warning(negDistMat(close), "count as equal", class = "clustrust_warning")
  expect_equal(negDistMat(close - min(close)), negDistMat(1:3))
  lost <- as.matrix(transform(firms, revenue = as_integer64(abs(revenue))))
  expect_warning(sparse_weights(lost, 2, 1), "`revenue` of `X` has only values under")
})

test_that("another class is read through its own methods, or else as it is stored", {
  registerS3method("as.double", "test_cents", function(x, ...) unclass(x) / 100)
  registerS3method("as.double", "test_strict", function(x, ...) stop("no cast"))
  registerS3method("is.na", "test_survey", function(x) unclass(x) == 20)
  with_staff <- function(x, class) replace(firms, "staff", list(structure(x, class = class)))
  want <- all_answers(firms)
  expect_identical(all_answers(with_staff(100 * firms$staff, "test_cents")), want)
  for (class in c("test_strict", "AsIs", "units", "labelled")) {
    expect_identical(all_answers(with_staff(firms$staff, class)), want)
  }
  expect_refusal(kmedians(with_staff(firms$staff, "test_survey"), 2), "has NA in row 2")
})

test_that("times are refused by name, with a way to convert them", {
  with_time <- function(time) sparse_weights(data.frame(time = time), 1, 1)
  expect_refusal(with_time(as.difftime(1:3, units = "mins")), "units = \"days\"")
  expect_refusal(with_time(I(as.Date("2020-01-01") + 1:3)), "not Date")
  expect_refusal(with_time(.POSIXct(1:3, "UTC")), "in seconds")
})

test_that("a matrix column is fitted and predicted like its columns", {
  nested <- data.frame(size = 1:6)
  nested$both <- as_integer64(as.matrix(firms))
  fit <- affinity_propagation(nested, seed = 1)
  expect_identical(clusters(fit), clusters(affinity_propagation(cbind(1:6, firms), seed = 1)))
  expect_identical(predict(fit, cbind(nested[2:1], note = "a")), clusters(fit))
  expect_refusal(kmedians(nested, 2, key = "both"), "must be one column")
  nested$both <- array(0, c(6, 2, 2))
  expect_refusal(sparse_weights(nested, 2, 1), "not array")
})

test_that("integer64 settings count by their values when bit64 is not loaded", {
  skip_if_not_installed("callr")
  job <- function(given) {
    s <- clustrust::negDistMat(c(1, 2, 3, 11, 12, 14))
    medians <- clustrust::kmedians(given$keyed, 2, k = 1, seed = given$negative)
    list(
      clustrust::apcluster(s, p = given$negative)@p, clustrust::apcluster(s, p = given$each)@p,
      clustrust::apclusterL(s[, 1:2], sel = given$rows)@sel,
      length(suppressMessages(clustrust::cutree(clustrust::aggExCluster(s), h = given$negative))),
      clustrust::clusters(medians, k = given$count), isNamespaceLoaded("bit64")
    )
  }
  plain <- list(
    negative = -3, each = -(1:6) + 0, rows = c(1, 2), count = 2, keyed = cbind(-(1:6), revenue)
  )
  expect_identical(callr::r(job, list(lapply(plain, as_integer64))), callr::r(job, list(plain)))
})
