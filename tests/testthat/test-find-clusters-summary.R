set <- plain_groups()
fit <- find_clusters(`rownames<-`(set$x, paste0("r", 1:250)))
by_truth <- function(values, f) unname(do.call(c, lapply(split(values, set$truth), f)))

test_that("centres are medians and commonest values, each in its column's class", {
  table <- data.frame(
    id = 1:250, a = replace(set$x[, 1], 3, NA), b = set$x[, 2],
    day = as.Date("2024-01-01") + 1:250 %% 9, kind = factor(c("x", "y", "z")[set$truth]),
    grade = ordered(c("low", "high")[1 + (1:250 %% 4 == 0)], c("low", "high"))
  )
  own <- quiet_find(table, column_weights = c(day = 0, grade = 0, a = 1))
  expect_identical(own$cluster, set$truth)
  centres <- summary(own)$centres
  expect_named(centres, c("cluster", "a", "b", "day", "kind", "grade"))
  expect_equal(centres$a, by_truth(table$a, function(x) median(x, na.rm = TRUE)))
  expect_equal(centres$day, by_truth(table$day, median))
  expect_identical(centres$kind, factor(c("x", "y", "z")))
  expect_identical(centres$grade, table$grade[c(1, 1, 1)])
  expect_identical(suppressMessages(summary(fit, data = table))$centres, centres)
  expect_output(print(summary(own)), "Medians.*kind +x +y +z")
})

test_that("a weight counts in a centre as repeats do", {
  weights <- rep(c(1, 5), 125)
  centres <- summary(find_clusters(set$x, weights = weights))$centres
  expect_equal(centres, summary(find_clusters(set$x[rep(1:250, weights), ]))$centres)
})

test_that("another count has its own description, and so has a fit without its data", {
  expect_identical(unique(summary(fit, k = 2)$columns$cluster), 1:2)
  expect_output(print(fit, k = 2), "2 clusters.*set apart by")
  expect_message(capture.output(print(fit, digits = 2)), "no effect")
  expect_identical(summary(fit, max_columns = 1)$columns$cluster, 1:3)
  fit$data <- NULL
  expect_output(print(summary(fit, k = 2)), "Give the rows as `data`")
  expect_identical(nrow(summary(fit, data = set$x)$centres), 3L)
})

test_that("no two clusters are printed with the same words", {
  words <- function(fit) {
    sub(".*\\)  +", "", grep("^ +[0-9]+ .*%", capture.output(fit), value = TRUE))
  }
  line <- find_clusters(withr::with_seed(1, rep(1:6, 40) * 20 + rnorm(240)))
  angles <- seq(0, 2 * pi, length.out = 301)[-1]
  rings <- find_clusters(c(1, 5, 9) %x% cbind(sin(angles), cos(angles)))
  for (found in list(line, rings)) {
    expect_length(unique(words(found)), found$n_clusters)
  }
  expect_match(words(line), "\\([0-9.]+\\)", all = FALSE)
})

genes <- withr::with_seed(1, matrix(rpois(250 * 40, 0.2 + 3 * diag(40)[set$truth, ]), 250))
dimnames(genes) <- list(names(clusters(fit)), paste0("gene", 1:40))

test_that("markers are the same dense or sparse, on their side, shuffled or among other cells", {
  found <- summary(fit, data = genes)$columns
  tops <- found[!duplicated(found$cluster), ]
  expect_identical(tops$column, paste0("gene", 1:3))
  expect_equal(tops$inside[2], mean(genes[set$truth == 2, 2]))
  expect_equal(tops$share_outside[2], mean(genes[set$truth != 2, 2] > 0))
  sparse <- Matrix::Matrix(genes, sparse = TRUE)
  for (same in list(sparse, Matrix::t(sparse), t(genes), rbind(other = 9, genes)[251:1, ])) {
    expect_equal(summary(fit, data = same)$columns, found)
  }
  expect_output(print(summary(fit, data = sparse)), "markers\n.*gene1")
})

test_that("markers never make a sparse matrix dense", {
  wide <- Matrix::sparseMatrix(1:250, 1e6 * set$truth, x = 1, dims = c(250, 3e6))
  withr::local_options(clustrust.memory = 2e8)
  expect_identical(summary(fit, data = wide)$columns$column, paste("Column", 1:3 * 1000000L))
})

test_that("a wide sparse fit has centres in its telling columns, at any count", {
  own <- quiet_find(cbind(Matrix::Matrix(set$x, sparse = TRUE), Matrix::Matrix(0, 250, 1100)))
  centres <- summary(own, k = 2)$centres
  expect_gt(ncol(centres), 1)
  expect_identical(summary(own, k = 2, max_columns = 5)$centres, centres)
  expect_identical(summary(own, k = 2, data = letters[set$truth])$centres, centres)
})

test_that("words are found in any script, and those that all clusters use are not", {
  russian <- "\u0434\u0435\u043d\u044c\u0433\u0438"
  hindi <- "\u092a\u0948\u0938\u093e"
  own <- c("Kredit-Karte", paste0(russian, "!"), paste(hindi, "can\u2019t"))
  texts <- paste("The", own[set$truth], "is\there,", paste0("n", 1:250))
  texts[1:3] <- c(NA, "", "caf\xe9")
  found <- summary(fit, data = texts)$columns
  expect_identical(
    found$column,
    c("karte", "kredit", russian, "can't", hindi)
  )
  expect_equal(found$inside[1], 117 / 119)
  expect_identical(ncol(word_matrix(c("\u039f\u03a3", "\u03bf\u03c2"))), 1L)
  expect_identical(nrow(summary(fit, data = character(250))$columns), 0L)
})

test_that("data that cannot describe the rows is refused with what would", {
  expect_refusal(summary(fit, data = 1:3), "has 3 rows, but the result has 250")
  expect_refusal(summary(fit, data = unname(genes[-1, ])), "Give a row, or else a column")
  expect_refusal(summary(fit, data = data.frame(text = paste("a", 1:250))), "`data = x$text`")
  expect_refusal(summary(fit, data = replace(genes, 7, Inf)), "infinite")
  expect_refusal(summary(fit, genes), "by name, as `data`")
})
