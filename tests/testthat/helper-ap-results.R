# Made by data-raw/apcluster-fixtures.R, from the first 16 rows of `arrests`.
peer_record <- function() readRDS(testthat::test_path("fixtures", "apcluster-1.4.10.rds"))

# In our own classes, because testthat would look up the class of anything that it is shown.
saved_result <- function(name) as_own_result(peer_record()$results[[name]])

# Each merge adds one row. Only the levels that drawing and conversion read are filled in.
chain_tree <- function(n, height = -seq_len(n - 1)) {
  levels <- vector("list", n)
  levels[c(1, n)] <- list(list(seq_len(n)), as.list(seq_len(n)))
  methods::new(
    "AggExResult",
    l = n, maxNoClusters = n, clusters = levels, height = height, order = rev(seq_len(n)),
    merge = cbind(-(2:n), c(-1L, seq_len(n - 2))), labels = as.character(seq_len(n))
  )
}

drawn_titles <- function(code) unname(unlist(record_drawing(code)$C_title[[1]][3:4]))
