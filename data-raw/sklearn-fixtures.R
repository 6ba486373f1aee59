# Records what the installed scikit-learn finds for `sklearn_cases()`, as a test fixture. It needs
# `python3` on the path.
source("tests/testthat/helper-ap-peer.R")
# R's library path can make Python load the library of another Python.
Sys.unsetenv("LD_LIBRARY_PATH")

program <- "
import json, sys
import sklearn, sklearn.cluster
case = json.load(sys.stdin)
data = case.pop('x')
fit = sklearn.cluster.AffinityPropagation(random_state=0, **case).fit(data)
print(json.dumps(dict(
    version=sklearn.__version__, exemplars=(fit.cluster_centers_indices_ + 1).tolist(),
    labels=(fit.labels_ + 1).tolist(), iterations=fit.n_iter_)))
"
run_sklearn <- function(case) {
  input <- jsonlite::toJSON(case, auto_unbox = TRUE, digits = I(17))
  jsonlite::fromJSON(system2("python3", c("-c", shQuote(program)), stdout = TRUE, input = input))
}

fixture <- lapply(sklearn_cases(), run_sklearn)
name <- paste0("sklearn-", fixture[[1]]$version, ".rds")
saveRDS(fixture, file.path("tests/testthat/fixtures", name), compress = "xz")
