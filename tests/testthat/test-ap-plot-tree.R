test_that("the dendrogram of clusters or of rows is drawn and returned", {
  withr::local_pdf(NULL)
  tree <- saved_result("merged")
  expect_identical(labels(plot(tree)), tree@labels[tree@order])
  expect_identical(plot(tree, showSamples = TRUE), as.dendrogram(tree))
})

test_that("ticks run over the objective", {
  tree <- scaled_tree(chain_tree(4L, c(-1, -3, -Inf)), 0)
  expected <- list(at = c(0, 0.45, 0.9, 1), labels = c("-1", "-2", "-3", "-Inf"))
  expect_identical(objective_ticks(tree, 3, 2), expected)
})

test_that("a horizontal dendrogram swaps its axes, and restores the margins", {
  titles <- drawn_titles({
    before <- par("mai")
    plot(saved_result("tree"), horiz = TRUE)
    expect_identical(par("mai"), before)
  })
  expect_identical(titles, c("Merge objective", ""))
})

test_that("k colours the branches", {
  colours <- record_drawing(plot(saved_result("tree"), k = 3))$C_segments[[1]]$col
  expect_setequal(colours, c(rainbow(3), "grey40"))
})

test_that("with data, one level is drawn and returned", {
  withr::local_pdf(NULL)
  tree <- saved_result("merged")
  expect_identical(plot(tree, arrests[1:16, 1:2], k = 2), tree[[2]])
  expect_identical(plot(tree, arrests[1:16, 1:2]), tree[[4]])
  expect_refusal(plot(tree, arrests[1:16, 1:2], horiz = TRUE), "`horiz` is for the dendrogram")
})

test_that("a chain of 10,000 merges is drawn without recursion", {
  expect_equal(count_branches(plot(chain_tree(10000L))), 19999)
})

# Each line that has a length, or each mark, as text, in an order that is not that of drawing.
drawn_parts <- function(code) {
  drawing <- record_drawing(code)
  lines <- do.call(rbind, lapply(drawing$C_segments, function(call) {
    ends <- round(do.call(cbind, call[1:4]), 6)
    data.frame(
      pmin(ends[, 1], ends[, 3]), pmin(ends[, 2], ends[, 4]), pmax(ends[, 1], ends[, 3]),
      pmax(ends[, 2], ends[, 4]), call$col, call$lty, call$lwd, fix.empty.names = FALSE
    )
  }))
  lines <- lines[lines[[1]] != lines[[3]] | lines[[2]] != lines[[4]], ]
  marks <- lapply(Filter(function(call) call[[2]] == "p", drawing$C_plotXY), function(call) {
    paste(round(call[[1]]$x, 6), round(call[[1]]$y, 6), call[[3]], call[[5]], call[[7]])
  })
  list(sort(do.call(paste, unname(lines))), sort(unlist(marks)))
}

test_that("branches and marks are those of plot.dendrogram()", {
  styles <- list(
    nodePar = list(pch = 3:4, col = c("blue", "green"), cex = c(2, 0.5)),
    edgePar = list(col = c("red", "orange"), lty = 2:3, lwd = c(1, 4))
  )
  shapes <- list(
    NULL, list(horiz = TRUE), list(center = TRUE),
    list(type = "t", center = TRUE), list(type = "triangle", horiz = TRUE)
  )
  with_single <- aggExCluster(x = apcluster(negDistMat(r = 2), c(1:3, 11:14, 40), seed = 1))
  for (tree in list(saved_result("tree"), saved_result("merged"), with_single)) {
    for (shape in shapes) {
      expect_identical(
        drawn_parts(do.call(plot, c(list(tree, showSamples = TRUE), styles, shape))),
        drawn_parts(do.call(plot, c(list(as.dendrogram(tree)), styles, shape)))
      )
    }
  }
})

test_that("the root gets a branch on request", {
  top <- function(...) max(record_drawing(plot(saved_result("tree"), ...))$C_segments[[1]][[4]])
  expect_equal(c(top(), top(edge.root = TRUE)), c(1, 1.0625))
})

test_that("labels follow leaflab, nodePar and dLeaf", {
  tree <- saved_result("tree")
  drawn <- function(...) record_drawing(plot(tree, ...))
  expect_null(drawn(leaflab = "none")$C_text)
  style <- list(pch = NA, lab.cex = 0.4, lab.col = c("red", "blue"), lab.font = 3)
  text <- drawn(nodePar = style, dLeaf = 0.1)$C_text[[1]]
  expect_equal(text[7:9], list(0.4, "blue", 3), ignore_attr = TRUE)
  expect_equal(text[[1]]$y, rep(-0.1, 16))
  boxed <- drawn(leaflab = "textlike", edgePar = list(p.col = "plum"))
  expect_identical(c(boxed$C_rect[[1]]$col, boxed$C_text[[1]]$srt), c("plum", "0"))
  expect_identical(drawn(xlim = c(2, 4))$C_text[[1]][[2]], tree@labels[tree@order][2:4])
})

test_that("labels that are too small to read are drawn only on request", {
  expect_null(record_drawing(plot(chain_tree(500L)))$C_text)
  expect_length(record_drawing(plot(chain_tree(500L), leaflab = "p"))$C_text[[1]][[2]], 500)
})

test_that("the axis can be left out, and a frame added", {
  ticks <- function(...) {
    axes <- record_drawing(plot(saved_result("tree"), ...))$C_axis
    sum(vapply(axes, function(call) length(call[[2]]), 1))
  }
  expect_equal(c(ticks(), ticks(yaxt = "n"), ticks(yaxt = "n", horiz = TRUE)), c(4, 0, 0))
  expect_null(record_drawing(plot(saved_result("tree")))$C_box)
  expect_length(record_drawing(plot(saved_result("tree"), frame.plot = TRUE))$C_box, 1)
})

test_that("a level keeps its colours under edgePar", {
  drawing <- record_drawing(plot(saved_result("tree"), n_clusters = 3, edgePar = list(col = "tan")))
  expect_setequal(drawing$C_segments[[1]]$col, c(rainbow(3), "tan"))
})

test_that("arguments may be as loose as apcluster takes them", {
  tree <- saved_result("merged")
  expect_identical(
    record_drawing(plot(tree, show = 1, horiz = 1, ticks = 2.5, leaf = "n")),
    record_drawing(plot(tree, showSamples = TRUE, horiz = TRUE, ticks = 3, leaflab = "none"))
  )
})

test_that("bad styles are refused by name", {
  withr::local_pdf(NULL)
  tree <- saved_result("tree")
  expect_refusal(plot(tree, nodePar = 1), "`nodePar` must be a named list")
  expect_refusal(plot(tree, edgePar = list(col = "sunset")), "`edgePar$col`")
  expect_refusal(plot(tree, leaflab = "round"), "`leaflab`")
  expect_refusal(plot(tree, k = 2, n_clusters = 3), "give only one")
  expect_refusal(plot(tree, arrests[1:16, ], edgePar = list()), "`edgePar` is for the dendrogram")
  expect_warning(plot(tree, edgePar = list(colour = 2)), "no effect", class = "clustrust_warning")
})

test_that("a script can add to the tree after its margins were widened and put back", {
  withr::local_pdf(NULL)
  place <- function() c(grconvertX(3, to = "inches"), grconvertY(0.5, to = "inches"))
  tree <- saved_result("tree")
  tree@labels <- strrep(tree@labels, 3)
  plot(tree, panel.last = during <- place())
  expect_equal(place(), during)
})
