# The benchmarks' inputs. All are seeded. Labelled data is a list of the matrix `x` and the `truth`.

#' Two half circles with Gaussian noise, in random order
#' @param n Number of rows.
labelled_moons <- function(n) {
  set.seed(1)
  angle <- runif(n, 0, pi)
  lower <- runif(n) < 0.5
  X <- cbind(ifelse(lower, 1 - cos(angle), cos(angle)), ifelse(lower, 0.5 - sin(angle), sin(angle)))
  list(x = X + rnorm(2 * n, sd = 0.1), truth = lower + 1L)
}

#' Unit Gaussians, whose centres have standard deviation 4
#' @param n,p,groups Numbers of rows, columns and blobs.
labelled_blobs <- function(n, p, groups = 10) {
  set.seed(1)
  centres <- matrix(rnorm(groups * p, sd = 4), groups)
  truth <- sample(groups, n, TRUE)
  list(x = centres[truth, , drop = FALSE] + rnorm(n * p), truth = truth)
}

#' Labelled data with more unit Gaussians, whose centres have standard deviation 10
#' @param data Labelled data. The result also says of each row whether it `is_rare`.
#' @param groups,size Numbers of groups, and of rows in each.
with_remote_groups <- function(data, groups, size) {
  group <- rep(seq_len(groups), each = size)
  centres <- matrix(rnorm(groups * ncol(data$x), sd = 10), groups)
  list(
    x = rbind(data$x, centres[group, ] + rnorm(length(group) * ncol(data$x))),
    truth = c(data$truth, max(data$truth) + group),
    is_rare = rep(c(FALSE, TRUE), c(nrow(data$x), length(group)))
  )
}

#' Rows of length 1 about standard normal centres, with noise of standard deviation 1.5
#' @param n,p,topics Numbers of rows, columns and centres. A centre's chance is `rank^-0.7`.
labelled_topics <- function(n, p = 384, topics = 1000) {
  set.seed(1)
  centres <- matrix(rnorm(topics * p), topics)
  truth <- sample(topics, n, TRUE, seq_len(topics)^-0.7)
  X <- centres[truth, , drop = FALSE] + rnorm(n * p, sd = 1.5)
  list(x = X / sqrt(rowSums(X^2)), truth = truth)
}

embeddings_files <- paste0(Sys.getenv("EMBEDDINGS"), c(".data.gz", ".labels0.gz"))

#' What to do about missing embeddings, or `NULL` if they are there
embeddings_absence <- function() {
  if (!all(file.exists(embeddings_files))) {
    "Set EMBEDDINGS to NAME, for a table in NAME.data.gz and its labels in NAME.labels0.gz."
  }
}

#' The labelled embeddings that the variable `EMBEDDINGS` names
embeddings <- function() {
  x <- utils::read.table(embeddings_files[1], colClasses = "numeric")
  list(x = unname(as.matrix(x)), truth = scan(embeddings_files[2], quiet = TRUE))
}

#' Two half circles, without their labels
#' @param n Number of rows.
moons <- function(n) labelled_moons(n)$x

#' Gaussian blobs, without their labels
#' @inheritParams labelled_blobs
blobs <- function(n, p, groups = 10) labelled_blobs(n, p, groups)$x

#' The numeric columns of a data set of mlbench
#' @param name String.
mlbench_matrix <- function(name) {
  table <- get(data(list = name, package = "mlbench", envir = environment()))
  unname(as.matrix(Filter(is.numeric, table)))
}

fashion_folder <- Sys.getenv("FASHION_MNIST", "/usr/share/datasets/fashion-mnist")

#' What to do about a missing Fashion-MNIST, or `NULL` if it is there
fashion_absence <- function() {
  if (!file.exists(file.path(fashion_folder, "train-images-idx3-ubyte.gz"))) {
    paste(
      "Fashion-MNIST is missing. Run `apt-get install dataset-fashion-mnist`,",
      "or set FASHION_MNIST to a folder with its four .gz files."
    )
  }
}

#' Fashion-MNIST's 784 pixels, from 0 to 255, labelled with the kind of garment
#' @param n Number of rows: the first of the 60,000 for training and the 10,000 for tests.
fashion <- function(n = 70000) {
  read_bytes <- function(kind, header, each) {
    read_part <- function(part, rows) {
      file <- gzfile(file.path(fashion_folder, paste0(part, "-", kind, "-ubyte.gz")), "rb")
      on.exit(close(file))
      readBin(file, "raw", header)
      readBin(file, "raw", rows * each)
    }
    c(read_part("train", min(n, 60000)), read_part("t10k", max(0, n - 60000)))
  }
  X <- t(matrix(read_bytes("images-idx3", 16, 784), 784))
  storage.mode(X) <- "double"
  list(x = X, truth = as.integer(read_bytes("labels-idx1", 8, 1)) + 1L)
}

#' Labelled data, with its first principal components as the columns
#' @param data Labelled data.
#' @param count Number of components.
principal_components <- function(data, count) {
  means <- colMeans(data$x)
  covariance <- crossprod(data$x) / nrow(data$x) - tcrossprod(means)
  axes <- eigen(covariance, symmetric = TRUE)$vectors[, seq_len(count)]
  list(x = sweep(data$x %*% axes, 2, drop(means %*% axes)), truth = data$truth)
}
