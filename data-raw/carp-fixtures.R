# Saves one fit of each CARP class as a test fixture. Later releases must open these files, so run
# this only for a new `format_version`.
library(clustrust)
X <- USArrests[1:12, ]
fits <- list(
  CARP(X, X.scale = TRUE, t = 1.2),
  convex_clustering(X, lambda_grid = c(0.25, 1, 16), X.scale = TRUE)
)
for (fit in fits) {
  name <- paste0(tolower(class(fit)), "-format-", fit$format_version, ".rds")
  saveRDS(fit, file.path("tests/testthat/fixtures", name), compress = "xz")
}
