test_that("long tails go on a log scale, unless the user says otherwise", {
  set <- groups_with()
  set$x <- exp(0.5 * set$x + 3)
  expect_message(find_clusters(set$x), "log scale")
  fit <- expect_found(set, share = 0.01)
  expect_identical(summary(fit)$decisions$transform, c("log", "log"))
  expect_identical(predict(fit, set$x), clusters(fit))
  expect_equal(encoded(set$x, transform = "none"), as.matrix(set$x))
  expect_equal(encoded(set$x, standardize = FALSE), as.matrix(set$x))
  expect_match(own_columns_view(fit, NULL)$titles, "^log10")
})

test_that("a far group is no long tail, and nor are small counts", {
  counts <- function(truth, x) {
    lapply(c(a = 2, b = 3), function(j) rpois(3000, 2 + 13 * (truth == j)))
  }
  for (set in list(groups_with(function(truth, x) x + 4), groups_with(counts, 3000))) {
    expect_equal(encoded(set$x), as.matrix(set$x))
  }
})

test_that("a grid on which rows recur keeps its steps", {
  counts <- function(truth, x) {
    lapply(c(a = 2, b = 3), function(j) rnbinom(10000, 8, mu = 5 + 55 * (truth == j)))
  }
  expect_found(groups_with(counts, 10000), share = 0.02)
})

test_that("a logarithm on request keeps zeros, in any kind of table", {
  counts <- withr::with_seed(1, matrix(rpois(600, 0.8), 100))
  for (x in list(counts, Matrix::Matrix(counts, sparse = TRUE), as.data.frame(counts))) {
    expect_equal(as.matrix(encoded(x, transform = "log")), log1p(counts), ignore_attr = TRUE)
  }
})

test_that("zeros beside a long tail part the rows only if other columns tell of them", {
  amounts <- function(kept) {
    function(truth, x) lapply(c(a = 1, b = 2, c = 3), function(j) rlnorm(2000) * kept(truth, j))
  }
  expect_found(groups_with(amounts(function(truth, j) truth != j), 2000), share = 0.01)
  chance <- groups_with(amounts(function(truth, j) runif(2000) < 0.8), 2000)
  expect_identical(quiet_find(chance$x)$n_clusters, 1L)
})

test_that("a wild cell changes no scale, and its row is an outlier", {
  set <- groups_with(function(truth, x) list(a = replace(x$a, 5, -9999), b = 100 * x$b))
  fit <- expect_found(set, share = 0.004)
  expect_equal(decision_for(fit, "a")$scale, sd(set$x$a[-5]))
  expect_true(fit$outlier[5])
  expect_found(replace(set, "x", list(as.matrix(set$x))), standardize = TRUE, share = 0.004)
  expect_lt(max(abs(fit$profile$inside[fit$profile$column == "a"])), 11)
})

test_that("a run of nines that recurs far out is a missing cell", {
  for (code in c(-9999, 999, -99.9)) {
    set <- groups_with(function(truth, x) list(b = replace(x$b, which(truth == 2)[1:9], code)))
    expect_message(find_clusters(set$x), paste(code, "taken as a code"))
    expect_found(set)
    expect_false(anyNA(encoded(set$x, transform = "none")))
  }
  expect_identical(nrow(encoded(data.frame(a = c(sqrt(1:90), rep(c(999, 9999), 3))))), 90L)
  expect_false(anyNA(encoded(data.frame(price = rep(c(5, 10, 99), 9)))))
  expect_false(anyNA(encoded(data.frame(age = c(18:90, 99, 99, 99)))))
})

test_that("a column that is constant but for rounding counts for nothing", {
  set <- groups_with()
  noises <- with(set$x, list(a * 1.87 / a, (a + b) - a - b, 1.87 + 2^-23 * sign(a)))
  for (noise in noises) expect_identical(encoded(cbind(set$x, noise)), encoded(set$x))
  expect_identical(quiet_find(data.frame(noises[[1]]))$n_clusters, 1L)
  expect_identical(ncol(encoded(transform(set$x, a = 1e-19 * (a + 20), b = b + 1e9))), 2L)
})

test_that("tables that need no rule get none", {
  for (table in list(iris[1:4], faithful, USArrests, trees, swiss, attitude)) {
    decisions <- summary(quiet_find(table))$decisions
    expect_true(all(decisions$weight == 1))
    expect_lte(sum(decisions$transform != "none"), 1)
  }
  expect_same_partition(clusters(quiet_find(iris)), iris$Species)
})

test_that("SPSS's codes for no answer are missing, read from the attributes alone", {
  spss <- function(x, ...) structure(x, ..., class = c("haven_labelled_spss", "haven_labelled"))
  table <- list2DF(list(
    a = spss(c(1, 5, 8, 4, 97), na_values = 8, na_range = c(90, Inf)),
    b = spss(c("p", "-", "q", "p", "q"), na_values = "-")
  ))
  expect_identical(unname(which(is.na(encoded(table)))), c(3L, 5L, 7L, 12L))
})
