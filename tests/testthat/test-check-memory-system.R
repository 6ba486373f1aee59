test_that("free memory is what Windows reports, and on macOS other programs can be compressed", {
  windows <- list(total = 8e9, avail = 3e9)
  macos <- list(total = 8e9, avail = 2e9, active = 3e9, wired = 2e9)
  expect_identical(system_free_memory(windows, own = 1e9), 3e9)
  expect_identical(system_free_memory(macos, own = 1e9), 4e9)
  expect_identical(system_free_memory(macos, own = 5e9), 2e9)
  expect_identical(system_free_memory(stop("not supported")), Inf)
})

test_that("the budget is within this machine's memory, even if the core cannot tell", {
  skip_if_not(ps::ps_is_supported())
  total <- ps::ps_system_memory()$total
  expect_lte(memory_budget(), total)
  blind <- rlang::env(environment(memory_budget), rust_available_memory = function() c(Inf, Inf))
  expect_lte(rlang::set_env(memory_budget, blind)(), total)
})
