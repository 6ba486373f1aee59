#' Draws pictures as the frames of a gganimate animation
#' @param frames List of pictures that differ only in what moves, named by their titles.
#' @inheritParams shared_arguments
#' @noRd
as_animation <- function(frames, call = caller_env()) {
  check_suggested("gganimate", "An animated plot", call)
  if (!any(vapply(c("gifski", "magick"), has_package, TRUE))) {
    inform_clustrust("To show the animation or save a GIF, run `install.packages(\"gifski\")`.")
  }
  picture <- stack_frames(frames)
  # gganimate would run whatever stands in braces in an axis title.
  for (axis in c("x_axis", "y_axis")) {
    title <- picture[[axis]]$title
    picture[[axis]]$title <- if (!is.null(title)) gsub("([{}])", "\\1\\1", title)
  }
  animation <- as_ggplot(picture) +
    ggplot2::labs(subtitle = "{current_frame}") +
    gganimate::transition_manual(!!quote(frame))
  class(animation) <- c("clustrust_animation", class(animation))
  animation
}

# gganimate scales its frame rate by the number of frames, but magick, its second choice of
# renderer, refuses a rate that does not divide 100.
#' @exportS3Method gganimate::animate
animate.clustrust_animation <- function(plot, ...) {
  if (is.null(getOption("gganimate.renderer")) && !has_package("gifski") && has_package("magick")) {
    rates <- c(1, 2, 4, 5, 10, 20, 25, 50)
    rlang::local_options(gganimate.renderer = function(frames, fps) {
      gganimate::magick_renderer()(frames, rates[which.min(abs(rates - fps))])
    })
  }
  NextMethod()
}

#' One picture whose moving parts hold all `frames`
#' @inheritParams as_animation
#' @noRd
stack_frames <- function(frames) {
  picture <- frames[[1]]
  picture$frames <- factor(names(frames), names(frames))
  part <- function(name) unname(lapply(frames, `[[`, name))
  for (name in switch(picture$form, dendrogram = "branches", scatter = c("points", "centres"))) {
    tables <- part(name)
    picture[[name]] <- do.call(rbind, c(tables, make.row.names = FALSE))
    picture[[name]]$frame <- rep(picture$frames, vapply(tables, nrow, integer(1)))
  }
  picture$cut <- unlist(part("cut"))
  if (picture$form == "heatmap") {
    first <- picture$values
    picture$values <- array(unlist(part("values")), c(dim(first), length(frames)))
  }
  picture
}
