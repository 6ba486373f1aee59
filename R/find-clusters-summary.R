#' What is in each cluster
#'
#' Describes the clusters of [find_clusters()]: by their own columns, or by other data of the same
#' rows, such as an outcome, the genes of cells, or the texts behind embeddings.
#'
#' @details
#' | `data` | Each cluster gets |
#' |---|---|
#' | A data frame, or a vector of numbers, dates or a factor | The columns that set it apart |
#' | A matrix, dense or sparse | Its marker columns, by Cohen's d |
#' | A `Seurat` object or a `SingleCellExperiment` | Its marker genes, in the normalised values |
#' | A character vector | Its telling words, by class-based TF-IDF |
#'
#' Rows are matched by name if `data` names every row of the fit, and otherwise by position.
#'
#' **Markers.** The matrix can also lie on its side, as genes by cells do. A sparse one is never
#' made dense. If it is sparse or over a third zeros, only the columns that are high in a cluster
#' are listed. Values are taken as they are, so normalise counts first. Only the counts of an object
#' of cells that has nothing else are normalised for you.
#'
#' **Words** are runs of letters and digits, in lower case, in any script that spaces its words. A
#' word counts once in a text. It is listed only if it is twice as common inside the cluster as
#' outside, so no list of stop words is needed.
#'
#' There are no p-values: the clusters were drawn to differ, so a test would always find them to.
#'
#' @inheritParams exemplars
#' @param object A result of [find_clusters()].
#' @param max_rows Whole number: how many counts to list beside the chosen one, from the best down.
#' @param data Data frame, matrix, sparse matrix, vector or cells, or `NULL` for the fit's own data.
#' @param max_columns Whole number: the most columns or words for each cluster. `NULL` is 10 for a
#'   matrix or texts as `data`, and otherwise 5.
#' @return A list of data frames.
#'   * `clusters`: each `cluster`, with its `size`, `separation` and `outliers`.
#'   * `centres`: each `cluster`, with its median or commonest value in every column but IDs, in
#'     the data's own units. They are those of `data`, unless that holds counts or texts. A sparse
#'     matrix of over 1,000 columns has only those that describe a cluster.
#'   * `columns`: for each `cluster`, what sets it apart, the strongest first. It has the `column`
#'     or word; the `level`, for a category; the mean or share `inside` and `outside` the cluster;
#'     their `difference` in standard deviations; and the same as `text`. On a log scale, the mean
#'     is taken there and turned back. Markers also have the shares of cells that are not 0,
#'     `share_inside` and `share_outside`.
#'   * `clusterings`: the count of `clusters`, the `separation` of its weakest split, and `sizes`.
#'   * `decisions`, unless a matrix was taken as it is: each `column` with its `type`, `transform`,
#'     `scale`, `weight` and a `note`. A value is transformed, divided by the scale and multiplied
#'     by the weight. The transform `blur` spreads each level over its step, and `round` makes
#'     levels; both serve only the search for valleys.
#' @seealso [exemplars()] picks typical rows, and `plot(fit, type = "profile")` draws `columns`.
#' @examples
#' fit <- find_clusters(iris[1:4], n_clusters = 3)
#' summary(fit)
#' summary(fit, k = 2)$centres
#' summary(fit, data = iris["Species"])$columns
#' @export
summary.found_clusters <- function(object, max_rows = 5, ..., data = NULL, n_clusters = NULL,
                                   k = NULL, max_columns = NULL) {
  call <- current_env()
  check_no_dots(...)
  is_data <- is.data.frame(max_rows) || NROW(max_rows) > 1
  max_rows <- check_count(max_rows, 1, hint = if (is_data) "Give other data by name, as `data`.")
  most <- if (!is.null(max_columns)) check_count(max_columns, 1)
  fit <- at_level(object, n_clusters, k, profile = is.null(most) && is.null(data))
  table <- cluster_stats(fit)
  counts <- rbind(
    data.frame(clusters = nrow(table), separation = min(table$separation)),
    utils::head(ranked_counts(fit), max_rows)
  )
  tree <- group_tree(fit, max(fit$groups, nrow(table)))
  sizes <- function(count) format_sizes(rowsum(tree$size, cut_tree(tree, count))[, 1])
  described <- if (!is.null(data)) describe_by(fit, data, most, call)
  described <- described %||% own_description(fit, most, call)
  structure(
    list(
      header = c(describe_clusters(fit, table), wrap_lines(describe_changes(fit))),
      clusters = table,
      centres = described$centres %||% own_centres(fit, call), columns = described$columns,
      clusterings = data.frame(
        clusters = counts$clusters, separation = counts$separation,
        sizes = vapply(counts$clusters, sizes, "")
      ),
      decisions = decision_table(fit),
      notes = c(
        separation_meaning, describe_outliers(fit), describe_method(fit), describe_settings(fit),
        described$note
      ),
      kind = described$kind
    ),
    class = "summary.found_clusters"
  )
}

#' The `columns` of a summary by the fit's own data, as from `describe_by()`, with any `note`
#' @inheritParams describe_by
#' @noRd
own_description <- function(fit, most, call) {
  has_rows <- !is_dist_fit(fit) && holds_training_rows(fit)
  if (!is.null(most)) {
    note_unused(!has_rows && most > 5, "max_columns", "the fit holds its data, or you give `data`")
    fit <- if (has_rows) with_profile(fit, call, most) else fit
  }
  columns <- usable_field(fit, "profile", is_plain_frame)
  if (!is.null(most) && !is.null(usable_profile(fit))) {
    columns <- columns[sequence(rle(columns$cluster)$lengths) <= most, ]
  }
  note <- "The fit holds no data, so there are no centres. Give the rows as `data`."
  list(kind = "own", columns = columns, note = if (!has_rows) note)
}

#' Tabulates the `size`, `separation` and `outliers` of each cluster
#' @inheritParams check_found
#' @noRd
cluster_stats <- function(fit, call = caller_env()) {
  check_found(fit, call)
  check_field(fit, "outlier", is.logical, size = fit$n, call = call)
  check_found_groups(fit, call)
  count <- fit$n_clusters
  places <- cluster_places(fit)
  check_field(fit, "separation", is.numeric, size = count, call = call)
  data.frame(
    cluster = found_numbers(fit), size = tabulate(places, count), separation = fit$separation,
    outliers = tabulate(places[which(fit$outlier)], count)
  )
}
