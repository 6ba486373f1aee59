awkward_names <- c(
  "<b>bold</b> &amp; <br>", "</script><script>throw 1</script>", "\"it's\" \\ {stop()} %s",
  "\u6771\u4eac \u041c\u0438\u0440", "<!-- $x$"
)

# Its first rows and its columns have the awkward names.
awkward_data <- function() {
  apart <- make_blobs(12, 5) + 1:12
  structure(apart, dimnames = list(c(awkward_names, letters[1:7]), awkward_names))
}

expect_widget <- function(widget) {
  testthat::expect_s3_class(widget, "plotly")
  testthat::expect_silent(finish_widget(widget))
}

# Renders to files, and returns how many different frames there are.
count_frames <- function(animation) {
  testthat::expect_s3_class(animation, "gganim")
  files <- suppressMessages(gganimate::animate(
    animation,
    renderer = gganimate::file_renderer(withr::local_tempdir()), width = 300, height = 300
  ))
  length(unique(tools::md5sum(files)))
}

# Evaluates `code` as if no suggested package were installed.
without_suggested <- function(code) {
  real <- has_package
  utils::assignInNamespace("has_package", function(package) FALSE, "clustrust")
  withr::defer(utils::assignInNamespace("has_package", real, "clustrust"))
  code
}

quiet_cbass <- function(...) suppressMessages(CBASS(...))
quiet_bigrid <- function(...) suppressMessages(convex_biclustering(...))

# Three groups of rows by two groups of columns, far from 0.
chequerboard <- function() {
  withr::local_seed(1)
  blocks <- matrix(c(0, 3, 6, 5, 0, 3), 3)
  10 + blocks[rep(1:3, 4), rep(1:2, 4)] + rnorm(96, sd = 0.3)
}

# How many branches of a drawn dendrogram pass each label of its axis, named by the labels.
branches_at_ticks <- function(plot) {
  if (inherits(plot, "plotly")) {
    axis <- plot$x$layout$yaxis
    at <- axis$tickvals %||% seq(0, 1, 0.2)
    labels <- axis$ticktext %||% at
    lines <- Filter(function(trace) identical(trace$line$dash, "solid"), plot$x$data)
    heights <- matrix(unlist(lapply(lines, `[[`, "y")), 4)
    parts <- list(y = heights[1, ], yend = heights[2, ])
  } else {
    built <- ggplot2::ggplot_build(plot)
    axis <- built$layout$panel_params[[1]]$y
    at <- axis$get_breaks()
    labels <- axis$get_labels()
    parts <- built$data[[1]]
  }
  counts <- vapply(at, function(y) sum(parts$y < y & parts$yend >= y), 1L)
  stats::setNames(counts, labels)[at > 0]
}

# The path of a `CARP` fit, or of the rows of a `CBASS` fit, as their plots see it.
named_path <- function(fit) {
  path <- if (inherits(fit, "CBASS")) side_path(fit, "row") else fit_path(fit)
  c(path, list(names = default_names(dimnames(fit$X), fit$n, fit$p)))
}

column_plane <- function(fit, columns) {
  centroid_plane(fit, NULL, named_path(fit)$names$columns, columns, "Gamma", NULL)
}

# Base graphics draws each branch as two segments.
count_branches <- function(code) {
  length(record_drawing(code)$C_segments[[1]][[1]]) / 2
}
