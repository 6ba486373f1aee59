month <- function(places, sizes = 100, seed = 1) {
  withr::local_seed(seed)
  a <- rep(places, rep_len(sizes, length(places)))
  data.frame(a = a + rnorm(length(a)), b = rnorm(length(a)))
}
fit <- quiet_find(month(c(0, 20, 40), c(300, 200, 100)), standardize = FALSE)
numbers_at <- function(fit, places) predict(fit, data.frame(a = places, b = 0))

test_that("clusters keep their numbers, and a number is never used twice", {
  later <- update(fit, month(c(0, 40, 80), c(100, 200, 300), 2)[2:1])
  expect_identical(clusters(later), rep(c(1L, 3L, 4L), c(100, 200, 300)))
  expect_output(print(later), "Appeared: 4.\nVanished: 2.")
  last <- update(update(later, month(c(0, 40), seed = 3)), month(c(0, 20, 40), seed = 4))
  expect_identical(numbers_at(last, c(0, 20, 40)), c(1L, 5L, 3L))
  expect_output(print(update(fit)), "No cluster appeared")
})

test_that("every method follows numbers that have gaps", {
  later <- update(fit, month(c(0, 40, 80), c(100, 200, 300), 2))
  numbers <- c(1L, 3L, 4L)
  expect_identical(tidy(later)$cluster, factor(numbers))
  expect_identical(tidy(later)$size, later$size)
  expect_equal(summary(later)$centres$a, c(0, 40, 80), tolerance = 0.01)
  expect_identical(unique(summary(later, data = later$data)$columns$cluster), numbers)
  expect_identical(colnames(predict(later, type = "probability")), paste(numbers))
  expect_identical(exemplars(later, 1)$cluster, numbers)
  picture <- found_rows_picture(later, later$cluster, picture_limits$static)
  expect_identical(picture$tags$group, numbers)
  expect_setequal(clusters(subcluster(later, 3, 2)), c(numbers, 5))
  expect_identical(clusters(later, min_size = 50), clusters(later))
})

test_that("splits and merges are named, and the larger part carries the number on", {
  rows <- month(c(0:4 * 2, 40), c(200, 200, 200, 200, 100, 200))
  whole <- find_clusters(rows, standardize = FALSE, k = 2)
  parted <- update(whole, month(c(1, 8, 40), c(300, 100, 100), 2), n_clusters = NULL)
  expect_identical(numbers_at(parted, c(1, 8, 40)), c(1L, 3L, 2L))
  expect_output(print(parted), "Split: 1 into 1, 3.")
  expect_output(print(update(parted, whole$data, n_clusters = 2)), "Merged: 1, 3 into 1.")
})

test_that("settings, column decisions and splits are carried over", {
  mixed <- function(seed) transform(month(c(0, 20), seed = seed), id = 1:200, b = exp(2 * b))
  old <- quiet_find(mixed(1), min_size = 20, neighbours = 12)
  new <- expect_silent(update(old, mixed(2)))
  expect_identical(new[c("encoding", "settings")], old[c("encoding", "settings")])
  expect_identical(update(old, min_size = 5)$min_size, 5L)
  expect_identical(update(fit, fit$data, k = 2)$n_clusters, 2L)
  finer <- subcluster(quiet_find(month(c(0, 9, 100)), k = 2, standardize = FALSE), 1)
  expect_identical(update(finer, n_clusters = 2)$n_clusters, 2L)
  again <- update(finer, month(c(0, 9, 100), seed = 2))
  expect_identical(numbers_at(again, c(0, 9, 100)), numbers_at(finer, c(0, 9, 100)))
})

test_that("distances are matched by the names of their rows", {
  rows <- `rownames<-`(fit$data, paste0("r", 1:600))
  later <- update(find_clusters(dist(rows)), dist(rows[251:600, ]))
  expect_identical(unname(clusters(later)), rep(1:3, c(50, 200, 100)))
  expect_refusal(update(later, dist(1:9)), "no unique names in common")
  expect_refusal(update(later, rows), "a `dist` object")
})

test_that("what cannot be carried on is refused", {
  expect_refusal(update(fit, distance = "cosine"), "start again with `find_clusters()`")
  expect_refusal(update(fit, fit$data["a"]), "`b`")
  expect_refusal(update(`$<-`(fit, "data", NULL), fit$data), "Put it back")
})

test_that("a cluster may drift, and all rows may shift together", {
  expect_identical(numbers_at(update(fit, month(c(0, 27, 40), seed = 2)), c(0, 27, 40)), 1:3)
  expect_output(print(update(fit, month(c(-5, 5, 20, 40), seed = 2))), "Split: 1 into 1, 4.")
  expect_output(print(update(fit, month(c(0, 20, 58), seed = 2))), "Appeared: 4.\nVanished: 3.")
  expect_identical(update(fit, month(900, seed = 2))$numbers, 4L)
  dated <- function(start, ...) {
    rows <- month(c(0, 20, 40), ...)
    transform(rows, day = as.Date(start) + seq_along(a) %% 30, b = b + (a > 10) * 9)
  }
  old <- quiet_find(dated("2026-01-01", c(300, 200, 100)))
  expect_message(new <- update(old, dated("2026-03-01", c(100, 200, 300), 2)), "shifted as a whole")
  expect_identical(clusters(new), rep(1:3, c(100, 200, 300)))
})

test_that("new categories are learnt", {
  table <- data.frame(p = rep(letters[1:5], each = 40), q = rep(LETTERS[1:5], each = 40))
  table$v <- month(0, 200)$b
  later <- expect_silent(update(quiet_find(table[1:120, ]), table))
  expect_identical(expect_silent(predict(later, table)), rep(1:5, each = 40))
})
