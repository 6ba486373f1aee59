# Makes plotly widgets of pictures. Debian 12 ships plotly.js 1.31, so they keep to what both that
# and current releases have: no hover templates, and no automatic margins.

#' Draws one picture as a widget, or several as a widget with a slider and a play button
#' @param frames List of pictures. If they move, their names are the titles of the frames.
#' @param slider_y Number: the height of the slider.
#' @inheritParams shared_arguments
#' @noRd
as_widget <- function(frames, slider_y = NULL, call = caller_env()) {
  check_suggested("plotly", "An interactive plot", call)
  figures <- lapply(unname(frames), as_figure)
  layout <- figures[[1]]$layout
  widget <- plotly::plot_ly()
  widget$x$attrs <- NULL
  widget$x$data <- figures[[1]]$data
  if (frames[[1]]$moving) {
    widget$x$frames <- changing_traces(lapply(figures, `[[`, "data"))
    layout <- with_slider(layout, names(frames), slider_y)
  }
  widget$x$layout <- layout
  # Only obsolete browsers need this script, and Debian's copy throws an error in any version.
  widget$dependencies <- Filter(function(file) file$name != "typedarray", widget$dependencies)
  widget$preRenderHook <- finish_widget
  plotly::config(widget, displaylogo = FALSE)
}

#' Builds a widget just before it is shown or saved, after any changes by the user
#' @param widget A plotly object.
#' @noRd
finish_widget <- function(widget) {
  widget <- plotly::plotly_build(widget)
  widget$x <- structure(widget$x, TOJSON_FUNC = widget_json)
  if (has_old_plotly_js()) patch_old_plotly_js(widget) else widget
}

#' Encodes a widget, because plotly's own encoder writes 17 digits of numbers that were rounded
#' @param x List: what the widget sends to the browser.
#' @param ... Passed to `jsonlite::toJSON()`.
#' @noRd
widget_json <- function(x, ...) {
  jsonlite::toJSON(
    x,
    digits = NA, auto_unbox = TRUE, force = TRUE, null = "null", na = "null", ...
  )
}

#' Whether the installed plotly bundles a plotly.js from before version 2
#'
#' Debian 12 replaces the script but not the version that plotly declares, so this reads its header.
#'
#' @param folder String: where plotly is installed.
#' @noRd
has_old_plotly_js <- function(folder = system.file(package = "plotly")) {
  script <- file.path(folder, "htmlwidgets/lib/plotlyjs/plotly-latest.min.js")
  file.exists(script) && grepl("plotly.js v1.", readChar(script, 100, TRUE), fixed = TRUE)
}

#' Works around three faults that plotly has with plotly.js 1.31
#' @param widget A built plotly object.
#' @noRd
patch_old_plotly_js <- function(widget) {
  # plotly adds these buttons by name, and nothing is then drawn.
  buttons <- widget$x$config$modeBarButtonsToAdd
  widget$x$config$modeBarButtonsToAdd <- I(buttons[!buttons %in% c("hoverclosest", "hovercompare")])
  # Escaped text is decoded and then read as markup, unless a space of no width breaks it up.
  widget$x <- structure(widget$x, TOJSON_FUNC = function(x, ...) {
    gsub("(&lt;(?=[/a-zA-Z])|&amp;(?=#?\\w+;))", "\\1\\\\u200b", widget_json(x, ...), perl = TRUE)
  })
  # plotly's own script reads this field, which is missing.
  htmlwidgets::onRender(
    widget, "function(el) { el._fullLayout._subplots = el._fullLayout._subplots || {}; }"
  )
}

#' The frames of a widget, which hold only the attributes that change
#' @param traces List, by frame, of lists of traces.
#' @noRd
changing_traces <- function(traces) {
  changing <- lapply(seq_along(traces[[1]]), function(i) {
    first <- traces[[1]][[i]]
    same <- function(name) {
      all(vapply(traces, function(frame) identical(frame[[i]][[name]], first[[name]]), TRUE))
    }
    Filter(Negate(same), names(first))
  })
  moved <- which(lengths(changing) > 0)
  lapply(seq_along(traces), function(frame) {
    data <- lapply(moved, function(i) traces[[frame]][[i]][changing[[i]]])
    list(name = paste0("frame", frame), data = data, traces = I(moved - 1))
  })
}

#' Adds a slider through the frames, and buttons to play and pause
#' @param layout List: a plotly layout.
#' @param titles Character, by frame.
#' @param y Number: the height of the slider.
#' @noRd
with_slider <- function(layout, titles, y) {
  animate <- function(label, frames, duration, ...) {
    timing <- list(
      mode = "immediate", frame = list(duration = duration, redraw = TRUE),
      transition = list(duration = 0), ...
    )
    list(label = label, method = "animate", args = list(frames, timing))
  }
  steps <- lapply(seq_along(titles), function(i) animate(titles[i], I(paste0("frame", i)), 0))
  # The steps' titles are too long for ticks, so only the current one shows.
  layout$sliders <- list(list(
    steps = steps, active = 0, x = 0, y = y, yanchor = "top", len = 1, pad = list(l = 125),
    font = list(color = "rgba(0,0,0,0)", size = 1), ticklen = 0, minorticklen = 0,
    currentvalue = list(font = list(color = "#333333", size = 13))
  ))
  layout$updatemenus <- list(list(
    type = "buttons", direction = "right", showactive = FALSE, x = 0, y = y, xanchor = "left",
    yanchor = "top", pad = list(t = 10),
    buttons = list(animate("Play", NULL, 200, fromcurrent = TRUE), animate("Pause", list(NULL), 0))
  ))
  # Long names would run into the slider, so they get some of the plot's height.
  layout$yaxis$domain <- c(max(0, layout$margin$b - 90) / 400, 1)
  layout
}
