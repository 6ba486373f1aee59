set <- plain_groups()
plain <- data.frame(a = set$x[, 1], b = set$x[, 2])

test_that("columns that differ tenfold in spread are standardised, with the widest named", {
  wide <- transform(plain, b = 1000 * b)
  expect_message(find_clusters(wide), "because `b` has", class = "clustrust_message")
  expect_equal(encoded(wide), scale(wide), ignore_attr = TRUE)
  expect_equal(encoded(wide, standardize = FALSE), as.matrix(wide))
  expect_silent(find_clusters(plain))
  expect_silent(find_clusters(wide, standardize = TRUE))
})

test_that("constant columns change nothing", {
  expect_silent(fit <- find_clusters(cbind(plain, one = 1e9, text = "a", flag = TRUE)))
  expect_identical(fit$height, find_clusters(plain)$height)
})

test_that("a mismatch counts like a typical difference in one numeric column", {
  table <- data.frame(a = c(0, 0, 3, 5.5), b = c(0, 0, 1, 9), c = c(0, 0, 2.5, 1))
  typical <- sqrt(2) * median(vapply(table, sd, 0))
  apart <- function(x, method = "euclidean", ...) dist(encoded(x, method, ...), method)[1]
  for (values in list(c("p", "q", "r", "r"), factor(c(1, 2, 2, 2)), c(TRUE, FALSE, TRUE, TRUE))) {
    table$kind <- values
    expect_equal(apart(table), typical)
    expect_equal(apart(table, "manhattan"), typical)
    expect_equal(apart(table, standardize = TRUE), sqrt(2))
  }
})

test_that("an ordered factor counts by rank, and times by their numbers", {
  ranks <- rep(1:5, 50)
  expect_equal(c(encoded(data.frame(a = ordered(letters[ranks])))), c(scale(ranks)))
  times <- data.frame(day = .Date(ranks), span = as.difftime(ranks, units = "hours"))
  times$at <- as.POSIXlt(.POSIXct(ranks, "UTC"))
  expect_equal(encoded(times), matrix(ranks, 250, 3), ignore_attr = TRUE)
})

test_that("categories alone can be clustered, and a missing one is a missing cell", {
  table <- data.frame(a = letters[set$truth], b = factor(set$truth), c = set$truth > 1)
  expect_identical(clusters(find_clusters(table)), set$truth)
  table$a[2] <- NA
  expect_identical(unname(is.na(encoded(table)[2, ])), rep(c(TRUE, FALSE), c(3, 5)))
})

test_that("IDs and empty columns are left out, with a message", {
  withr::local_seed(1)
  spaced <- sample(1e6, 250)
  ids <- list(
    name = paste0("p", 1:250), code = factor(spaced), X = sample(250), n = 1000 + c(1:99, 110:260),
    id = spaced, patientID = spaced, row_index = spaced, blank = NA, none = NA_real_,
    city = paste("town", c(1:240, 1:10)), account = paste(spaced)
  )
  for (name in names(ids)) {
    table <- cbind(plain, ids[name])
    expect_message(find_clusters(table), paste0("Leaving out column `", name, "`"))
    expect_identical(encoded(table), encoded(plain))
  }
  expect_refusal(find_clusters(data.frame(ids[c("name", "blank")])), "`name`: it holds unique IDs")
})

test_that("measurements are not taken for IDs", {
  spaced <- withr::with_seed(1, sample(1e6, 250))
  table <- data.frame(plain, lipid = spaced, key = set$truth, index = set$x[, 1])
  expect_identical(ncol(encoded(table)), 5L)
  expect_identical(ncol(encoded(women)), 2L)
  expect_identical(ncol(encoded(data.frame(x = 1:50))), 1L)
})

test_that("64-bit integers count by their values, and long IDs give no warning", {
  skip_if_not_installed("bit64")
  table <- round(100 * plain)
  long <- data.frame(lapply(table, bit64::as.integer64), id = bit64::as.integer64(2)^60 + 1:250)
  expect_silent(numbers <- encoded(long))
  expect_identical(numbers, encoded(table))
})

test_that("rare categories count as one, which bounds the columns", {
  table <- cbind(plain, kind = c(rep(c("p", "q"), c(120, 80)), paste0("r", 1:50)))
  expect_message(find_clusters(table), "`kind`: its rare categories")
  expect_identical(unname(colSums(encoded(table)[, -(1:2)] > 0)), c(120, 80, 50))
})

test_that("tibbles, data tables, matrix columns and repeated names are taken", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  tables <- list(
    tibble::as_tibble(plain), data.table::as.data.table(plain), data.frame(m = I(set$x)),
    setNames(plain, c("a", "a")), unname(plain)
  )
  for (table in tables) {
    expect_identical(predict(find_clusters(table), table), set$truth)
  }
})

test_that("a column that cannot be used is named", {
  expect_refusal(find_clusters(cbind(plain, z = 1i)), "Column `z` of `x` must hold numbers")
  expect_refusal(find_clusters(data.frame(plain, z = I(as.list(1:250)))), "not a list")
  expect_refusal(quiet_find(cbind(plain, z = c(1, Inf))), "Column `z` of `x` has Inf in row 2")
  expect_refusal(find_clusters(plain[0, ]), "no rows")
})
