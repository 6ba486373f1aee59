# find_clusters() from data to labels, against what people run at this size. See report.R.

#' A workload that times `find_clusters()` from data to labels
#' @param title String.
#' @param data Function that gives labelled data.
#' @param ... More fields: `goal`, the ratio to reach on two threads; `most_mb`, the peak memory to
#'   stay within; `absence()`, which says how to get data that is missing; and the usual ones.
find_workload <- function(title, data, ...) {
  list(title = title, data = data, run = run_find, labelled = TRUE, ...)
}

#' The `labels` of `find_clusters()`, and the `seconds` that it takes
#' @param data Labelled data.
run_find <- function(data) {
  seconds <- system.time(labels <- clusters(find_clusters(data$x, seed = 1)))[["elapsed"]]
  list(seconds = seconds, labels = as.integer(labels))
}

#' The same, with a `note` on the rare groups, which the index of all rows would not show
#' @param data List from `with_remote_groups()`.
run_rare_groups <- function(data) {
  result <- run_find(data)
  plain <- run_find(list(x = data$x[!data$is_rare, ]))
  is_found <- function(rows) setequal(rows, which(result$labels == result$labels[rows[1]]))
  found <- vapply(split(which(data$is_rare), data$truth[data$is_rare]), is_found, TRUE)
  template <- "%d of %d rare groups found, at %.2fx the speed without them"
  c(result, note = sprintf(template, sum(found), length(found), plain$seconds / result$seconds))
}

find_workloads <- list(
  F1 = find_workload(
    "Fashion-MNIST, 70,000 x 50 principal components",
    function() principal_components(fashion(), 50),
    peers = "leiden", goal = 1.5, absence = fashion_absence
  ),
  F2 = find_workload(
    "Fashion-MNIST, 70,000 x 784", fashion,
    peers = "leiden", goal = 3, absence = fashion_absence
  ),
  F3 = find_workload(
    "1,000,000 moons; the peer is told the count", function() labelled_moons(1e6),
    peers = "genieclust", goal = 1.3
  ),
  F4 = find_workload(
    "Blobs, 1,000,000 x 20", function() labelled_blobs(1e6, 20),
    peers = "leiden", goal = 10, most_mb = 3000, on_request = TRUE
  ),
  F5 = find_workload(
    "Blobs, 5,000,000 x 10", function() labelled_blobs(5e6, 10),
    most_mb = 8000, on_request = TRUE
  ),
  F6 = find_workload(
    "Fashion-MNIST, 70,000 x 784", fashion,
    peers = "evoc", goal = 2, absence = fashion_absence
  ),
  F7 = find_workload(
    "1,000 topics, 200,000 x 384", function() labelled_topics(2e5),
    peers = "evoc", goal = 2, on_request = TRUE
  ),
  F8 = find_workload(
    "Sentence embeddings", embeddings,
    peers = "evoc", goal = 1, absence = embeddings_absence
  ),
  F9 = list(
    title = "The rows of F4, and 20 remote groups of 30", labelled = TRUE, on_request = TRUE,
    data = function() with_remote_groups(labelled_blobs(1e6, 20), 20, 30), run = run_rare_groups
  )
)
