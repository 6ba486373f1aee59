test_that("every kind of result prints as it does in apcluster", {
  printed <- peer_record()$printed
  for (name in names(printed)) {
    expect_identical(capture.output(print(saved_result(name))), printed[[name]])
    expect_identical(capture.output(show(saved_result(name))), printed[[name]])
  }
})
