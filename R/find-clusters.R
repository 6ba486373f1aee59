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
#' @section Choosing the parameters:
#' Start with none, and read the message, `summary()` and `plot()`.
#' * A data frame is prepared as the next section says. A matrix is taken as it is: set
#'   `standardize = TRUE` if its columns have different units.
#' * Give `column_weights` to make a column count for more, or for nothing.
#' * Use `distance = "cosine"` for text and embeddings, where the length of a row means little, and
#'   `"correlation"` for profiles whose level means little too, such as gene expression.
#'   `"manhattan"` lets one wild cell count for less.
#' * If you know the count, give `n_clusters`. To look at other counts, `clusters(fit, k)` needs no
#'   new fit.
#' * Raise `min_size` to get only the large groups.
#' * Fewer `neighbours` follow thin shapes, and more give steadier results where groups overlap.
#'
#' @section Data frames:
#' Each column gets a type, a transform, a scale and a weight. One message says what was decided,
#' `summary()` has the whole table, and `predict()` applies it to new rows.
#'
#' | Column | How it counts | To overrule |
#' |---|---|---|
#' | Numbers whose spreads differ over tenfold | Standardised | `standardize` |
#' | Components, embeddings, word counts, coordinates | Kept in their common unit | `standardize` |
#' | Amounts with a long right tail | On a log scale, then standardised | `transform` |
#' | A few wild cells | Not in the spread, so their rows are outliers | |
#' | 99, -9999 and the like, far out in three rows or more | Missing | `transform` |
#' | Constant, also but for rounding; empty; IDs | Left out | A matrix; `column_weights` for IDs |
#' | Categories, few values, or mostly one | By their relation to the rest | `column_weights` |
#' | Ordered factors and counts | By rank or value; a step is no gap | `column_weights` |
#' | Numbers, amounts, dates or times as text | Read; stray cells are missing | `I()` |
#' | Dates, times and time differences | As numbers: days, seconds, and their own unit | |
#' | Times of day, as `hms` or as text | On a circle | `transform` |
#' | A matrix, or a list of equally long vectors | As so many columns | |
#' | SPSS's codes for no answer | Missing | |
#'
#' **Discrete columns.** At weight 1, a mismatch of categories counts like a typical difference in a
#' numeric column. A discrete column is left out if rows that are alike in the other columns are no
#' more alike in it, or if it only marks ranges of another. Otherwise it is weighted down until it
#' slices no group, unless the others all but decide it. If every column is discrete, or if only the
#' discrete ones show groups, their joint pattern decides. Under 40 distinct rows, none is weighted.
#' Of over 20 categories, those in under 1% of the rows (or under three rows) count as one, and if
#' they are most of the column, it is left out.
#'
#' **IDs** are text that differs in every row, a running number, or distinct whole numbers under a
#' name such as `id`, `key` or `index`.
#'
#' **Text** such as `1,500`, or `03/04/2021` with no day over 12 in its column, can be read in two
#' ways, and is an error that says how to convert it. Digits stay categories if they look like
#' codes: they have leading zeros, or there is no stray cell and they have few values or are a
#' factor.
#'
#' @section Missing cells:
#' Distances use the cells that a row has. A row with none gets the label `NA`, as does one without
#' a direction under the cosine or correlation. A sparse matrix and a `dist` object must have no
#' missing value, but `Inf` in a `dist` marks a pair that is not linked.
#'
#' @section Your own graph:
#' A graph of `neighbours` is matched to the rows by name if both have names, and otherwise by
#' position. Vertices named 1 to n are row numbers. A stored 0 or `FALSE` is no neighbour, and nor
#' is the padding of a search within a radius. Squared distances are recognised. If the graph's
#' neighbours are no nearer than other rows, there is a warning.
#'
#' @param x The data: a numeric matrix or vector; a data frame; a sparse matrix of the Matrix
#'   package, which is never made dense; a [dist] object; points of the sf package; or cells, as a
#'   `Seurat` object, its `DimReduc`, or a `SingleCellExperiment`.
#' @param ... Must be empty, so every other argument needs its name.
#' @param n_clusters,k Whole number, under either name, or `NULL` to find the number of clusters. A
#'   lone outlier does not get one of them, unless their number nears half the rows.
#' @param min_size Whole number: the fewest rows in a cluster. `NULL` is 3, or fewer if the count
#'   needs that.
#' @param distance String: `"euclidean"`, `"cosine"`, `"correlation"`, `"manhattan"` or
#'   `"haversine"`. The last is along the globe, and uses only the columns named like `longitude`
#'   and `latitude`, in degrees. It is the default for sf points with a reference system.
#' @param standardize Flag: give each numeric column a mean of 0 and a standard deviation of 1? A
#'   sparse matrix is only scaled. `NULL` decides for a data frame, and leaves a matrix as it is.
#'   `FALSE` also keeps a long tail as it is. A few wild cells do not count in a spread.
#' @param neighbours `NULL` to have it chosen; a whole number of at least 2; or a ready graph of the
#'   rows. That is a `kNN` object of dbscan; a list of an index and a distance matrix, as FNN, RANN,
#'   uwot, BiocNeighbors and RcppHNSW give; Seurat's `Neighbor`; an index matrix alone; an igraph,
#'   as bluster gives; or a square matrix, such as Seurat's `Graph`, whose entries in each row mark
#'   its neighbours. For the last three, distances are computed from `x`, and weights are ignored.
#' @param seed Whole number or `NULL`. It varies an approximate search for neighbours, and nothing
#'   else is random. With or without it, a call gives the same result every time, and leaves R's
#'   random stream alone.
#' @param weights Numbers from 0, one for each row, or `NULL`. A whole weight is like repeating the
#'   row, so it counts in scales, in `min_size`, and as density on a grid. Other weights are scaled
#'   so that the lightest is about 1, and rounded. A row of weight 0 gets the label `NA`.
#' @param column_weights Numbers from 0, or `NULL`: named by some columns, or one for each column.
#'   Each multiplies its scaled column, in place of any automatic weight, and 0 leaves it out.
#' @param transform String or `NULL`, which decides for each column of a data frame. `"none"` keeps
#'   the values as they are. `"log"` takes `log(x + c)` of all numbers, where `c` is the 5% quantile
#'   of those that are not 0. Negative values are mirrored, and a sparse matrix keeps its zeros.
#' @param reduction String or `NULL`: which coordinates of the cells to use. `NULL` is their
#'   principal components. `predict()` and `update()` take the same from another object.
#' @return A [found_clusters] object, which inherits from [cvxclust].
#' @seealso
#' * What is in each cluster: [clusters()], [summary.found_clusters()], [exemplars()].
#' * How far to trust it: [tidy()][tidiers], [predict.found_clusters()].
#' * What it looks like: [plot.found_clusters()], [cluster_map()].
#' * What comes next: [subcluster()], [update.found_clusters()].
#'
#' `vignette("reports")` goes from data to a report, for customers, texts and cells.
#' @examples
#' fit <- find_clusters(two_half_moons[, 1:2])
#' fit
#' plot(fit)
#' table(clusters(fit), two_half_moons[, 3])
#'
#' summary(find_clusters(quakes, column_weights = c(stations = 0)))
#' table(clusters(find_clusters(iris[1:4], n_clusters = 3)), iris$Species)
#' @export
find_clusters <- function(x, ..., n_clusters = NULL, min_size = NULL, distance = "euclidean",
                          standardize = NULL, neighbours = NULL, seed = NULL, k = NULL,
                          weights = NULL, column_weights = NULL, transform = NULL,
                          reduction = NULL) {
  started <- Sys.time()
  call <- current_env()
  check_no_dots(..., .hint = suggest_argument(...names()[1] %||% ""))
  if (missing(distance) && !missing(x) && is_on_globe(x)) {
    distance <- "haversine"
  }
  choices <- check_table_choices(distance, standardize, transform, column_weights, call)
  seed <- check_seed(seed)
  cells <- if (!missing(x)) cell_coordinates(x, reduction, "x", call)
  is_unused <- !is.null(reduction) && is.null(cells$reduction)
  note_unused(is_unused, "reduction", "`x` is a Seurat object or a SingleCellExperiment")
  if (!is.null(cells)) {
    x <- cells$x
  }
  input <- read_input(x, choices, weights, call)
  input$encoding$reduction <- cells$reduction
  given <- list(
    n_clusters = either_count(n_clusters, k), min_size = min_size, neighbours = neighbours,
    seed = seed
  )
  cluster_input(input, given, count_name(k), started, call)
}

#' Checks the settings against the data, and clusters it
#' @param input List from `read_input()`.
#' @param given List of the user's `n_clusters`, `min_size`, `neighbours` and `seed`.
#' @param count_arg String: the name under which the count was given.
#' @param started Time at which the call began.
#' @inheritParams shared_arguments
#' @noRd
cluster_input <- function(input, given, count_arg, started, call) {
  n <- input$rows$n
  total <- min(sum(input$weights %||% n), .Machine$integer.max)
  hint <- paste0("`x` has ", count_of(n, "row"), if (n < input$n) " with a value", ".")
  counted <- function(name, most, arg = name) {
    if (!is.null(given[[name]])) check_count(given[[name]], 1, most, hint, arg, call)
  }
  settings <- c(
    list(
      n_clusters = counted("n_clusters", n, count_arg), min_size = counted("min_size", total),
      seed = check_seed(given[["seed"]], "seed", call), weights = input$weights
    ),
    check_neighbours(given[["neighbours"]], input, call)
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
