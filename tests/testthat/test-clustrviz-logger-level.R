test_that("each level adds messages", {
  messages_at <- function(level) {
    local_log_level(level)
    length(capture_messages(CARP(arrests)))
  }
  counts <- vapply(c("WARNING", "MESSAGE", "INFO", "DEBUG"), messages_at, integer(1))
  expect_equal(unname(counts), c(0, 3, 5, 7))
})

test_that("only the level ERROR hides warnings", {
  local_carp_options(max_iter = 60)
  local_log_level("WARNING")
  expect_warning(CARP(arrests), class = "clustrust_warning_convergence")
  local_log_level("ERROR")
  expect_silent(CARP(arrests))
})

test_that("the level can be read, and an unknown one is refused", {
  local_log_level("INFO")
  expect_refusal(clustRviz_logger_level("LOUD"), "`level`")
  expect_equal(clustRviz_logger_level(), "INFO")
})
