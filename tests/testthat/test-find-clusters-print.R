set <- plain_groups()
fit <- find_clusters(rbind(set$x, far = c(300, 300)))
said <- function(x) gsub("\\s+", " ", paste(capture.output(print(x)), collapse = " "))

test_that("a result gives its count, sizes, sureness, outliers and other counts", {
  parts <- c("3 clusters found in 251 rows", "All are clearly", "1 120 48%", "(far", "counts: ")
  for (part in parts) {
    expect_match(said(fit), part, fixed = TRUE)
  }
  fit$approximate <- TRUE
  expect_match(said(fit), "approximate")
})

test_that("noise has no separation, and a count that is forced on it is called weak", {
  noise <- withr::with_seed(1, matrix(rnorm(3000), ncol = 3))
  expect_match(said(find_clusters(noise)), "no separation was found")
  expect_no_match(said(find_clusters(noise)), "clusters(fit, 2)", fixed = TRUE)
  expect_match(said(find_clusters(noise, k = 3)), "as asked.*only weakly separated")
})

test_that("sureness names the clusters that it is about", {
  expect_match(
    paste(describe_separation(c(2, 1.2, 0.3, 1.4), 1:4, FALSE), collapse = " "),
    "^Cluster 1 is clearly .* Clusters 2 and 4 are only fairly .* Cluster 3 is only weakly"
  )
  expect_identical(format_separation(c(0.99, Inf)), c("0.9 (weak)", ">9 (clear)"))
})

test_that("in format version 1, the next best count makes strong splits and leaves none", {
  levels <- list(n_clusters = 5, split_separation = rev(c(3, 3.5, 1.2, 1.3, 0.9, 0, 0.1)))
  expect_equal(ranked_counts(levels)$clusters, c(3, 4, 6, 2, 7, 8))
})

test_that("a summary gives what sets each cluster apart, in the data's own units", {
  table <- data.frame(
    mass = 1000 * set$x[, 1], size = set$x[, 2], kind = letters[set$truth],
    day = .Date(round(100 * set$x[, 2]))
  )
  table$mass[7] <- NA
  found <- summary(quiet_find(table))
  columns <- found$columns
  mass <- columns[columns$cluster == 2 & columns$column == "mass", ]
  expect_equal(mass$inside, mean(table$mass[set$truth == 2]))
  expect_equal(mass$outside, mean(table$mass[set$truth != 2], na.rm = TRUE))
  expect_identical(columns$level[columns$column == "kind"], c("a", "b", "c"))
  expect_match(said(found), "mass is low: ")
  expect_match(said(found), "kind is b: 100% against 0%")
  expect_match(columns$text[columns$column == "day"][1], "day is early: 19.* against 1975-")
  expect_identical(found$clusterings$sizes[1], "120, 80, 50")
})

test_that("sparse and dense data have the same profile, and distances have none", {
  sparse <- find_clusters(Matrix::Matrix(set$x, sparse = TRUE))
  expect_equal(sparse$profile, find_clusters(set$x)$profile)
  expect_match(said(summary(find_clusters(dist(set$x)))), "Cluster 3: 50 rows")
})

test_that("a sparse profile also names the columns that a cluster lacks", {
  withr::local_seed(1)
  labels <- rep(1:4, each = 30)
  X <- matrix(stats::rbinom(120 * 400, 1, 0.02), 120)
  X[, 1:40] <- (3 + stats::rnorm(120 * 40)) * outer(labels, rep(1:4, 10), "!=")
  encoding <- list(kind = "matrix", used = 1:400)
  dense <- cluster_profile(X, labels, encoding)
  expect_identical(dense$inside, numeric(20))
  expect_equal(cluster_profile(Matrix::Matrix(X, sparse = TRUE), labels, encoding), dense)
})

test_that("numbers get the digits that tell them apart", {
  expect_identical(format_apart(c(5076.2, 3711.9)), c("5080", "3710"))
  expect_identical(format_apart(c(2007.41, 2007.93)), c("2007.4", "2007.9"))
  expect_identical(format_share(c(0, 0.001, 0.999, 1)), c("0%", "<1%", ">99%", "100%"))
})

test_that("a printed result says what sets each cluster apart, within the width", {
  table <- data.frame(first_measure = set$x[, 1], second_measure = set$x[, 2])
  expect_match(said(find_clusters(table)), "set apart by 1 120 .*high [a-z]+_measure")
  withr::with_options(list(width = 60), {
    expect_lte(max(nchar(capture.output(print(find_clusters(table))))), 60)
  })
  expect_no_match(said(find_clusters(table)), "categories")
  table$kind <- letters[set$truth]
  expect_match(said(find_clusters(table)), "kind = b.*follow the categories of `kind`")
  expect_no_match(said(find_clusters(dist(set$x))), "set apart")
  fit$profile$level <- NULL
  expect_no_match(said(fit), "set apart")
})

test_that("slips of a new user get the way out", {
  expect_refusal(find_clusters(set$x, neighbors = 10), "Did you mean `neighbours`?")
  expect_refusal(find_clusters(set$x, standardise = TRUE), "Did you mean `standardize`?")
  expect_refusal(find_clusters(.Date(1:30)), "in a data frame")
  expect_refusal(plot(fit, "dendrogram"), "`type = \"dendrogram\"`")
})
