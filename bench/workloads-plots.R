# Plots of a fit that clustRviz cannot make, so these rows have no peer.

plot_types <- c("dendrogram", "path", "heatmap")

large_carp <- function() {
  suppressMessages(CARP(blobs(10000, 4)))
}

#' Reports the slowest type
#' @param fit A `CARP` object.
draw_each_type <- function(fit) {
  seconds <- vapply(plot_types, function(type) {
    file <- tempfile(fileext = ".png")
    on.exit(unlink(file))
    system.time({
      grDevices::png(file, 1200, 900, res = 150)
      print(plot(fit, type = type, k = 10))
      grDevices::dev.off()
    })[["elapsed"]]
  }, numeric(1))
  list(seconds = max(seconds), note = toString(sprintf("%s %.2f s", plot_types, seconds)))
}

#' Reports the slowest type, and each one's size with all of its scripts
#' @param fit A `CARP` object.
save_each_widget <- function(fit) {
  measured <- vapply(plot_types, function(type) {
    folder <- tempfile()
    dir.create(folder)
    on.exit(unlink(folder, recursive = TRUE))
    seconds <- system.time({
      widget <- plot(fit, type = type, dynamic = TRUE, interactive = TRUE)
      htmlwidgets::saveWidget(widget, file.path(folder, "plot.html"), selfcontained = FALSE)
    })[["elapsed"]]
    c(seconds, sum(file.size(list.files(folder, full.names = TRUE, recursive = TRUE))) / 1e6)
  }, numeric(2))
  sizes <- sprintf("%s %.1f MB", plot_types, measured[2, ])
  list(seconds = max(measured[1, ]), note = toString(sizes))
}

plot_workloads <- list(
  P1 = list(
    title = "Static plots of CARP on 10,000 x 4, drawn to a PNG file (the slowest type)",
    data = large_carp, run = draw_each_type
  ),
  P2 = list(
    title = "Widgets with a slider of CARP on 10,000 x 4, built and saved (the slowest type)",
    data = large_carp, run = save_each_widget
  )
)
