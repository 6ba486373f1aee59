# Measures the share of the exact edges of adaptive_weights() that its approximate search finds, on
# Fashion-MNIST. It fails if one is under 95%. The exact search takes the square of the rows.
# Usage: Rscript bench/recall.R [ROWS] [DISTANCE ...] [components | dense | sparse ...]
source("bench/data.R")
source("bench/peers.R")
suppressMessages(library(clustrust))

least_recall <- 0.95
distances <- c("euclidean", "cosine", "correlation", "manhattan")
forms <- list(
  components = function(data) principal_components(data, 50)$x,
  dense = function(data) data$x,
  sparse = function(data) Matrix::Matrix(data$x, sparse = TRUE)
)

#' Prints and returns the recall
#' @param X Matrix, dense or sparse.
#' @param form,distance Strings.
recall <- function(X, form, distance) {
  search <- function(approximate) {
    seconds <- system.time(W <- adaptive_weights(X, NULL, distance, approximate))
    list(seconds = seconds[["elapsed"]], edges = W$keys[, 1] * (nrow(X) + 1) + W$keys[, 2])
  }
  exact <- search(FALSE)
  quick <- search(TRUE)
  share <- mean(exact$edges %in% quick$edges)
  line <- "%-11s %-12s %7.4f %9.2f s %11.2f s\n"
  cat(sprintf(line, form, distance, share, exact$seconds, quick$seconds))
  share
}

arguments <- commandArgs(trailingOnly = TRUE)
words <- c(distances, names(forms))
n <- suppressWarnings(as.numeric(c(setdiff(arguments, words), 10000)))
if (anyNA(n)) stop("Give a number of rows, and any of: ", toString(words), call. = FALSE)
if (!is.null(fashion_absence())) stop(fashion_absence(), call. = FALSE)
named_or_all <- function(choices) {
  if (any(choices %in% arguments)) intersect(choices, arguments) else choices
}

data <- fashion(n[1])
print_machine()
cat("Fashion-MNIST,", nrow(data$x), "rows\n")
cat(sprintf("%-11s %-12s %7s %11s %13s\n", "Columns", "Distance", "Recall", "Exact", "Approximate"))
shares <- lapply(named_or_all(names(forms)), function(form) {
  X <- forms[[form]](data)
  vapply(named_or_all(distances), function(distance) recall(X, form, distance), 0)
})
quit(status = as.integer(any(unlist(shares) < least_recall)))
