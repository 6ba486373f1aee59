# Otherwise processx hides from parallel that its forks have ended, and R complains as it exits.
Sys.setenv(PROCESSX_NOTIFY_OLD_SIGCHLD = "true")
library(testthat)
library(clustrust)

results <- as.data.frame(test_check("clustrust", stop_on_failure = FALSE))
failed <- results$failed > 0 | results$error | results$warning > 0
cat("testthat:", sum(!failed & !results$skipped), "passed,", sum(failed), "failed\n")
if (any(failed)) stop("Tests failed: ", toString(results$test[failed]))
