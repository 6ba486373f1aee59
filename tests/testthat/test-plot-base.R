test_that("margins that were put back keep their size through a change of layout", {
  withr::local_pdf(NULL)
  before <- par("mar")
  plot(arrests_path(), type = "dendrogram")
  pairs(arrests)
  expect_equal(par("mar"), before)
})

test_that("`panel.first` runs once the plot is open", {
  flat <- saved_result("flat")
  plots <- list(
    function(...) plot(arrests_path(), ...), function(...) plot(flat, arrests[1:16, 1:2], ...),
    function(...) plot(kmedians(arrests, 2, seed = 1), ...)
  )
  for (draw in plots) {
    expect_length(record_drawing(draw(panel.first = abline(h = 0)))$C_abline, 1)
  }
  expect_warning(record_drawing(plot(flat, arrests[1:16, ], panel.first = grid())), "no effect")
})
