# Records what the installed CCMMR returns for `ccmmr_runs()`, as a test fixture. The two packages
# export the same names, so clustrust must not be attached here.
library(CCMMR)
source("tests/testthat/helper-peer-runs.R")
name <- paste0("ccmmr-", packageVersion("CCMMR"), ".rds")
saveRDS(ccmmr_runs(), file.path("tests/testthat/fixtures", name), compress = "xz")
