# Draws a picture as a plotly figure: a list of its traces (`data`) and a `layout`. `I()` keeps a
# vector of one element an array in JSON.

#' Draws a picture as a plotly figure
#' @param picture List from `new_picture()`.
#' @noRd
as_figure <- function(picture) {
  switch(picture$form,
    dendrogram = dendrogram_figure(picture),
    scatter = scatter_figure(picture),
    heatmap = heatmap_figure(picture),
    bars = bar_figure(picture)
  )
}

#' The figure of a dendrogram, whose tips show their names under the pointer
#' @inheritParams as_figure
#' @noRd
dendrogram_figure <- function(picture) {
  # A widget is taller than a ggplot, so it has room for more ticks.
  scale <- height_scale(picture, 0.05)
  heights <- c("y", "y_corner", "y_end")
  picture$branches[heights] <- lapply(picture$branches[heights], scale$place)
  branches <- picture$branches
  type <- trace_type(nrow(branches) / 2, picture)
  xaxis <- name_ticks(picture$x_axis, -90)
  cut <- if (!is.null(picture$cut)) {
    line <- list(x = xaxis$range, y = rep(scale$place(picture$cut), 2))
    list(line_trace(line, picture_greys$cut, 1, type, dash = "dash"))
  }
  tips <- replace(branches[!is.na(branches$label), ], "group", NA_integer_)
  xaxis$range <- grDevices::extendrange(xaxis$range, f = 0.01)
  yaxis <- list(title = picture$y_axis$title, range = c(-0.02, 1.05) * max(branches$y_end))
  yaxis$range[1] <- min(yaxis$range, picture$tags$bottom)
  if (!is.null(picture$y_axis$ticks)) {
    yaxis <- c(yaxis, fixed_ticks(picture$y_axis$ticks))
  }
  if (!is.null(scale$ticks)) {
    yaxis <- c(yaxis, fixed_ticks(scale$place(scale$ticks), scale$labels))
  }
  lines <- branch_traces(picture, 1.5 * picture$size, type)
  list(
    data = c(lines, cut, point_traces(tips, picture, 4 * picture$size, type)),
    layout = figure_layout(picture, xaxis, yaxis)
  )
}

#' The figure of a scatter plot
#' @inheritParams as_figure
#' @noRd
scatter_figure <- function(picture) {
  size <- picture$size
  type <- trace_type(nrow(picture$points), picture)
  unnamed <- is.na(picture$points$label)
  picture$points$label[unnamed] <- paste("Row", picture$points$row[unnamed])
  paths <- function(part, width) {
    ends <- picture[[part]]
    if (NROW(ends) > 0) {
      line <- list(x = join_lines(ends$x, ends$x_end), y = join_lines(ends$y, ends$y_end))
      list(line_trace(line, picture_greys[[part]], width, type))
    }
  }
  axis <- function(axis, along) {
    end <- paste0(along, "_end")
    values <- c(
      picture$points[[along]], picture$twigs[[end]], picture$trunk[[end]], picture$centres[[along]]
    )
    # A fixed range keeps the picture still while the centroids move.
    span <- if (diff(range(values)) > 0) list(range = grDevices::extendrange(values))
    ticks <- if (!is.null(axis$ticks)) fixed_ticks(axis$ticks)
    c(list(title = escape_markup(axis$title)), span, ticks)
  }
  list(
    data = c(
      paths("twigs", max(0.5, size)),
      point_traces(picture$points, picture, max(4, 9 * size), type),
      paths("trunk", 1.5),
      if (!is.null(picture$centres)) list(centre_trace(picture, type))
    ),
    layout = figure_layout(picture, axis(picture$x_axis, "x"), axis(picture$y_axis, "y"))
  )
}

#' The figure of a heat map
#' @inheritParams as_figure
#' @noRd
heatmap_figure <- function(picture) {
  values <- picture$values
  fill <- picture$fill
  names <- lapply(dimnames(values), escape_markup)
  cells <- list(
    type = "heatmap", x = I(seq_len(ncol(values))), y = I(seq_len(nrow(values))),
    z = unname(round_visible(values, 3, fill$limits)), hoverinfo = "text+z",
    text = outer(names[[1]], names[[2]], paste, sep = "<br>"),
    zauto = FALSE, zmin = fill$limits[1], zmax = fill$limits[2],
    colorscale = Map(list, seq(0, 1, length.out = length(fill$colours)), fill$colours),
    colorbar = list(title = sub("\n", " ", fill$title), thickness = 15, len = 0.6)
  )
  branches <- picture$branches
  xaxis <- name_ticks(picture$x_axis, -(picture$x_axis$angle %||% 90))
  xaxis$range[2] <- max(xaxis$range, 1.005 * branches$x_end)
  yaxis <- name_ticks(picture$y_axis, 0, 300)
  top <- min(0.5, c(branches$y, branches$y_end) - 0.005 * nrow(values))
  yaxis$range <- c(nrow(values) + 0.5, top)
  layout <- figure_layout(picture, xaxis, yaxis)
  # The colour bar takes the place of the legend.
  layout$showlegend <- FALSE
  lines <- if (!is.null(branches)) branch_traces(picture, 1, "scatter")
  list(data = c(list(cells), lines), layout = layout)
}

#' The figure of a bar for each cluster
#' @inheritParams as_figure
#' @noRd
bar_figure <- function(picture) {
  bars <- picture$bars
  trace <- list(
    type = "bar", x = I(bars$x), y = I(bars$y), hoverinfo = "text+y", showlegend = FALSE,
    hovertext = I(escape_markup(bars$label)), marker = list(color = I(picture$colours))
  )
  layout <- figure_layout(picture, name_ticks(picture$x_axis, -90), picture$y_axis)
  list(data = list(trace), layout = layout)
}

#' Chooses WebGL for a large picture. The frames of an animation are small enough for SVG.
#' @param count Number of rows to draw.
#' @inheritParams as_figure
#' @noRd
trace_type <- function(count, picture) {
  if (count > 1000 && !picture$moving) "scattergl" else "scatter"
}

#' A trace that has no entry in the legend and ignores the pointer, unless `...` says otherwise
#' @param table List of `x` and `y`.
#' @param type String from `trace_type()`.
#' @param ... More attributes.
#' @noRd
new_trace <- function(table, type, ...) {
  trace <- list(
    type = type, x = I(round_visible(table$x, 5)), y = I(round_visible(table$y, 5)),
    hoverinfo = "skip", showlegend = FALSE
  )
  utils::modifyList(trace, list(...))
}

#' A trace of lines
#' @inheritParams new_trace
#' @param colour,dash Strings, as plotly takes them.
#' @param width Number: pixels.
#' @noRd
line_trace <- function(table, colour, width, type, dash = "solid") {
  new_trace(table, type, mode = "lines", line = list(color = colour, width = width, dash = dash))
}

#' Points that show their names under the pointer, in a trace for each cluster if there is a legend
#' @param points Data frame of `x`, `y`, `group` and `label`.
#' @param size Number: pixels.
#' @inheritParams as_figure
#' @inheritParams new_trace
#' @noRd
point_traces <- function(points, picture, size, type) {
  # In an animation, a group is only the number of a colour.
  numbered <- !picture$moving & !is.na(points$group)
  clusters <- ifelse(numbered, paste("<br>Cluster", points[["cluster"]] %||% points$group), "")
  names <- escape_markup(picture$group_names[points$group])
  points$text <- paste0(pointer_text(points$label), clusters, if (any(nzchar(names))) "<br>", names)
  legend <- picture$legend && all(numbered)
  points$name <- if (length(names) > 0) names else paste("Cluster", points$group, recycle0 = TRUE)
  lapply(if (legend) unname(split(points, points$group)) else list(points), function(part) {
    colour <- group_colours(part$group, picture$colours)
    colour <- if (all(colour == colour[1])) colour[1] else colour
    marker <- list(color = colour, size = size, line = list(width = 0))
    if (any(part$outlier)) {
      # In WebGL, plotly.js 1 takes its symbols from a font, and many fonts lack its "x".
      marker$symbol <- I(ifelse(part$outlier, if (type == "scatter") "x" else "cross", "circle"))
      # plotly fades markers of several sizes, unless it is told not to.
      marker[c("size", "opacity")] <- list(I(ifelse(part$outlier, max(size, 8), size)), 1)
    }
    new_trace(
      part, type,
      mode = "markers", text = I(part$text), hoverinfo = "text", showlegend = legend,
      name = if (legend) part$name[1] else "", marker = marker
    )
  })
}

#' Text to show under the pointer. plotly does not wrap it, so long text is broken and cut here.
#' @param text Character.
#' @noRd
pointer_text <- function(text) {
  text <- as_valid_text(as.character(text))
  is_long <- which(nchar(text) > 60)
  long <- short_text(text[is_long], 400)
  text[is_long] <- gsub("(.{1,60})(?: |$)|(.{60})", "\\1\\2\n", long, perl = TRUE)
  gsub("\n", "<br>", sub("\n$", "", escape_markup(text)), fixed = TRUE)
}

#' The diamonds at the centres of the clusters
#' @inheritParams point_traces
#' @noRd
centre_trace <- function(picture, type) {
  centres <- picture$centres
  marker <- list(
    symbol = "diamond", size = if (picture$moving) max(5, 9 * picture$size) else 10,
    color = "white", line = list(color = "black", width = if (picture$moving) 1 else 1.5)
  )
  trace <- new_trace(centres, type, mode = "markers", marker = marker)
  # In WebGL a diamond hides the row under it from the pointer, so it takes over the name.
  if (type == "scattergl") {
    under <- match(centres$x + 1i * centres$y, picture$points$x + 1i * picture$points$y)
    trace$text <- I(ifelse(is.na(under), "Centre", escape_markup(picture$points$label[under])))
    trace$hoverinfo <- "text"
  }
  trace
}

#' The branches, in a trace for each colour, because a line has only one
#' @inheritParams point_traces
#' @inheritParams line_trace
#' @noRd
branch_traces <- function(picture, width, type) {
  branches <- picture$branches
  lines <- data.frame(
    x = join_lines(branches$x, branches$x_corner, branches$x_end),
    y = join_lines(branches$y, branches$y_corner, branches$y_end),
    colour = rep(group_colours(branches$group, picture$colours), each = 4)
  )
  # All frames of an animation must have the same traces.
  recoloured <- picture$moving && !is.null(picture$cut)
  known <- c(picture_greys$unclustered, picture$colours)
  # The legend follows the order of the traces.
  used <- if (recoloured) known else intersect(c(known, lines$colour), lines$colour)
  lapply(used, function(colour) {
    part <- lines[lines$colour == colour, ]
    # plotly hides an empty trace, and would not bring it back in a later frame.
    trace <- line_trace(if (nrow(part) > 0) part else lines[1, ], colour, max(1, width), type)
    if (picture$legend && colour %in% picture$colours) {
      trace[c("name", "showlegend")] <- list(paste("Cluster", match(colour, picture$colours)), TRUE)
    }
    trace
  })
}

#' Many short lines as one, with an `NA` for each gap
#' @param ... Numeric: the lines' first points, their second points, and so on.
#' @noRd
join_lines <- function(...) {
  c(rbind(..., NA))
}

#' Rounds to what can be seen, even after zooming, which more than halves the size of a widget
#' @param x,span Numeric: the values, and others that span their scale.
#' @param digits Number of digits to keep of the span.
#' @noRd
round_visible <- function(x, digits, span = x) {
  width <- diff(range(span, na.rm = TRUE))
  if (width == 0) x else round(x, digits - floor(log10(width)))
}

#' The attributes of an axis with given ticks
#' @param at,labels Vectors: their places and their text.
#' @noRd
fixed_ticks <- function(at, labels = as.character(at)) {
  list(tickmode = "array", tickvals = I(at), ticktext = I(labels))
}

#' The attributes of an axis of names, and the pixels of `margin` that `figure_layout()` gives them
#' @param axis List from `named_axis()`.
#' @param angle Number: degrees.
#' @param room Number: the pixels that the names share, in a small window.
#' @noRd
name_ticks <- function(axis, angle, room = 400) {
  plain <- list(range = c(0.5, axis$n + 0.5), showgrid = FALSE, ticks = "")
  if (is.null(axis$names)) {
    return(c(plain, title = axis$title, showticklabels = FALSE, margin = 50))
  }
  size <- function(room) max(7, min(12, round(room / axis$n)))
  longest <- max(0, nchar(axis$names, "width", TRUE), na.rm = TRUE)
  # Only an axis of short names has a title, which would run into long ones.
  c(plain, fixed_ticks(seq_len(axis$n), escape_markup(axis$names)), list(
    title = axis$title %||% "", tickangle = angle, tickfont = list(size = size(room)),
    margin = min(260, max(50, 15 + 0.62 * size(400) * longest))
  ))
}

#' The layout of a figure, with the caption and the tags as annotations
#' @inheritParams as_figure
#' @param xaxis,yaxis Lists of attributes.
#' @noRd
figure_layout <- function(picture, xaxis, yaxis) {
  caption <- list(
    text = gsub("\n", "<br>", wrap_caption(escape_markup(picture$caption)), fixed = TRUE),
    xref = "paper", yref = "paper", x = 0, y = 1, xanchor = "left", yanchor = "bottom",
    align = "left", showarrow = FALSE, font = list(size = 11)
  )
  rims <- tag_colours(picture)
  tags <- lapply(seq_len(NROW(picture$tags)), function(i) {
    tag <- picture$tags[i, ]
    list(
      x = tag$x, y = tag$y, text = paste(tag$group), showarrow = FALSE, bgcolor = "white",
      bordercolor = rims[i], font = list(size = round(4 + 8 * picture$tag_size)),
      borderpad = as.integer(picture$has_discs)
    )
  })
  leaders <- lapply(seq_len(NROW(picture$leaders)), function(i) {
    ends <- stats::setNames(picture$leaders[i, ], c("x0", "y0", "x1", "y1"))
    c(ends, list(type = "line", line = list(color = picture_greys$twigs, width = 1)))
  })
  axis <- function(given) c(given[names(given) != "margin"], zeroline = FALSE)
  list(
    xaxis = axis(xaxis), yaxis = axis(yaxis), hovermode = "closest", showlegend = !picture$moving,
    margin = list(b = xaxis$margin %||% 50, l = yaxis$margin %||% 70, t = 50, r = 20),
    annotations = c(if (length(picture$caption) > 0) list(caption), tags), shapes = leaders
  )
}

#' Text that plotly shows as it is, and not as markup
#' @param text Character.
#' @noRd
escape_markup <- function(text) {
  text <- gsub("&", "&amp;", enc2utf8(as.character(text)), fixed = TRUE)
  gsub(">", "&gt;", gsub("<", "&lt;", text, fixed = TRUE), fixed = TRUE)
}
