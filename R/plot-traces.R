# Each kind of picture as a plotly figure: a list of `data` (its traces) and a `layout`. `I()` keeps
# a vector of one element an array in JSON.

#' @param picture List: a picture.
#' @param moving Flag: is it a frame? Frames have equal traces, and are small enough for SVG.
#' @noRd
picture_figure <- function(picture, moving) {
  figure <- switch(picture$form,
    tree = tree_figure(picture, moving),
    routes = route_figure(picture, moving),
    cells = cell_figure(picture),
    sizes = size_figure(picture)
  )
  tags <- picture$tags
  notes <- lapply(seq_len(NROW(tags)), function(i) {
    list(
      x = tags$x[i], y = tags$y[i], text = paste(tags$group[i]), showarrow = FALSE,
      bgcolor = "white", bordercolor = cluster_palette(picture$k)[tags$group[i]]
    )
  })
  figure$layout$annotations <- c(figure$layout$annotations, notes)
  figure
}

#' @inheritParams picture_figure
#' @noRd
tree_figure <- function(picture, moving) {
  scale <- height_scale(picture, 0.05)
  branches <- picture$branches
  branches[c("y", "y_end")] <- lapply(branches[c("y", "y_end")], scale$place)
  n <- length(picture$labels)
  type <- trace_type(nrow(branches) / 2, moving)
  leaves <- branches[!is.na(branches$label), ]
  leaves$group <- NA
  cut <- if (!is.null(picture$cut)) {
    line <- list(x = c(0.5, n + 0.5), y = rep(scale$place(picture$cut), 2))
    list(line_trace(line, "#333333", 1, type, dash = "dash"))
  }
  tips <- point_traces(leaves, NULL, 4 * point_size(n), type, TRUE)
  xaxis <- name_ticks(picture$labels, count_of(n, picture$noun), -90)
  xaxis$range <- grDevices::extendrange(xaxis$range, f = 0.01)
  yaxis <- list(title = picture$axis, range = c(-0.02, 1.05) * max(branches$y_end))
  if (!is.null(scale$ticks)) {
    yaxis[c("tickmode", "tickvals", "ticktext")] <- list(
      "array", I(scale$place(scale$ticks)), I(scale$labels)
    )
  }
  layout <- figure_layout(xaxis, yaxis, picture$caption, bottom = name_room(picture$labels))
  lines <- branch_traces(branch_lines(branches), picture$k, 1.5 * point_size(n), type, moving)
  list(data = c(lines, cut, tips), layout = layout)
}

#' @inheritParams picture_figure
#' @noRd
route_figure <- function(picture, moving) {
  rows <- picture$rows
  size <- point_size(nrow(rows))
  type <- trace_type(nrow(rows), moving)
  routes <- function(shown, colour, width) {
    part <- picture$segments[shown, ]
    line <- list(x = pen_strokes(part$x, part$x_end), y = pen_strokes(part$y, part$y_end))
    if (any(shown)) list(line_trace(line, colour, width, type))
  }
  trunk <- picture$segments$routes <= min(50, nrow(rows) / 10)
  centres <- if (shows_centres(picture)) {
    marker <- list(
      symbol = "diamond", size = if (moving) max(5, 9 * size) else 10, color = "white",
      line = list(color = "black", width = if (moving) 1 else 1.5)
    )
    trace <- figure_trace(picture$centres, type, mode = "markers", marker = marker)
    # In WebGL a diamond hides the row under it from the pointer, so it takes over the name.
    if (type == "scattergl") {
      under <- match(picture$centres$x + 1i * picture$centres$y, rows$x + 1i * rows$y)
      trace$text <- I(ifelse(is.na(under), "Centre", hover_names(rows)[under]))
      trace$hoverinfo <- "text"
    }
    list(trace)
  }
  axis <- function(i, values) {
    # A fixed range keeps the picture still while the centroids move.
    span <- if (diff(range(values)) > 0) grDevices::extendrange(values)
    c(list(title = escape_markup(picture$axes[i])), if (!is.null(span)) list(range = span))
  }
  list(
    data = c(
      routes(!trunk, "#B3B3B3", max(0.5, size)),
      point_traces(rows, picture$k, max(4, 9 * size), type, moving),
      routes(trunk, "#404040", 1.5), centres
    ),
    layout = figure_layout(
      axis(1, c(rows$x, picture$segments$x_end, picture$centres$x)),
      axis(2, c(rows$y, picture$segments$y_end, picture$centres$y)), route_caption(picture)
    )
  )
}

#' @inheritParams picture_figure
#' @noRd
cell_figure <- function(picture) {
  values <- picture$values
  scale <- cell_scale(picture)
  names <- lapply(dimnames(values), escape_markup)
  cells <- list(
    type = "heatmap", x = I(seq_len(ncol(values))), y = I(seq_len(nrow(values))),
    z = unname(round_visible(values, scale$limits)), hoverinfo = "text+z",
    text = outer(names[[1]], names[[2]], paste, sep = "<br>"),
    zauto = FALSE, zmin = scale$limits[1], zmax = scale$limits[2],
    colorscale = Map(list, seq(0, 1, length.out = length(scale$colours)), scale$colours),
    colorbar = list(title = sub("\n", " ", picture$title), thickness = 15, len = 0.6)
  )
  trees <- margin_trees(picture, branch_lines)
  lines <- if (!is.null(trees)) branch_traces(trees, margin_clusters(picture), 1, "scatter", FALSE)
  yaxis <- name_ticks(rownames(values), "Rows, in the order of their clusters", 0)
  yaxis$tickfont <- list(size = name_pixels(rownames(values), 300))
  yaxis$range <- c(nrow(values) + 0.5, min(0.5, trees$y - 0.005 * nrow(values), na.rm = TRUE))
  xaxis <- name_ticks(colnames(values), "Columns", -90)
  xaxis$range[2] <- max(xaxis$range, 1.005 * trees$x, na.rm = TRUE)
  layout <- figure_layout(
    xaxis, yaxis, picture$caption, name_room(colnames(values)), name_room(rownames(values))
  )
  list(data = c(list(cells), lines), layout = replace(layout, "showlegend", FALSE))
}

#' @inheritParams picture_figure
#' @noRd
size_figure <- function(picture) {
  k <- length(picture$sizes)
  bars <- list(
    type = "bar", x = I(seq_len(k)), y = I(picture$sizes), hoverinfo = "text+y",
    hovertext = I(escape_markup(picture$labels)), marker = list(color = I(cluster_palette(k))),
    showlegend = FALSE
  )
  xaxis <- name_ticks(picture$labels, "Exemplar", -90)
  layout <- figure_layout(xaxis, list(title = "Rows"), picture$caption, name_room(picture$labels))
  list(data = list(bars), layout = layout)
}

#' @param count Number of rows to draw.
#' @param moving Flag.
#' @noRd
trace_type <- function(count, moving) {
  if (count > 1000 && !moving) "scattergl" else "scatter"
}

#' @param table List of `x` and `y`.
#' @param type String from `trace_type()`.
#' @param ... More attributes.
#' @noRd
figure_trace <- function(table, type, ...) {
  trace <- list(
    type = type, x = I(round_visible(table$x)), y = I(round_visible(table$y)),
    hoverinfo = "skip", showlegend = FALSE
  )
  utils::modifyList(trace, list(...))
}

#' @inheritParams figure_trace
#' @param colour,dash Strings, as plotly takes them.
#' @param width Number: pixels.
#' @noRd
line_trace <- function(table, colour, width, type, dash = "solid") {
  figure_trace(table, type, mode = "lines", line = list(color = colour, width = width, dash = dash))
}

#' Points that show their names under the pointer: a trace for each cluster if there is a legend
#' @param rows Data frame of `x`, `y`, `group`, `label` and `row`.
#' @param k Number of clusters, or `NULL`.
#' @param size Number: pixels.
#' @param type String from `trace_type()`.
#' @param plain Flag: leave the clusters' numbers out?
#' @noRd
point_traces <- function(rows, k, size, type, plain) {
  named <- !plain & !is.na(rows$group)
  rows$text <- paste0(hover_names(rows), ifelse(named, paste("<br>Cluster", rows$group), ""))
  rows$colour <- ifelse(is.na(rows$group), "#4D4D4D", cluster_palette(k %||% 1)[rows$group])
  legend <- all(named) && k <= 12
  lapply(if (legend) unname(split(rows, rows$group)) else list(rows), function(part) {
    colour <- if (length(unique(part$colour)) == 1) part$colour[1] else part$colour
    marker <- list(color = colour, size = size, line = list(width = 0))
    if (any(part[["outlier"]])) {
      marker$symbol <- I(ifelse(part$outlier, "x", "circle"))
    }
    figure_trace(
      part, type,
      mode = "markers", text = I(part$text), hoverinfo = "text", showlegend = legend,
      name = if (legend) paste("Cluster", part$group[1]) else "", marker = marker
    )
  })
}

#' @param rows Data frame of `label` and `row`.
#' @noRd
hover_names <- function(rows) {
  ifelse(is.na(rows$label), paste("Row", rows$row), escape_markup(rows$label))
}

#' A trace for each colour, since a line has only one
#' @param lines Data frame from `branch_lines()`.
#' @param width Number: pixels. The others are as in `point_traces()`.
#' @noRd
branch_traces <- function(lines, k, width, type, moving) {
  palette <- cluster_palette(k %||% 0)
  colour <- ifelse(is.na(lines$group), "#4D4D4D", palette[as.integer(lines$group)])
  lapply(if (moving) c("#4D4D4D", palette) else unique(colour), function(one) {
    part <- lines[colour == one, ]
    # plotly hides an empty trace, and would not bring it back in a later frame.
    trace <- line_trace(if (nrow(part) > 0) part else lines[1, ], one, max(1, width), type)
    if (isTRUE(k <= 12) && one %in% palette) {
      trace[c("name", "showlegend")] <- list(paste("Cluster", match(one, palette)), TRUE)
    }
    trace
  })
}

#' @param branches Data frame from `tree_branches()`.
#' @noRd
branch_lines <- function(branches) {
  data.frame(
    x = pen_strokes(branches$x, branches$x, branches$x_end),
    y = pen_strokes(branches$y, branches$y_end, branches$y_end),
    group = rep(branches$group, each = 4)
  )
}

#' Many short lines as one, with an `NA` where the pen lifts
#' @param ... Numeric: the lines' first points, their second points, and so on.
#' @noRd
pen_strokes <- function(...) {
  c(rbind(..., NA))
}

#' Rounds to what can be seen, even after zooming, which more than halves a widget
#' @param x Numeric.
#' @param span Numeric: values that span a scale of colours, or `NULL` for positions.
#' @noRd
round_visible <- function(x, span = NULL) {
  width <- diff(range(span %||% x, na.rm = TRUE))
  if (width == 0) x else round(x, (if (is.null(span)) 5 else 3) - floor(log10(width)))
}

#' @param names Character: the names at 1, 2 and so on.
#' @param title String: what stands in for too many names.
#' @param angle Number: degrees.
#' @noRd
name_ticks <- function(names, title, angle) {
  axis <- list(range = c(0.5, length(names) + 0.5), showgrid = FALSE, ticks = "")
  if (length(names) > most_names) {
    return(c(axis, title = title, showticklabels = FALSE))
  }
  c(axis, list(
    title = "", tickmode = "array", tickvals = I(seq_along(names)), tickangle = angle,
    ticktext = I(escape_markup(names)), tickfont = list(size = name_pixels(names))
  ))
}

#' @param names Character.
#' @param room Number: the pixels that they share, in a small window.
#' @noRd
name_pixels <- function(names, room = 400) {
  max(7, min(12, round(room / length(names))))
}

#' The pixels that the names along an axis need
#' @param names Character.
#' @noRd
name_room <- function(names) {
  longest <- max(0, if (length(names) <= most_names) nchar(names, "width", TRUE), na.rm = TRUE)
  min(260, max(50, 15 + 0.62 * name_pixels(names) * longest))
}

#' @param xaxis,yaxis Lists of attributes.
#' @param caption Character: sentences.
#' @param bottom,left Numbers: the margins, in pixels.
#' @noRd
figure_layout <- function(xaxis, yaxis, caption, bottom = 50, left = 70) {
  note <- list(
    text = gsub("\n", "<br>", wrap_caption(escape_markup(caption)), fixed = TRUE),
    xref = "paper", yref = "paper", x = 0, y = 1, xanchor = "left", yanchor = "bottom",
    align = "left", showarrow = FALSE, font = list(size = 11)
  )
  list(
    xaxis = c(xaxis, zeroline = FALSE), yaxis = c(yaxis, zeroline = FALSE), hovermode = "closest",
    margin = list(b = bottom, l = left, t = 50, r = 20), showlegend = TRUE,
    annotations = if (length(caption) > 0) list(note) else list()
  )
}
