mixed <- data.frame(
  size = c(1, 2, 3, 11, 12, 14), colour = c("red", "red", "blue", "blue", "blue", "green"),
  grade = factor(c("a", "a", "b", "c", "c", "c"), c("c", "b", "a", "unused")),
  sold = c(TRUE, TRUE, TRUE, FALSE, FALSE, TRUE), shelf = c(7L, 7L, 9L, 1L, 1L, 9L)
)

test_that("centres are medians and modes, in the data's own types", {
  fit <- kmedians(mixed, 2, init = mixed[c(1, 4), ], categorical_variable = "shelf")
  want <- mixed[c(2, 5), ]
  rownames(want) <- NULL
  expect_identical(fit$centers, want)
  expect_identical(fit$size, c(3L, 3L))
  expect_identical(fitted(fit)$size, rep(c(2, 12), each = 3))
})

test_that("distances are those of the numbers plus those of one-hot codes", {
  codes <- do.call(cbind, lapply(mixed[2:4], function(x) outer(x, unique(x), "==") + 0))
  numbers <- as.matrix(mixed[c(1, 5)])
  methods <- kmedians_metrics[names(kmedians_metrics) != "cosine"]
  for (level in names(methods)) {
    fit <- kmedians(mixed, 1, distance_level = level, category_weights = 0.3)
    centre <- c(unlist(Map(function(x, at) unique(x) == at, mixed[2:4], fit$centers[2:4])))
    from <- function(rows, to) as.matrix(dist(rbind(to, rows), methods[[level]], p = 3))[-1, 1]
    want <- from(numbers, unlist(fit$centers[c(1, 5)])) + 0.3 * from(codes, centre)
    expect_equal(fit$distance, want, ignore_attr = TRUE)
  }
})

test_that("cosine groups rows by direction", {
  x <- cbind(1, rep(c(0.1, 5), 10)) * 1:20
  expect_same_partition(kmedians(x, 2, distance_level = "Cosine", seed = 1)$cluster, rep(1:2, 10))
  expect_refusal(kmedians(x, 3, distance_level = "cosine"), "only 2")
  expect_refusal(kmedians(rbind(x, 0), 2, distance_level = "cosine"), "Row 21")
})

test_that("normalising equals clustering the normalised rows", {
  x <- as.matrix(USArrests)
  labels <- function(x, ...) kmedians(x, 4, init = "first_k", ...)[c("cluster", "distance")]
  unit <- apply(x, 2, function(column) (column - min(column)) / diff(range(column)))
  expect_equal(labels(cbind(x, flat = 3), normalization = "min_max"), labels(unit))
  expect_equal(labels(x, normalization = "l1_norm"), labels(x / rowSums(x)))
  fit <- kmedians(x, 4, normalization = "min_max", seed = 1)
  expect_equal(fit$centers$Rape, as.vector(tapply(x[, 4], fit$cluster, median)))
})

test_that("every start gives k clusters, and predict() gives the training labels", {
  x <- rbind(matrix(0, 6, 3), make_blobs(90, 3))
  for (init in kmedians_starts) {
    fit <- kmedians(x, 5, init = init, seed = 1)
    expect_true(all(fit$size > 0))
    expect_identical(predict(fit, x), clusters(fit))
  }
})

test_that("more starts never do worse, and a seed leaves the random stream alone", {
  total <- function(n) kmedians(arrests, 6, "no_replace", nstart = n, seed = 2)$total_distance
  withr::local_seed(1)
  stream <- .Random.seed
  expect_lt(total(20), total(1))
  expect_identical(.Random.seed, stream)
  expect_message(kmedians(arrests, 2, "first_k", nstart = 3), "no effect")
})

test_that("the unit of the data does not matter", {
  labels <- function(unit) kmedians(arrests * unit, 4, "first_k", tol = 0)$cluster
  for (unit in 2^c(-900, 900)) expect_identical(labels(unit), labels(1))
})

test_that("the limits end a run", {
  x <- make_blobs(500, 2, groups = 1)
  expect_warning(fit <- kmedians(x, 8, "first_k", 1), class = "clustrust_warning_convergence")
  expect_false(fit$converged)
  expect_lt(kmedians(x, 8, "first_k", tol = 0.5)$iter, kmedians(x, 8, "first_k")$iter)
})

test_that("new rows are matched by name, and an unseen level is a mismatch", {
  table <- cbind(id = letters[1:6], mixed)
  fit <- kmedians(table, 2, key = "id", features = c("size", "colour"), seed = 1)
  new <- data.frame(colour = factor(c("pink", "red")), size = c(13, 0), id = c("x", "y"))
  expect_identical(predict(fit, new), setNames(fit$cluster[c(6, 1)], c("x", "y")))
  expect_refusal(predict(fit, new[1]), "lacks columns of the fit: `size`")
  expect_refusal(predict(fit, transform(new, size = "big")), "`size` of `newdata` must be numeric")
})

test_that("fits print, summarise and plot, whatever their columns", {
  for (x in list(iris, faithful, iris[4:5], mixed[2:4])) {
    fit <- kmedians(x, 3, normalization = "min_max", seed = 1)
    expect_output(print(fit), "3 clusters")
    expect_identical(summary(fit)$clusters$size, fit$size)
    expect_length(record_drawing(plot(fit, main = "title"))$C_plotXY[[2]][[1]]$x, nrow(x))
  }
})

test_that("a fit saved in format 1 still works", {
  # The mixed table above, in two clusters.
  fit <- readRDS(test_path("fixtures", "kmedians-format-1.rds"))
  expect_identical(predict(fit, mixed), clusters(fit))
  expect_output(print(summary(fit)), "2 clusters")
})

test_that("bad input is refused with its cause", {
  expect_refusal(kmedians(arrests, 2, init = "plus"), "\"patent\", \"first_k\"")
  expect_refusal(kmedians(arrests, 51), "distinct rows")
  expect_refusal(kmedians(matrix(1, 9, 2), 2), "distinct")
  expect_refusal(kmedians(airquality, 2), "`Ozone` of `x` has NA in row 5")
  expect_refusal(kmedians(data.frame(day = Sys.Date() + 1:3), 2), "`day`")
  expect_refusal(kmedians(arrests, 3, init = arrests[1:2, ]), "2 centres, but `n_clusters` is 3")
  expect_refusal(kmedians(iris, 2, categorical_variable = 1), "whole numbers")
  expect_refusal(kmedians(iris, 2, features = "Petal"), "lacks: Petal")
  expect_refusal(kmedians(n_clusters = 2), "`x`")
})

test_that("later starts do not give their centres to outliers", {
  groups <- rep(1:3, each = 50)
  x <- rbind(make_blobs(150, 2, groups = 1) + 8 * groups, c(200, 200), c(-150, 180))
  for (seed in 1:5) {
    expect_identical(sort(kmedians(x, 3, seed = seed)$size), c(1L, 1L, 150L))
    expect_same_partition(unname(kmedians(x, 3, nstart = 10, seed = seed)$cluster[1:150]), groups)
  }
})

test_that("the first of several starts is the single start", {
  total <- function(n) kmedians(arrests, 6, nstart = n, seed = 2)$total_distance
  totals <- vapply(c(1, 2, 5, 20), total, 0)
  expect_false(is.unsorted(rev(totals)))
  expect_lt(totals[4], totals[1])
  expect_identical(kmedians(arrests, 1, nstart = 3)$size, 50L)
  expect_refusal(kmedians(arrests[rep(1:2, 5), ], 3, nstart = 3), "only 2")
})

test_that("`k` is the count, unless it can only be short for `key`", {
  expect_identical(kmedians(arrests, k = 3, seed = 1), kmedians(arrests, 3, seed = 1))
  expect_refusal(kmedians(arrests, 3, k = 4), "give only one")
  expect_refusal(kmedians(arrests, k = 0), "`k` must be")
  table <- cbind(id = 11:16, mixed)
  keyed <- kmedians(table, 2, key = "id", seed = 1)
  expect_identical(kmedians(table, 2, k = "id", seed = 1), keyed)
  expect_identical(kmedians(table, 2, k = 1, seed = 1), keyed)
  expect_identical(kmedians(table, 1, k = 1, seed = 1), kmedians(table, 1, key = 1, seed = 1))
  expect_identical(kmedians(table, k = 2, key = "id", seed = 1), keyed)
})

test_that("integer64 counts by its values in first centres, new rows and categories", {
  skip_if_not_installed("bit64")
  plain <- data.frame(revenue = c(3e9 + 1:3, 9e9 + 1:3), shop = 5e9 + c(1, 1, 2, 2, 3, 3))
  classed <- list2DF(lapply(plain, bit64::as.integer64))
  fit <- function(x, ...) kmedians(x, 2, init = x[c(1, 4), ], ...)
  expect_identical(fit(classed), fit(plain))
  by_shop <- fit(classed, categorical_variable = "shop", normalization = "min_max")
  expect_identical(by_shop, fit(plain, categorical_variable = "shop", normalization = "min_max"))
  expect_identical(predict(by_shop, classed), rep(1:2, each = 3))
  expect_identical(predict(fit(plain), bit64::as.integer64(c(9e9, 5e9))), 2L)
})

test_that("new rows that cannot fit in memory are refused", {
  fit <- kmedians(1:6, 2, seed = 1)
  withr::local_options(clustrust.memory = 5e5)
  expect_error(predict(fit, 1:1e4), "Label fewer rows", class = "clustrust_error_memory")
  expect_length(predict(fit, 1:1e3), 1e3)
})
