test_that("a missing package is named, with how to install it", {
  expect_refusal(check_suggested("no.such", "This"), "install.packages(\"no.such\")")
})
