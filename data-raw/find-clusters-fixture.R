# Saves a fit of `find_clusters()` as a test fixture. Later releases must open this file, so run
# this only for a new `format_version`. The table has many kinds of column, and an empty row.
library(clustrust)
rows <- c(1:20, 101:120)
table <- data.frame(
  id = paste0("flower", rows), iris[rows, ], wide = iris$Sepal.Width[rows] > 3.2,
  size = cut(iris$Sepal.Length[rows], 3, ordered_result = TRUE), seen = .Date(rows %% 7)
)
table[5, -1] <- NA
fit <- find_clusters(table, standardize = TRUE)
name <- paste0("found-clusters-format-", fit$format_version, ".rds")
saveRDS(fit, file.path("tests/testthat/fixtures", name), compress = "xz")
