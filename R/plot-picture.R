# A picture describes a plot in plain tables. What is shown, and in which colour, is decided as the
# picture is built, so R/plot-base.R, R/plot-ggplot.R and R/plot-plotly.R only draw it.

# More names than this cannot be read along one side of a plot.
most_names <- 80

# The most that a picture shows. An animation repeats its content in about a hundred frames.
picture_limits <- list(
  static = list(merges = 20000, points = 5000, centres = most_names, cells = 250000),
  widget = list(merges = 10000, points = 5000, centres = most_names, cells = 40000),
  animation = list(merges = 300, points = 1000, centres = Inf, cells = 6400),
  none = list(points = Inf, centres = Inf)
)

# The colours of what belongs to no cluster.
picture_greys <- list(
  unclustered = "#4D4D4D", twigs = "#999999", trunk = "#404040", cut = "#000000"
)

#' Starts a picture
#'
#' Later steps can add `tags`, a table of where (`x`, `y`) to write the number of each `group`, with
#' their `leaders`; the `numbers` of the groups in the legend; and their `group_names`. The frames
#' of an animation are `moving`.
#'
#' @param form String: `"dendrogram"`, `"scatter"`, `"heatmap"` or `"bars"`.
#' @param x_axis,y_axis Lists with a `title`, or lists from `named_axis()`.
#' @param caption Character: sentences about what is shown, or `NULL`.
#' @param k Number of clusters, or `NULL`.
#' @param ... The tables and settings of this form.
#' @noRd
new_picture <- function(form, x_axis, y_axis, caption, k = NULL, ...) {
  picture <- list(form = form, x_axis = x_axis, y_axis = y_axis, moving = FALSE, ...)
  with_palette(c(picture, list(caption = caption)), k)
}

#' Gives a picture the `colours` of its clusters, and a `legend` if they are few
#' @param picture List from `new_picture()`.
#' @inheritParams new_picture
#' @noRd
with_palette <- function(picture, k) {
  picture$colours <- cluster_palette(k %||% 1)
  picture$legend <- isTRUE(k <= 12)
  picture
}

#' The colour of each point or branch
#' @param groups Integer: places in `colours`, or `NA` for no cluster.
#' @param colours Vector: a colour for each cluster.
#' @noRd
group_colours <- function(groups, colours) {
  replace(colours[groups], is.na(groups), picture_greys$unclustered)
}

#' An axis with a name at 1, 2 and so on, or with a title in their place if they are too many
#' @param names Character.
#' @param title String or `NULL`.
#' @param always Flag: write the names however many they are?
#' @return List of their count `n`, and either `names` or a `title`.
#' @noRd
named_axis <- function(names, title, always = FALSE) {
  shown <- always || length(names) <= most_names
  list(n = length(names), names = if (shown) names, title = if (!shown) title)
}

#' A relative size for points and lines that keeps many rows apart
#' @param n Number of rows.
#' @noRd
point_size <- function(n) {
  min(1, max(0.25, (200 / n)^0.3))
}

#' A sentence that says how much is shown, or `NULL` if nothing was left out
#' @param shown,all Numbers.
#' @param noun String: what they count.
#' @noRd
thinned_caption <- function(shown, all, noun) {
  if (shown < all) paste0("Showing ", format_count(shown), " of ", count_of(all, noun), ".")
}

#' Joins the sentences of a caption, in lines that fit under a plot
#' @inheritParams new_picture
#' @noRd
wrap_caption <- function(caption) {
  paste(strwrap(paste(caption, collapse = " "), 80), collapse = "\n")
}

#' Cuts text to a width, on one line
#' @param text Character.
#' @param width Number of characters.
#' @noRd
short_text <- function(text, width) {
  text <- gsub("[[:space:]]+", " ", as_valid_text(text))
  ifelse(nchar(text) > width, paste0(substr(text, 1, width - 3), "..."), text)
}

#' The limits of a picture that does not move
#' @param interactive Flag: is it for a widget, and not for a ggplot?
#' @noRd
still_limits <- function(interactive) {
  if (interactive) picture_limits$widget else picture_limits$static
}

#' Draws a picture as a ggplot or as a widget
#' @inheritParams with_palette
#' @inheritParams still_limits
#' @inheritParams shared_arguments
#' @noRd
show_picture <- function(picture, interactive = FALSE, call = caller_env()) {
  if (interactive) as_widget(list(picture), call = call) else as_ggplot(picture)
}
