set <- plain_groups()
table <- data.frame(mass = 1000 * c(set$x[, 1], 90), size = c(set$x[, 2], 90))
fit <- quiet_find(table)

test_that("two columns are drawn in their own units, with outliers as crosses", {
  points <- record_drawing(plot(fit))$C_plotXY[[2]]
  expect_equal(points[[1]][c("x", "y")], list(x = table$mass, y = table$size))
  expect_identical(points[[3]], ifelse(fit$outlier, 4, 16))
  expect_identical(points[[5]], cluster_palette(3)[fit$cluster])
})

test_that("autoplot() gives both pictures, also as widgets", {
  for (type in found_plot_types) {
    expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(fit, type = type, k = 2)))
  }
  skip_if_not_installed("plotly")
  expect_widget(ggplot2::autoplot(fit, interactive = TRUE))
  expect_widget(ggplot2::autoplot(fit, type = "dendrogram", interactive = TRUE))
})

test_that("colours and labels are by row", {
  drawing <- record_drawing(plot(fit, col = rep(c("red", "blue"), c(250, 1)), labels = 251:1))
  expect_identical(drawing$C_plotXY[[2]][[5]][250:251], c("red", "blue"))
  expect_identical(drawing$C_text[[1]][[2]], paste(251:1))
  expect_refusal(plot(fit, labels = 1:2), "each of the 251 rows")
  expect_refusal(plot(fit, col = 1, k = 2), "not both")
})

test_that("the user's groups get colours of their own and a legend, in both kinds of plot", {
  fit <- find_clusters(plain_groups()$x)
  types <- factor(paste("type", letters)[rep_len(1:13, 250)])
  drawn <- record_drawing(plot(fit, col = types))
  expect_true(all(levels(types) %in% unlist(lapply(drawn$C_text, `[[`, 2))))
  built <- ggplot2::ggplot_build(ggplot2::autoplot(fit, col = types))
  expect_length(unique(built$data[[1]]$colour), 13)
  expect_identical(built$plot$scales$get_scales("colour")$get_labels(), levels(types))
  expect_identical(group_colouring(factor(1:3), 3)$rows, row_colouring(factor(1:3), 3)$rows)
  expect_lt(length(group_colouring(seq(0, 1, length.out = 250), 250)$names), 12)
})

test_that("the user's coordinates place the rows, by name if they have names", {
  fit <- find_clusters(arrests)
  plot <- ggplot2::autoplot(fit, coordinates = USArrests[50:1, ])
  points <- plot$layers[[1]]$data
  expect_identical(points$x, USArrests[points$label, "Murder"])
  expect_identical(plot$labels$y, "Assault")
  expect_refusal(plot(fit, coordinates = unname(arrests[1:9, ])), "has 9 rows")
  expect_message(ggplot2::autoplot(fit, coordinates = arrests, type = "dendrogram"), "no effect")
})

test_that("a profile shows each cluster's mean in the columns, markers or words that tell", {
  set <- plain_groups()
  fit <- find_clusters(set$x)
  values <- function(data) found_profile_picture(fit, data, NULL)$values
  means <- t(rowsum(scale(set$x), set$truth) / fit$size)
  expect_equal(values(NULL)[paste("Column", 1:2), ], means, ignore_attr = TRUE)
  expect_equal(values(c("a b", "b c", "b d")[set$truth]), diag(3), ignore_attr = TRUE)
  counts <- Matrix::Matrix(5 * diag(3)[, set$truth], sparse = TRUE)
  expect_equal(values(counts), diag(3), ignore_attr = TRUE)
  expect_length(record_drawing(plot(fit, type = "profile", k = 2))$C_rect[[1]][[1]], 2 * 2)
  expect_refusal(plot(fit, type = "profile", k = 1), "only one cluster")
  expect_refusal(plot(find_clusters(dist(set$x)), type = "profile"), "Give the rows as `data`")
  skip_if_not_installed("plotly")
  expect_widget(plot(fit, type = "profile", interactive = TRUE))
})

test_that("too many labels to read come with a pointer to the widget", {
  fit <- find_clusters(plain_groups(c(200, 200))$x)
  expect_message(ggplot2::autoplot(fit, labels = 1:400), "interactive = TRUE")
})
