set <- plain_groups()
table <- data.frame(
  id = paste0("r", 1:250), a = set$x[, 1], b = 1000 * set$x[, 2], kind = letters[set$truth],
  wait = as.difftime(set$x[, 1] + set$x[, 2], units = "hours")
)
fit <- quiet_find(table)
some <- c(1, 121, 201)

test_that("new rows are encoded as the data was, whatever their order and units", {
  new <- table[some, 5:2]
  units(new$wait) <- "mins"
  new$kind <- factor(new$kind, c("c", "b", "a"))
  expect_identical(predict(fit, new), setNames(1:3, some))
  scores <- augment(fit, newdata = new)$.outlier_score
  expect_equal(scores, fit$outlier_score[some], tolerance = 1e-4)
  expect_identical(predict(fit, unname(table)), set$truth)
  expect_identical(predict(fit, table, 2), predict(fit, k = 2))
})

test_that("unseen levels and missing cells are placed by the rest", {
  new <- transform(table[some, ], kind = c("new", NA, "new"), a = NA)
  expect_warning(labels <- predict(fit, new), "`kind`.*\"new\"", class = "clustrust_warning")
  expect_identical(unname(labels), 1:3)
  expect_identical(unname(predict(fit, new[2, ])), 2L)
  expect_identical(predict(fit, data.frame(a = NA, b = NA, kind = NA, wait = NA)), NA_integer_)
})

test_that("a far row scores high, and can be blanked", {
  plain <- find_clusters(set$x)
  new <- rbind(c(20, 0), c(90, 0))
  scores <- augment(plain, newdata = new)$.outlier_score
  expect_lt(scores[1], 2)
  expect_gt(scores[2], 20)
  expect_identical(predict(plain, new, outliers = NA), c(1L, NA))
  expect_identical(predict(plain, new[1, ]), 1L)
})

test_that("dense and sparse rows can be given to either kind of fit", {
  sparse <- Matrix::Matrix(set$x, sparse = TRUE)
  expect_identical(predict(find_clusters(sparse, standardize = TRUE), set$x), set$truth)
  expect_identical(predict(find_clusters(set$x, standardize = TRUE), sparse), set$truth)
  line <- drop(set$x %*% c(1, 3))
  expect_identical(predict(find_clusters(line), c(a = 20, b = 60)), c(a = 1L, b = 2L))
})

test_that("a fit of distances takes distances to its rows", {
  apart <- as.matrix(dist(set$x))
  fit <- find_clusters(as.dist(apart))
  expect_identical(predict(fit, apart[some, 250:1]), setNames(1:3, some))
  expect_identical(predict(fit, apart[121, ]), 2L)
  expect_gt(augment(fit, newdata = t(apart[1, ] + 50))$.outlier_score, 20)
  expect_refusal(predict(fit, set$x), "distances to the 250 training rows")
  expect_refusal(predict(fit, -apart), "negative")
})

test_that("new rows must have the fit's columns, of the same kinds", {
  expect_refusal(predict(fit, table[-2]), "lacks columns of the fit: `a`")
  expect_refusal(predict(fit, set$x), "has 2 columns, but the fit has 5")
  expect_refusal(predict(fit, transform(table, a = "x")), "`a` of `newdata` must hold numbers")
  expect_refusal(predict(fit, transform(table, wait = 1)), "time differences")
  expect_refusal(predict(fit, list(1)), "`newdata` must be")
})

test_that("a row that is very far out gets the cluster on its side, and its true score", {
  fit <- find_clusters(set$x)
  for (far in c(1e9, 1e37)) {
    new <- far * rbind(c(1, 0), c(0, 1), c(-1, -2))
    expect_identical(predict(fit, new), clusters(fit)[max.col(new %*% t(set$x), "first")])
    scores <- label_rows(fit, new)$scores
    expect_equal(scores, sqrt(rowSums(new^2)) / fit$radius[predict(fit, new)], tolerance = 1e-4)
  }
})
