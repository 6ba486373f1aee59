#' Find the clusters in data, and how many there are
#'
#' Clustering that needs no settings. It finds clusters of any shape, number and size, and says how
#' well they are separated, what sets each apart, and which rows are outliers. Data without groups
#' gives one cluster.
#'
#' @details
#' Each row is linked to its nearest neighbours. That graph gives clusterings from fine to coarse,
#' and each boundary is tested for a dip in the density of rows. Of the clusterings whose boundaries
#' mostly lie in such valleys, the most compact one is returned. In many columns, groups without a
#' clear valley count too, if they are far more distinct than the pieces of one similar cloud. A
#' plain gap always parts clusters, however few rows lie beyond it, from three up.
#'
#' Every row is clustered. The order of rows and columns does not matter, and copies of a row are
#' no evidence of a cluster, except that on a grid of counts or answers they are the density. With
#' many rows and columns, the search for neighbours is approximate, and the result says so.
#'
#' An igraph or a sparse matrix of `neighbours` is matched to the rows by name if both have the same
#' names, and otherwise by position.
#'
#' @section Choosing the parameters:
#' Start with none, and read what `summary()` and `plot()` show.
#' * Give only the columns that the groups should differ in. A column with few values, such as sex
#'   or year, splits the rows by itself.
#' * Set `standardize = TRUE` whenever the columns have different units, and `FALSE` when they share
#'   one, as pixels, counts and principal components do.
#' * Use `distance = "cosine"` for text and embeddings, where the length of a row means little, and
#'   `"correlation"` for profiles whose level means little too, such as gene expression.
#'   `"manhattan"` lets one wild cell count for less.
#' * If you know the count, give `n_clusters`. To look at other counts, `clusters(fit, k)` needs no
#'   new fit.
#' * Raise `min_size` to get only the large groups.
#' * Fewer `neighbours` follow thin shapes, and more give steadier results where groups overlap.
#'
#' @section Data frames:
#' | Column | How it counts |
#' |---|---|
#' | Numbers | As they are, or standardised |
#' | Dates, times and time differences | As numbers: days, seconds, and their own unit |
#' | Factors, text and logicals | A mismatch counts like a typical difference in a numeric column |
#' | Ordered factors | By rank, with the spread of a typical numeric column |
#'
#' A message names each column that is left out. These are columns without a value, and IDs: text
#' that differs in every row, a running number, or distinct whole numbers under a name such as `id`,
#' `key` or `index`. To keep such numbers, pass a matrix.
#'
#' In a column with over 20 categories, those in under 1% of the rows (or under three rows) count as
#' one. If they are most of the column, it is left out.
#'
#' @section Missing cells:
#' Distances use the cells that a row has, and a row with none gets the label `NA`. A sparse
#' matrix and a `dist` object must have no missing value.
#'
#' @param x The data: a numeric matrix or vector; a data frame; a sparse matrix of the Matrix
#'   package, which is never made dense; or a [dist] object.
#' @param ... Must be empty, so every other argument needs its name.
#' @param n_clusters,k Whole number, under either name, or `NULL` to find the number of clusters. A
#'   lone outlier does not get one of them, unless their number nears half the rows.
#' @param min_size Whole number: the fewest rows in a cluster. `NULL` is 3, or fewer if the count
#'   needs that.
#' @param distance String: `"euclidean"`, `"cosine"`, `"correlation"` or `"manhattan"`.
#' @param standardize Flag: give each numeric column a mean of 0 and a standard deviation of 1? A
#'   sparse matrix is only scaled. `NULL` does so, with a message, for a data frame whose columns
#'   differ more than tenfold in standard deviation, and leaves a matrix as it is.
#' @param neighbours `NULL` to have it chosen; a whole number of at least 2; or a ready graph of the
#'   rows. That is a `kNN` object of dbscan; a list of an index and a distance matrix, as FNN, RANN,
#'   uwot, BiocNeighbors and RcppHNSW give; an index matrix alone; an igraph, as bluster gives; or a
#'   square sparse matrix, whose entries in each row mark its neighbours. For the last three,
#'   distances are computed from `x`, and any weights are ignored.
#' @param seed Whole number or `NULL`. It varies an approximate search for neighbours, and nothing
#'   else is random. With or without it, a call gives the same result every time, and leaves R's
#'   random stream alone.
#' @return A [found_clusters] object, which inherits from [cvxclust].
#' @seealso [clusters()] gives the labels, [predict.found_clusters()] labels new rows, and
#'   [plot.found_clusters()] draws the result. `vignette("other-packages")` measures the stability
#'   of the clusters, and clusters single cells.
#' @examples
#' fit <- find_clusters(two_half_moons[, 1:2])
#' fit
#' plot(fit)
#' table(clusters(fit), two_half_moons[, 3])
#'
#' summary(find_clusters(faithful))
#' table(clusters(find_clusters(iris[1:4], n_clusters = 3)), iris$Species)
#' @export
find_clusters <- function(x, ..., n_clusters = NULL, min_size = NULL, distance = "euclidean",
                          standardize = NULL, neighbours = NULL, seed = NULL, k = NULL) {
  started <- Sys.time()
  call <- current_env()
  check_no_dots(..., .hint = suggest_argument(...names()[1] %||% ""))
  distance <- check_choice(distance, row_distances)
  standardize <- if (!is.null(standardize)) check_flag(standardize)
  seed <- check_seed(seed)
  input <- read_input(x, distance, standardize, call)

  n <- input$rows$n
  count <- either_count(n_clusters, k)
  hint <- paste0("`x` has ", count_of(n, "row"), if (n < input$n) " with a value", ".")
  settings <- c(
    list(
      n_clusters = if (!is.null(count)) check_count(count, 1, n, hint, count_name(k)),
      min_size = if (!is.null(min_size)) check_count(min_size, 1, n, hint),
      seed = seed
    ),
    check_neighbours(neighbours, input$n, input$nonempty, call, input$names)
  )
  solved <- run_find_clusters(rust_find_clusters, input$rows, settings, call)
  new_found_clusters(solved, input, settings, started)
}

#' Suggests the argument of `find_clusters()` that a misspelt name stands for, or else lists them
#' @param name String.
#' @noRd
suggest_argument <- function(name) {
  known <- names(formals(find_clusters))[-(1:2)]
  # This catches the other spellings of `neighbours` and `standardize`.
  near <- known[which(utils::adist(name, known) <= pmin(2, nchar(known) %/% 4))]
  if (length(near) > 0) {
    paste0("Did you mean `", near[1], "`?")
  } else {
    paste0("After `x`, each needs one of these names: ", toString(paste0("`", known, "`")), ".")
  }
}
