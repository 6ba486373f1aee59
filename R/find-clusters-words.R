# The telling words of each cluster, by class-based TF-IDF (Grootendorst, 2022).

#' Describes the clusters by the words that set their texts apart, as `describe_by()` does
#'
#' A word counts once in a text, so that one long text cannot name a cluster. TF-IDF alone would
#' still list words such as "the", so a word must also be far commoner inside than outside.
#'
#' @param texts Character, by row.
#' @param groups List from `row_groups()`.
#' @param most Whole number: how many words for each cluster.
#' @noRd
describe_by_words <- function(texts, groups, most) {
  rows <- which(!is.na(groups$labels) & !is.na(texts))
  has_word <- word_matrix(texts[rows])
  weights <- groups$weights[rows] %||% rep(1, length(rows))
  members <- Matrix::sparseMatrix(
    groups$labels[rows], seq_along(rows),
    x = weights, dims = c(groups$count, length(rows))
  )
  counts <- as_general_sparse(members %*% has_word)
  cluster <- counts@i + 1L
  word <- rep(seq_len(ncol(counts)), diff(counts@p))
  sizes <- Matrix::rowSums(members)[cluster]
  totals <- unname(Matrix::colSums(counts))[word]
  others <- sum(weights) - sizes
  inside <- counts@x / sizes
  outside <- (totals - counts@x) / others
  score <- (inside - outside) * log1p(sum(counts@x) / groups$count / totals)
  chance <- stats::phyper(counts@x - 1, totals, sum(weights) - totals, sizes, FALSE)
  # A small data set can show nothing beyond doubt, and still has words to read.
  is_shown <- counts@x >= pmin(2, sizes) & (chance < 0.001 | (inside >= 0.5 & outside <= 0.1))
  chosen <- which(is_shown & inside >= 2 * outside)
  chosen <- chosen[order(cluster[chosen], -score[chosen], word[chosen])]
  chosen <- chosen[sequence(rle(cluster[chosen])$lengths) <= most]
  found <- data.frame(
    cluster = groups$numbers[cluster[chosen]],
    column = as.character(colnames(has_word))[word[chosen]],
    level = rep(NA_character_, length(chosen)), inside = inside[chosen], outside = outside[chosen]
  )
  share <- totals[chosen] / sum(weights)
  found$difference <- (found$inside - found$outside) / sqrt(share * (1 - share))
  found$text <- paste0(
    found$column, " is in ", format_share(found$inside), " against ", format_share(found$outside),
    recycle0 = TRUE
  )
  cells <- function(chosen) {
    X <- has_word[, found$column[chosen], drop = FALSE]
    list(X = X, labels = groups$numbers[groups$labels[rows]], weights = weights)
  }
  list(kind = "words", columns = found, cells = cells)
}

#' Which words each text has, as a sparse matrix of 1s, with the words in lower case as its names
#' @param texts Character, without `NA`.
#' @noRd
word_matrix <- function(texts) {
  incidence <- function(pieces, known) {
    Matrix::sparseMatrix(
      rep(seq_along(pieces), lengths(pieces)), match(unlist(pieces), known),
      x = rep(1, sum(lengths(pieces))), dims = c(length(pieces), length(known))
    )
  }
  # The patterns are slow, so they see each run between two spaces only once.
  runs <- strsplit(as_valid_text(texts), " ", fixed = TRUE)
  known_runs <- unique(as.character(unlist(runs)))
  # An apostrophe or a joiner belongs to a word only between its letters.
  letters <- "[\\p{L}\\p{M}\\p{N}]+"
  pattern <- paste0(letters, "(?:['\u200c\u200d]", letters, ")*")
  lower <- tolower(gsub("\u2019", "'", known_runs, fixed = TRUE))
  # Greek has a second small sigma for the end of a word, which `tolower()` does not know.
  lower <- gsub("(?<=\\p{L})\u03c3(?!\\p{L})", "\u03c2", lower, perl = TRUE)
  words <- as.list(lower)
  is_mixed <- !grepl("^[a-z0-9]+\\z", lower, perl = TRUE)
  words[is_mixed] <- regmatches(lower[is_mixed], gregexpr(pattern, lower[is_mixed], perl = TRUE))
  known_words <- sort(unique(as.character(unlist(words))), method = "radix")
  found <- as_general_sparse(incidence(runs, known_runs) %*% incidence(words, known_words))
  found@x[] <- 1
  `colnames<-`(found, known_words)
}

#' Text in UTF-8. Bytes that are not valid there are read as Latin-1, which any byte is.
#' @param text Character.
#' @noRd
as_valid_text <- function(text) {
  text <- as.vector(text)
  is_latin <- Encoding(text) == "latin1" | !validUTF8(text)
  text[is_latin] <- iconv(text[is_latin], "latin1", "UTF-8")
  `Encoding<-`(text, "UTF-8")
}
