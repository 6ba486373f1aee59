# The plotly form of pictures and films. Debian 12 ships plotly.js 1.31, so this keeps to what both
# that and current releases have: no hover templates, and no automatic margins.

#' @param film List of pictures. With names, it gets a slider and a play button.
#' @param slider_y Number: the height of the slider.
#' @inheritParams shared_arguments
#' @noRd
as_widget <- function(film, slider_y = NULL, call = caller_env()) {
  check_suggested("plotly", "An interactive plot", call)
  moving <- !is.null(names(film))
  figures <- lapply(unname(film), picture_figure, moving = moving)
  layout <- figures[[1]]$layout
  widget <- plotly::plot_ly()
  widget$x$attrs <- NULL
  widget$x$data <- figures[[1]]$data
  if (moving) {
    widget$x$frames <- film_frames(lapply(figures, `[[`, "data"))
    layout <- with_slider(layout, names(film), slider_y)
  }
  widget$x$layout <- layout
  # Debian's copy of this stand-in for old browsers throws an error.
  widget$dependencies <- Filter(function(file) file$name != "typedarray", widget$dependencies)
  # plotly's script reads this field, which plotly.js 1.31 lacks.
  widget <- htmlwidgets::onRender(
    widget, "function(el) { el._fullLayout._subplots = el._fullLayout._subplots || {}; }"
  )
  widget$preRenderHook <- finish_widget
  plotly::config(widget, displaylogo = FALSE)
}

#' Runs just before a widget is shown or saved, after any changes by the user
#' @param widget A plotly object.
#' @noRd
finish_widget <- function(widget) {
  widget <- plotly::plotly_build(widget)
  # plotly adds these by name, and plotly.js 1.31 then draws nothing.
  buttons <- widget$x$config$modeBarButtonsToAdd
  widget$x$config$modeBarButtonsToAdd <- I(buttons[!buttons %in% c("hoverclosest", "hovercompare")])
  # plotly's own encoder writes 17 digits of numbers that were rounded to five.
  widget$x <- structure(widget$x, TOJSON_FUNC = widget_json)
  widget
}

#' @param x List: what the widget sends to the browser.
#' @param ... Passed to `jsonlite::toJSON()`.
#' @noRd
widget_json <- function(x, ...) {
  jsonlite::toJSON(
    x,
    digits = NA, auto_unbox = TRUE, force = TRUE, null = "null", na = "null", ...
  )
}

#' Frames that hold only the attributes that change
#' @param traces List, by frame, of lists of traces.
#' @noRd
film_frames <- function(traces) {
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
  layout$showlegend <- FALSE
  layout
}

#' Text that plotly shows as it is, and not as markup
#' @param text Character.
#' @noRd
escape_markup <- function(text) {
  # plotly.js 1.31 decodes entities before it looks for tags, so a space of no width breaks both up.
  markup <- "(<(?=[/a-zA-Z])|&(?=#?\\w+;))"
  text <- gsub(markup, "\\1\u200b", enc2utf8(as.character(text)), perl = TRUE)
  text <- gsub("&", "&amp;", text, fixed = TRUE)
  gsub(">", "&gt;", gsub("<", "&lt;", text, fixed = TRUE), fixed = TRUE)
}
