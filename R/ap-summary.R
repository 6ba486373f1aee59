#' @rdname show-methods
#' @export
summary.ExClust <- function(object, max_rows = 10, ...) {
  check_no_dots(...)
  reads <- c("clusters", "exemplars", "sweeps", "it", "p", "netsim", "converged")
  object <- as_own_result(object, reads)
  sizes <- lengths(object@clusters)
  shown <- utils::head(order(-sizes), check_count(max_rows, 1))
  names <- result_row_names(object) %||% seq_len(object@l)
  is_run <- inherits(object, "APResult")
  header <- c(
    paste0(
      if (is_run) "Affinity propagation" else "Clustering with exemplars", " of ",
      count_of(object@l, "row"), ": ", count_of(length(sizes), "cluster")
    ),
    if (is_run) describe_run(object)
  )
  table <- data.frame(
    cluster = shown, exemplar = names[object@exemplars[shown]], size = sizes[shown]
  )
  new_exemplar_summary(header, table, length(sizes))
}

#' @rdname show-methods
#' @export
summary.AggExResult <- function(object, max_rows = 10, ...) {
  check_no_dots(...)
  object <- as_own_result(object, "height")
  shown <- utils::head(seq_len(object@maxNoClusters), check_count(max_rows, 1))
  objective <- c(rev(object@height), NA)
  call <- current_env()
  sizes <- function(k) format_sizes(lengths(level_clusters(object, k, call)))
  table <- data.frame(
    clusters = shown,
    objective = objective[shown],
    drop = c(NA, diff(objective))[shown],
    sizes = vapply(shown, sizes, character(1))
  )
  header <- paste0(
    "Agglomerative clustering of ", count_of(object@l, "row"), ": ",
    count_of(object@maxNoClusters, "level")
  )
  new_exemplar_summary(header, table, object@maxNoClusters)
}

#' Builds the summary of a flat result or a tree
#' @param header Character: lines of text.
#' @param table Data frame.
#' @param total Number of rows that the whole table would have.
#' @noRd
new_exemplar_summary <- function(header, table, total) {
  structure(
    list(header = header, table = table, omitted = total - nrow(table)),
    class = "summary.ExClust"
  )
}

#' Describes how a run went, for its summary
#' @param fit An `APResult` object.
#' @return Character: lines that say how the run went.
#' @noRd
describe_run <- function(fit) {
  ending <- if (!is.na(fit@converged)) if (fit@converged) ", converged" else ", not converged"
  fields <- c(
    Iterations = paste0(fit@it, ending),
    Leveraged = if (length(fit@sel) > 0) {
      paste0(count_of(length(fit@sel), "column"), ", ", count_of(fit@sweeps, "sweep"))
    },
    Preference = paste(unique(signif(range(fit@p), 4)), collapse = " to "),
    "Net similarity" = signif(fit@netsim, 6)
  )
  format_fields(fields)
}

#' @export
print.summary.ExClust <- function(x, ...) {
  check_field(x, "header", is.character)
  check_field(x, "table", is_plain_frame)
  check_field(x, "omitted", is_count)
  column <- function(name, values) {
    text <- if (is.double(values)) signif(values, 4) else values
    text <- c(name, ifelse(is.na(values), "", text))
    format(text, justify = if (is.character(values)) "left" else "right")
  }
  lines <- do.call(paste, c(unname(Map(column, names(x$table), x$table)), sep = "  "))
  writeLines(c(
    x$header,
    if (nrow(x$table) > 0) c("", trimws(lines, "right")),
    if (x$omitted > 0) paste("... and", format_count(x$omitted), "more")
  ))
  invisible(x)
}
