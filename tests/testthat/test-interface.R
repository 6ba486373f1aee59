released <- dget(test_path("fixtures", "interface.txt"))

test_that("every released function, method and slot is there, and nothing is added unrecorded", {
  expect_setequal(names(public_interface()), names(released))
})

test_that("released arguments keep their names, places and defaults", {
  now <- public_interface()
  for (name in names(released)) {
    old <- released[[name]]
    # An argument after the dots can only be given by name, so its place does not matter.
    by_place <- seq_len(match("...", names(old), length(old) + 1) - 1)
    expect_identical(now[[name]][by_place], old[by_place], label = name)
    expect_identical(now[[name]][names(old)], old, label = name)
  }
})
