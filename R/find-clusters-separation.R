# Each word applies from this separation upwards.
separation_words <- c(weak = -Inf, fair = 1, clear = 1.5)

separation_meaning <- paste0(
  "Separation is how far the ties between rows thin out at a boundary: fair from ",
  separation_words[["fair"]], ", and clear from ", separation_words[["clear"]], "."
)

#' The word for each separation
#' @param separation Numeric.
#' @noRd
separation_word <- function(separation) {
  names(separation_words)[findInterval(separation, separation_words)]
}

#' Formats separations with their words. They are rounded down, so that the two agree.
#' @param separation Numeric.
#' @noRd
format_separation <- function(separation) {
  number <- ifelse(separation > 9.9, ">9", sprintf("%.1f", floor(10 * separation) / 10))
  ifelse(is.na(separation), "", paste0(number, " (", separation_word(separation), ")"))
}

#' Ranks the numbers of clusters, up to the number of groups, that a fit did not choose
#'
#' A count is good if the splits that it makes are strong, and those that it leaves are not.
#'
#' @param fit A checked `found_clusters` object.
#' @return Data frame of the count of `clusters`, and the `separation` of its weakest split.
#' @noRd
ranked_counts <- function(fit) {
  splits <- rev(as.double(fit$split_separation))
  made <- c(1, cummin(splits))
  left <- c(rev(cummax(rev(splits))), 0)
  # Leaving out a split under 1 costs nothing, and all splits above 5 are equally certain.
  merit <- pmin(made, 5) / pmin(pmax(left, 1), 5)
  counts <- order(-merit, abs(seq_along(merit) - fit$n_clusters))
  # One cluster is worth naming only if no split reaches 1.
  counts <- setdiff(counts, c(fit$n_clusters, if (left[1] >= 1) 1))
  data.frame(clusters = counts, separation = replace(made, 1, NA)[counts])
}
