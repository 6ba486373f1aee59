test_that("without data, a run shows its traces, or else the sizes of its clusters", {
  expect_identical(drawn_titles(plot(saved_result("fit"))), c("Iteration", "Similarity"))
  sizes <- record_drawing(plot(saved_result("flat")))$C_rect[[1]][[4]]
  expect_equal(sizes, lengths(saved_result("flat")@clusters))
})

test_that("`type` picks the curves", {
  fit <- saved_result("fit")
  curves <- record_drawing(plot(fit, type = "dpsim"))$C_plotXY[-1]
  expect_identical(lapply(curves, function(curve) curve[[1]]$y), list(fit@dpsimAll))
})

test_that("a run with no exemplar says so", {
  drawing <- record_drawing(plot(saved_result("empty")))
  expect_identical(drawing$C_text[[1]][[2]], "No exemplar was found")
})

test_that("arguments that would have no effect are refused", {
  expect_refusal(plot(saved_result("flat"), type = "netsim"), "details = TRUE")
  expect_refusal(plot(saved_result("fit"), type = "speed"), "`type`")
  expect_refusal(plot(saved_result("fit"), connect = FALSE), "need the data")
  expect_refusal(plot(saved_result("fit"), arrests[1:16, ], type = "netsim"), "not both")
})

test_that("a curve has apcluster's colour, whichever others are drawn", {
  fit <- saved_result("fit")
  colours <- function(type) {
    vapply(record_drawing(plot(fit, type = type))$C_plotXY[1 + 1:2], `[[`, "", 5)
  }
  expect_equal(colours(c("expref", "netsim")), c("green", "red"), ignore_attr = TRUE)
  expect_warning(found <- colours(c("dpsim", "speed", "netsim")), "no curve")
  expect_equal(found, c("blue", "red"), ignore_attr = TRUE)
})
