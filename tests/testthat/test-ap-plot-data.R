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

test_that("cluster i of k is rainbow(k)[i], in every panel and at every level", {
  row_colours <- function(code) {
    points <- Filter(function(call) length(call[[1]]$x) == 16, record_drawing(code)$C_plotXY)
    unique(lapply(Filter(function(call) call[[2]] == "p", points), function(call) call[[5]]))
  }
  fit <- saved_result("fit")
  expected <- list(rainbow(length(fit))[labels(fit, "enum")])
  expect_identical(row_colours(plot(fit, states[, 1:2])), expected)
  expect_identical(row_colours(plot(fit, states)), expected)
  tree <- saved_result("tree")
  expected <- list(rainbow(3)[labels(tree[[3]], "enum")])
  expect_identical(row_colours(plot(tree, states[, 1:2], n_clusters = 3)), expected)
  expect_identical(row_colours(plot(fit, states[, 1:2], col = 16:1)), list(16:1))
})

test_that("the rows are drawn where they are, so a script can add to them", {
  withr::local_pdf(NULL)
  plot(states[, 1:2])
  expected <- par("usr", "plt")
  plot(saved_result("fit"), states[, 1:2], connect = 0)
  expect_identical(par("usr", "plt"), expected)
})

test_that("a fit that holds its data draws its rows", {
  fit <- affinity_propagation(states[, 1:2], seed = 1)
  expect_identical(record_drawing(plot(fit)), record_drawing(plot(fit, states[, 1:2])))
  expect_match(drawn_titles(plot(affinity_propagation(states, seed = 1), connect = FALSE)), "^PC")
})

test_that("only the slots that are drawn are checked", {
  fit <- saved_result("fit")
  expected <- record_drawing(plot(fit, states[, 1:2]))
  fit@clusters <- lapply(fit@clusters, names)
  fit@p <- fit@dpsimAll <- numeric()
  expect_equal(record_drawing(plot(fit, states[, 1:2])), expected)
  expect_refusal(plot(fit), "`@dpsimAll`")
  fit@exemplars[1] <- 99
  expect_refusal(plot(fit, states[, 1:2]), "`@exemplars`")
})
