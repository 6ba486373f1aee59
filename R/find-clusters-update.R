#' Cluster new data, and keep the clusters' numbers
#'
#' Fits next month's data with the same settings and the same decisions about columns. A cluster
#' that comes back keeps its number, and a new one gets a number that was never used. `print()`
#' says which clusters appeared, split, merged or vanished.
#'
#' @details
#' The rows need not be the same ones. Each fit labels the other's rows, as [predict()] does, and
#' two clusters are the same if each takes in the other's rows. After a split or a merge, the part
#' with the most rows carries the number on. Numbers can thus have gaps, and no longer follow size.
#' A cluster may drift by up to half the way to the next, and all rows may shift together, as in a
#' column of dates. Two `dist` objects are matched by the names of their rows.
#'
#' A count that was given stays given: `n_clusters = NULL` frees it. A split that [subcluster()]
#' made is made again, unless you give a count. New categories are added to their columns. Row
#' weights and a graph of neighbours belong to the old rows, so they are not carried over. A fit
#' of an earlier release can show changes that come only from a better method.
#'
#' @param object A result of [find_clusters()].
#' @param x The new data, given as the old data was. It is all of the new fit's data, so use
#'   `rbind()` to add rows. `NULL` takes the old data again, with its weights.
#' @param ... Settings to change, by name: `n_clusters`, `min_size`, `neighbours` or `seed`. Also
#'   the `weights` of the new rows.
#' @param k Whole number or `NULL`: carry on the old fit's clusters at this count, and not its own.
#'   They are numbered by size, as in `clusters(object, k)`. The new fit is taken at the same count.
#' @return A [found_clusters] object. Its `changes` has a line for each `change`, `from` an old
#'   cluster `to` a new one.
#' @examples
#' shallow <- quakes[quakes$depth < 300, c("long", "lat")]
#' fit <- find_clusters(shallow)
#' later <- update(fit, quakes[c("long", "lat")])
#' later
#' later$changes
#' @export
update.found_clusters <- function(object, x = NULL, ..., k = NULL) {
  started <- Sys.time()
  call <- current_env()
  old <- at_level(object, NULL, k, profile = FALSE)
  given <- check_changed_settings(list(...), call)
  if (!is_dist_fit(old) && !holds_training_rows(old)) {
    stop_without_rows(old, call)
  }
  if (is.null(x)) {
    x <- whole_data(old) %||% stop_wanted(x, "the new data", "x", call)
    given <- c(given, list(weights = old[["weights"]]))
  }
  x <- cells_as_fitted(x, old, "x", call)
  settings <- c(given, fit_settings(old, call))
  old$encoding <- with_new_categories(old, x, call)
  input <- reread_input(x, old, settings[["weights"]], call)
  if (!"neighbours" %in% names(given) && !is.null(settings[["neighbours"]])) {
    settings$neighbours <- max(2, min(settings$neighbours, input$rows$n - 1))
  }
  new <- cluster_input(input, settings, "n_clusters", started, call)
  if (!"n_clusters" %in% names(given) && !is.null(settings[["level"]])) {
    new <- at_level(new, min(settings$level, input$rows$n), NULL, call)
  }
  if (is.null(given[["n_clusters"]])) {
    new <- with_splits_of(old, new, call)
  }
  with_numbers_of(old, new, call)
}

#' Refuses what `update()` cannot change
#' @param given List: the user's other arguments.
#' @inheritParams shared_arguments
#' @noRd
check_changed_settings <- function(given, call) {
  known <- c("n_clusters", "min_size", "neighbours", "seed", "weights")
  names <- rlang::names2(given)
  unknown <- c(setdiff(names, known), names[duplicated(names)])
  if (length(unknown) > 0) {
    stop_clustrust(
      "`update()` takes ", toString(paste0("`", known, "`")), ", each once and by name",
      if (nzchar(unknown[1])) paste0(", but it got `", unknown[1], "`"), ".",
      hint = "To measure the rows in another way, start again with `find_clusters()`.", call = call
    )
  }
  given
}

#' A fit's encoding, in which the categories that new data brings count as the others do
#' @param fit A checked `found_clusters` object.
#' @param x Any object: the new data.
#' @inheritParams shared_arguments
#' @noRd
with_new_categories <- function(fit, x, call) {
  encoding <- if (is_dist_fit(fit)) fit$encoding else fit_encoding(fit, call)
  if (encoding$kind != "frame" || !is.data.frame(x)) {
    return(encoding)
  }
  x <- with_coordinates(x, encoding$distance == "haversine", "x", call)
  x <- as_matching_frame(used_columns(x, encoding, "x", call), encoding$columns, "x", call)
  firsts <- match(seq_along(x), encoded_features(encoding)$place)
  for (j in which(column_kinds(encoding$columns) == "category")) {
    column <- encoding$columns[[j]]
    unknown <- unknown_cells(x[[j]], column)
    if (length(unknown) > 0) {
      rare <- intersect(unknown, inspect_categories(category_text(x[[j]]), NULL)$rare)
      column$levels <- c(column$levels, setdiff(unknown, rare))
      column[c("rare", "pooled")] <- list(c(column$rare, rare), column$pooled || length(rare) > 0)
      encoding$columns[[j]] <- column
    }
  }
  for (name in intersect(c("offset", "centre", "scale"), names(encoding))) {
    encoding[[name]] <- rep(encoding[[name]][firsts], encoded_widths(encoding$columns))
  }
  encoding
}

#' Splits each new cluster that holds several pieces of one that `subcluster()` split
#' @param old,new Checked `found_clusters` objects.
#' @inheritParams shared_arguments
#' @noRd
with_splits_of <- function(old, new, call) {
  splits <- fit_splits(old, call)
  if (length(splits) == 0) {
    return(new)
  }
  family <- found_numbers(old)
  for (split in rev(splits)) {
    family[family %in% split$pieces] <- split$pieces[1]
  }
  links <- cluster_links(old, new, call)
  links <- links[links$of_old >= 0.5, ]
  kin <- table(links$to, family[match(links$from, found_numbers(old))])
  training <- training_rows(new, call, grain = TRUE)
  for (number in rownames(kin)[rowSums(kin > 1) > 0]) {
    into <- 1L + sum(pmax(kin[number, ] - 1L, 0L))
    # Too few rows may be left for the pieces, and then they have merged.
    new <- tryCatch(
      split_cluster(new, as.integer(number), into, training, call),
      clustrust_error = function(error) {
        if (class(error)[1] == "clustrust_error") new else stop(error)
      }
    )
  }
  with_profile(new, call)
}
