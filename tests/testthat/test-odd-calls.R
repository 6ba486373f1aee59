calls <- base_calls()
call_names <- vapply(calls, `[[`, "", "name")

test_that("every export and method has a base call", {
  s3 <- getNamespaceInfo("clustrust", "S3methods")
  exports <- grep("^[^.]", getNamespaceExports("clustrust"), value = TRUE)
  # A default method is reached by giving its generic an odd object.
  wanted <- sub("[.]default$", "", setdiff(c(exports, paste0(s3[, 1], ".", s3[, 2])), forwarders))
  s4_generics <- intersect(c("show", "length", "[", "[["), sub("[.].*", "", call_names))
  expect_identical(setdiff(wanted, c(call_names, s4_generics)), character())
})

test_that("the base calls are valid as they stand", {
  local_odd_setting()
  firsts <- calls[!duplicated(call_names) | !vapply(calls, function(x) isTRUE(x$is_method), TRUE)]
  outcomes <- stats::setNames(vapply(firsts, outcome_of, ""), lapply(firsts, `[[`, "name"))
  # One needs suggested packages, and the first `APResult` is not from `affinity_propagation()`.
  outcomes <- outcomes[!names(outcomes) %in% c("concurrent_ap", "update.APResult")]
  # These only say what to call instead.
  no_tree <- paste0("cutree.", c("CBASS", "ConvexClustering", "ConvexBiClustering", "kmedians"))
  outcomes <- outcomes[!names(outcomes) %in% no_tree]
  expect_identical(outcomes[outcomes != "valid"], outcomes[0])
})

test_that("errors and warnings that are not ours count as faults", {
  outcome <- function(f) outcome_of(base_call("mock", .f = f))
  expect_match(outcome(function() stop("plain")), "plain")
  expect_match(outcome(function() warning("plain")), "plain")
  expect_match(outcome(function() unwrap_reply(list(status = "internal"))), "Internal error")
  expect_identical(outcome(function() stop_clustrust("No.")), "refused")
})

test_that("with a damaged result, only a hang or an internal error is a fault", {
  outcome <- function(f) outcome_of(c(base_call("mock", .f = f), changes = "<CARP>$n removed"))
  expect_identical(outcome(function() stop("plain")), "refused")
  expect_match(outcome(function() stop("reached elapsed time limit")), "time limit")
  after_warning <- function() unwrap_reply(list(warning("plain"), status = "internal"))
  expect_match(outcome(after_warning), "Internal error")
})

test_that("a damaged fit of `find_clusters()` gets our own error", {
  mock <- base_call("mock", .f = function() stop("plain"))
  expect_match(outcome_of(c(mock, changes = "<found_clusters>$n removed")), "plain")
  table <- data.frame(a = paste0("$", 2^(1:12)), b = paste0(1:12, ":00"), c = c("x", "y"))
  fit <- quiet_find(table, k = 2)
  for (j in 1:3) {
    for (name in names(fit$encoding$columns[[j]])) {
      damaged <- fit
      damaged$encoding$columns[[j]][[name]] <- identity
      expect_refusal(predict(damaged, table), "`$encoding$columns`")
    }
  }
  fit$cluster[] <- NA
  expect_refusal(tidy(fit), "`$cluster`")
})

test_that("odd calls give a valid result or our own error", {
  expect_identical(odd_faults(run_odd_calls(1:300, calls)), character())
})
