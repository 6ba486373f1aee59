table <- data.frame(CustomerID = 1000 + 7 * (1:250), plain_groups()$x)

test_that("the methods that use every column warn of IDs, and the hint works", {
  for (method in list(kmedians, affinity_propagation)) {
    expect_warning(method(table, k = 3, seed = 1), "key = \"CustomerID\"")
    expect_silent(method(table, k = 3, seed = 1, key = "CustomerID"))
    expect_silent(method(table, k = 3, seed = 1, features = 1:3))
  }
})

test_that("a method for fpc warns once of IDs in the matrix that fpc makes", {
  method <- clusterboot_method()
  expect_warning(method(as.matrix(table)), "`CustomerID` is clustered as data")
  expect_silent(method(as.matrix(table)))
})
