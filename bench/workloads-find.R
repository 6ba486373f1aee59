# find_clusters() from data to labels, against what people run at this size. See report.R.

#' A workload that times `find_clusters()` from data to labels
#' @param title String.
#' @param data Function that gives labelled data.
#' @param ... More fields: `goal`, the ratio to reach on two threads; `most_mb`, the peak memory to
#'   stay within; `absence()`, which says how to get data that is missing; and the usual ones.
find_workload <- function(title, data, ...) {
  run <- function(data) {
    seconds <- system.time(labels <- clusters(find_clusters(data$x, seed = 1)))[["elapsed"]]
    list(seconds = seconds, labels = as.integer(labels))
  }
  list(title = title, data = data, run = run, labelled = TRUE, ...)
}

find_workloads <- list(
  F1 = find_workload(
    "Fashion-MNIST, 70,000 x 50 principal components",
    function() principal_components(fashion(), 50),
    peers = "leiden", goal = 1.5, absence = fashion_absence
  ),
  F2 = find_workload(
    "Fashion-MNIST, 70,000 x 784", fashion,
    peers = "leiden", goal = 1.5, absence = fashion_absence
  ),
  F3 = find_workload(
    "1,000,000 moons; the peer is told the count", function() labelled_moons(1e6),
    peers = "genieclust", goal = 1
  ),
  F4 = find_workload(
    "Blobs, 1,000,000 x 20", function() labelled_blobs(1e6, 20),
    peers = "leiden", goal = 3, most_mb = 3000, on_request = TRUE
  ),
  F5 = find_workload(
    "Blobs, 5,000,000 x 10", function() labelled_blobs(5e6, 10),
    most_mb = 8000, on_request = TRUE
  )
)
