states <- arrests[1:16, ]

test_that("axes are named after the columns, unless the user names them", {
  fit <- saved_result("fit")
  expect_identical(drawn_titles(plot(fit, states[, 1:2])), c("Murder", "Assault"))
  expect_identical(drawn_titles(plot(fit, states[, 1])), c("Column 1", "Cluster"))
  expect_identical(drawn_titles(plot(fit, states[, 1:2], labels = 1:2, ylab = "up")), c("1", "up"))
})

test_that("each row is joined to its exemplar, if that is asked for", {
  fit <- saved_result("fit")
  lines <- record_drawing(plot(fit, states[, 1:2]))$C_segments[[1]]
  expect_equal(lines[[3]], states[fit@idx, 1], ignore_attr = TRUE)
  expect_null(record_drawing(plot(fit, states[, 1:2], connect = FALSE))$C_segments)
})

test_that("more columns give a panel for each pair, without the text columns", {
  named <- data.frame(states[, 1:3], name = rownames(states))
  expect_message(drawing <- record_drawing(plot(saved_result("fit"), named)), "name")
  expect_length(drawing$C_segments, 6)
})

test_that("the data and colours must fit the result", {
  fit <- saved_result("fit")
  expect_refusal(plot(fit, arrests), "has 50 rows, but the result has 16")
  expect_refusal(plot(fit, states, limitNo = 3), "more than `limitNo`")
  expect_refusal(plot(fit, states, labels = "one"), "`labels`")
  expect_refusal(plot(fit, states, col = "sunset"), "`col` must be a vector of colours")
})
