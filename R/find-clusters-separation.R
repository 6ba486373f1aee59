# Each word applies from this separation upwards.
separation_words <- c(weak = -Inf, fair = 1, clear = 1.5)

separation_meaning <- paste0(
  "Separation is the evidence that the rows thin out at a boundary: fair from ",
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

#' The other numbers of clusters that a fit offers, best first
#' @param fit A checked `found_clusters` object.
#' @inheritParams shared_arguments
#' @return Data frame of the count of `clusters`, and the `separation` of its weakest split.
#' @noRd
ranked_counts <- function(fit, call = caller_env()) {
  splits <- rev(as.double(fit$split_separation))
  counts <- if (is_first_format(fit)) {
    counts_by_splits(splits, fit$n_clusters)
  } else {
    check_field(fit, "other_counts", are_indices, fit$groups, call = call)
  }
  data.frame(clusters = counts, separation = c(NA, cummin(splits))[counts])
}

#' Ranks the counts of a fit of format version 1, which stores no ranking
#'
#' A count is good if the splits that it makes are strong, and those that it leaves are not.
#'
#' @param splits Numeric: the separations, from the top of the tree down.
#' @param chosen Whole number: the count to leave out.
#' @noRd
counts_by_splits <- function(splits, chosen) {
  made <- c(1, cummin(splits))
  left <- c(rev(cummax(rev(splits))), 0)
  # Leaving out a split under 1 costs nothing, and all splits above 5 are equally certain.
  merit <- pmin(made, 5) / pmin(pmax(left, 1), 5)
  counts <- order(-merit, abs(seq_along(merit) - chosen))
  # One cluster is worth naming only if no split reaches 1.
  setdiff(counts, c(chosen, if (left[1] >= 1) 1))
}
