# Records what the installed clustRviz returns for `clustrviz_runs()`, as a test fixture. The two
# packages export the same names, so clustrust must not be attached here.
library(clustRviz)
source("tests/testthat/helper-peer-runs.R")
name <- paste0("clustrviz-", packageVersion("clustRviz"), ".rds")
saveRDS(clustrviz_runs(), file.path("tests/testthat/fixtures", name), compress = "xz")
