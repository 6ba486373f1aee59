# Records the package's functions, methods and slots. Run it after adding one; a change to an
# existing line of the record is a break.
library(clustrust)
ap_classes <- clustrust:::ap_classes
source("tests/testthat/helper-interface.R")
interface <- public_interface()
lines <- paste0("  `", names(interface), "` = ", vapply(interface, deparse1, ""))
lines[-length(lines)] <- paste0(lines[-length(lines)], ",")
writeLines(c("list(", lines, ")"), "tests/testthat/fixtures/interface.txt")
