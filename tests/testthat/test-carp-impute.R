holed <- replace(arrests[, ], c(3, 60, 61, 180), NA)

test_that("missing cells stay missing in X, and are filled in the centroids", {
  fit <- quiet_carp(holed)
  expect_equal(fit$X, holed)
  expect_equal(fit$M, 1 - is.na(holed))
  for (refit in c(FALSE, TRUE)) expect_false(anyNA(get_clustered_data(fit, k = 50, refit = refit)))
})

test_that("forests follow the other columns, and set.seed() fixes them", {
  skip_if_not_installed("ranger")
  X <- cbind(1:100, c(NA, 2:99, NA))
  filled <- withr::with_seed(1, impute_by_forest(X))
  expect_lt(max(abs(filled[, 2] - 1:100)), 5)
  expect_identical(withr::with_seed(1, impute_by_forest(X)), filled)
})

test_that("without ranger, column means are used with a message", {
  impute <- impute_by_forest
  environment(impute) <- list2env(list(has_package = function(x) FALSE), NULL, environment(impute))
  expect_message(filled <- impute(cbind(1:3, c(2, NA, 4))), "ranger", class = "clustrust_message")
  expect_equal(filled[2, 2], 3)
})

test_that("the user's function fills only the missing cells", {
  fit <- quiet_carp(holed, impute_func = function(X) as.data.frame(fill_with_zero(X) + 7))
  expect_equal(get_clustered_data(fit, percent = 0, refit = FALSE), replace(holed, is.na(holed), 7))
})

test_that("an empty column and a failed imputation are refused", {
  expect_refusal(quiet_carp(cbind(arrests, none = NA)), "`none` of `X` has no observed cell")
  expect_refusal(quiet_carp(holed, impute_func = identity), "`impute_func(X)` has NA in row 3")
  expect_refusal(quiet_carp(holed, impute_func = stats::na.omit), "a 50 x 4 matrix")
})

test_that("integer64 counts by its values in imputed data and in labels", {
  skip_if_not_installed("bit64")
  plain <- data.frame(revenue = c(3e9 + 1:3, NA, 9e9 + 1:2), staff = c(10, 20))
  classed <- transform(plain, revenue = bit64::as.integer64(revenue))
  fill <- function(X) transform(classed, revenue = replace(revenue, 4, 9e9))
  ids <- paste0("900719925474099300", 1:6)
  fit <- quiet_carp(classed, impute_func = fill, labels = bit64::as.integer64(ids))
  want <- quiet_carp(plain, impute_func = function(X) replace(X, 4, 9e9), labels = ids)
  expect_identical(fit[c("X", "path")], want[c("X", "path")])
  expect_identical(clusters(fit, 2), setNames(rep(1:2, each = 3), ids))
})
