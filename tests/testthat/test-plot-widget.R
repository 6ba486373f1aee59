skip_if_not_installed("plotly")
fit <- quiet_carp(awkward_data())
types <- c("dendrogram", "path", "heatmap")

test_that("every type gives a widget, still or moving", {
  for (type in types) {
    expect_widget(plot(fit, type = type, interactive = TRUE))
    expect_widget(plot(fit, type = type, interactive = TRUE, k = 3))
    expect_widget(plot(fit, type = type, interactive = TRUE, dynamic = TRUE))
  }
})

test_that("short paths, one column and equal rows give widgets", {
  for (odd in list(short_carp(10), quiet_carp(c(1, 2, 5)), quiet_carp(diag(0, 3)))) {
    for (type in types) {
      expect_widget(plot(odd, type = type, interactive = TRUE, percent = 1))
      expect_widget(plot(odd, type = type, interactive = TRUE, dynamic = TRUE))
    }
  }
})

test_that("percent.seq gives the slider's steps, and slider_y its place", {
  widget <- plot(fit, interactive = TRUE, dynamic = TRUE, percent.seq = 0:1, slider_y = -0.5)
  slider <- finish_widget(widget)$x$layout$sliders[[1]]
  expect_equal(slider$y, -0.5)
  expect_equal(
    vapply(slider$steps, `[[`, "", "label"),
    c("0% of the path: 12 clusters", "100% of the path: 1 cluster")
  )
})

test_that("plotly's own functions can change a widget", {
  widget <- plotly::layout(plot(fit, interactive = TRUE), title = "Mine")
  expect_equal(finish_widget(widget)$x$layout$title, "Mine")
})

test_that("a missing plotly is named", {
  without_suggested(expect_refusal(plot(fit, interactive = TRUE), "install.packages(\"plotly\")"))
})

test_that("the version of plotly.js is read from the script itself", {
  folder <- withr::local_tempdir()
  expect_false(has_old_plotly_js(folder))
  script <- file.path(folder, "htmlwidgets/lib/plotlyjs/plotly-latest.min.js")
  dir.create(dirname(script), recursive = TRUE)
  for (version in c("1.31.2", "2.28.0", "10.1.0")) {
    writeLines(c("/**", paste0("* plotly.js v", version), "*/"), script)
    expect_identical(has_old_plotly_js(folder), version == "1.31.2")
  }
})

test_that("a widget is patched only if plotly.js is old", {
  widget <- finish_widget(plot(fit, interactive = TRUE))
  json <- attr(widget$x, "TOJSON_FUNC")(widget$x)
  expect_identical(grepl("&lt;\\u200bb&gt;", json, fixed = TRUE), has_old_plotly_js())
  expect_identical(length(widget$jsHooks$render) > 0, has_old_plotly_js())
})

browser <- local_browser(environment())

test_that("the slider changes each picture, with no console error", {
  for (type in types) {
    open_widget(browser, plot(fit, type = type, interactive = TRUE, dynamic = TRUE))
    first <- drawn_picture(browser)
    click_on(browser, ".slider-rail-touch-rect", 0.8)
    expect_true(wait_until(drawn_picture(browser) != first))
    expect_equal(console_errors(browser), character())
  }
})

test_that("the play button runs to the end of the path", {
  open_widget(browser, plot(fit, interactive = TRUE, dynamic = TRUE, percent.seq = c(0, 0.1, 1)))
  click_on(browser, ".updatemenu-button")
  expect_true(wait_until(run_script(browser, "return plot.textContent.includes('1 cluster') &&
    plot._fullLayout.sliders[0].active == 2")))
})

test_that("hovering over a path shows the row's name as typed", {
  axis <- awkward_names[1:2]
  open_widget(browser, plot(fit, type = "path", interactive = TRUE, axis = axis))
  for (name in awkward_names) {
    wait_until(hover_text(browser, fit$X[name, 1], fit$X[name, 2]) == name)
  }
  expect_equal(run_script(browser, "return plot.querySelector('.xtitle').textContent"), axis[1])
  expect_equal(console_errors(browser), character())
})

test_that("dendrograms and heat maps show names as typed, on the axes and under the pointer", {
  ticks <- "return Array.from(plot.querySelectorAll('.xtick text'), e => e.textContent)"
  place <- match(2, as.hclust(fit)$order)
  open_widget(browser, plot(fit, interactive = TRUE, k = 3))
  expect_setequal(run_script(browser, ticks), rownames(fit$X))
  expect_equal(hover_text(browser, place, 0), awkward_names[2])
  open_widget(browser, plot(fit, type = "heatmap", interactive = TRUE))
  expect_equal(run_script(browser, ticks), awkward_names)
  cell <- paste0(awkward_names[2], awkward_names[4])
  expect_match(hover_text(browser, 4, place), cell, fixed = TRUE)
  expect_equal(console_errors(browser), character())
})

test_that("a large widget uses WebGL, and still names its rows", {
  X <- rbind(far = c(30, 30), make_blobs(1200, 2))
  widget <- ggplot2::autoplot(kmedians(X, 3, seed = 1), interactive = TRUE)
  expect_equal(widget$x$data[[1]]$type, "scattergl")
  open_widget(browser, widget)
  expect_match(hover_text(browser, 30, 30), "^far")
  expect_equal(console_errors(browser), character())
})

test_that("the widgets of a biclustering load", {
  both <- quiet_cbass(awkward_data())
  for (type in c("heatmap", "col.dendrogram", "col.path")) {
    open_widget(browser, plot(both, type = type, interactive = TRUE, dynamic = TRUE))
    expect_equal(console_errors(browser), character())
  }
})

test_that("the map shows a row's text under the pointer as it was typed, and wraps a long one", {
  found <- find_clusters(plain_groups(c(20, 15, 10), p = 3)$x)
  long <- paste(rep("word", 30), collapse = " ")
  texts <- c(awkward_names, rep(long, 45 - length(awkward_names)))
  kinds <- factor(rep_len(awkward_names, 45))
  map <- cluster_map(found)
  open_widget(browser, plot(found, kinds, texts, coordinates = "map", interactive = TRUE))
  for (row in seq_along(awkward_names)) {
    wanted <- paste0(texts[row], "Cluster 1", kinds[row])
    expect_true(wait_until(hover_text(browser, map[row, 1], map[row, 2]) == wanted))
  }
  expect_match(pointer_text(texts[row + 1]), "^(word ){11}word<br>word")
  kinds <- kinds[found$cluster]
  open_widget(browser, plot(found, type = "profile", data = kinds, interactive = TRUE))
  ticks <- "return Array.from(plot.querySelectorAll('.ytick text'), e => e.textContent)"
  expect_setequal(run_script(browser, ticks), short_text(paste("data =", awkward_names[1:3]), 32))
  expect_equal(console_errors(browser), character())
})
