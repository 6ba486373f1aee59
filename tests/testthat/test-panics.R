test_that("a panic prints nothing, and its error says where it happened", {
  skip_on_cran()
  skip_if_not_installed("callr")
  # R's own checks would refuse both calls. One fails on R's thread, and one on the pool.
  messages_of_panics <- function() {
    run <- function(code) tryCatch(code, clustrust_error_internal = conditionMessage)
    ours <- asNamespace("clustrust")
    c(
      run(ours$unwrap_reply(ours$rust_tree_labels(matrix(-(1:2), 1), 2L, 9L))),
      run(ours$run_native(ours$rust_unlinked_pairs, list(x = 1, n = 9L), task = NULL, cells = 1))
    )
  }
  console <- withr::local_tempfile()
  messages <- callr::r(messages_of_panics, stdout = console, stderr = "2>&1")
  expect_match(messages, "[a-z_]+[.]rs:[0-9]+")
  expect_identical(readLines(console), character())
})
