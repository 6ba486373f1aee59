# Matches the clusters of a new fit to those of an old one, and says what has changed.

#' Gives the clusters of a new fit the numbers of their forerunners, and lists the `changes`
#' @param old,new Checked `found_clusters` objects.
#' @inheritParams shared_arguments
#' @noRd
with_numbers_of <- function(old, new, call) {
  links <- cluster_links(old, new, call)
  overlap <- links$of_old * links$of_new
  # A few stray rows make no cluster the heir of another.
  is_close <- overlap >= 0.05 & pmax(links$of_old, links$of_new) >= 1 / 3
  own <- found_numbers(new)
  numbers <- rep(NA_integer_, length(own))
  for (link in intersect(order(-overlap), which(is_close))) {
    place <- match(links$to[link], own)
    if (is.na(numbers[place]) && !links$from[link] %in% numbers) {
      numbers[place] <- links$from[link]
    }
  }
  numbers[is.na(numbers)] <- unused_numbers(old, sum(is.na(numbers)))
  links$to <- numbers[match(links$to, own)]
  new$splits <- if (!is.null(new[["splits"]])) {
    lapply(new$splits, function(x) replace(x, "pieces", list(numbers[match(x$pieces, own)])))
  }
  new <- renumbered(new, numbers)
  new$last_number <- max(numbers, unused_numbers(old, 1) - 1L)
  new$changes <- cluster_changes(links, found_numbers(old), new$numbers)
  new
}

#' Tabulates each `change`, `from` an old cluster `to` a new one
#' @param links Data frame from `cluster_links()`, with the final numbers.
#' @param old,new Integer: the numbers of the clusters.
#' @noRd
cluster_changes <- function(links, old, new) {
  is_heir <- links$from == links$to
  # A cluster that has come about has most of its rows from a parent, and is no speck beside it.
  is_child <- !links$to %in% old & links$of_new >= 0.5 & links$of_old >= 0.01
  is_absorbed <- !links$from %in% new & links$of_old >= 0.5 & links$of_new >= 0.01
  several <- function(keys, is_part) {
    is_listed <- is_part | (is_heir & keys %in% keys[is_part])
    links[is_listed & keys %in% keys[is_listed][duplicated(keys[is_listed])], c("from", "to")]
  }
  splits <- several(links$from, is_child)
  merges <- several(links$to, is_absorbed)
  lines <- function(change, from, to) {
    count <- if (identical(from, NA_integer_)) length(to) else length(from)
    data.frame(change = rep(change, count), from = rep_len(from, count), to = rep_len(to, count))
  }
  changes <- rbind(
    lines("appeared", NA_integer_, setdiff(new, c(old, splits$to, merges$to))),
    lines("split", splits$from, splits$to), lines("merged", merges$from, merges$to),
    lines("vanished", setdiff(old, c(new, splits$from, merges$from)), NA_integer_)
  )
  rank <- match(changes$change, names(change_verbs))
  `rownames<-`(changes[order(rank, changes$from, changes$to), ], NULL)
}

change_verbs <- c(appeared = "Appeared", split = "Split", merged = "Merged", vanished = "Vanished")

#' Says in a line for each kind of change what `update()` or `subcluster()` did
#' @param fit A `found_clusters` object.
#' @noRd
describe_changes <- function(fit) {
  changes <- usable_field(fit, "changes", function(x) {
    is_plain_frame(x) && is.character(x[["change"]]) && is.numeric(c(x[["from"]], x[["to"]])) &&
      all(c("from", "to") %in% names(x))
  })
  if (is.null(changes) || nrow(changes) == 0) {
    return(if (!is.null(changes)) "No cluster appeared, split, merged or vanished.")
  }
  joined <- function(numbers) paste(format_some(sort(numbers), 8))
  kinds <- intersect(names(change_verbs), changes$change)
  vapply(kinds, function(kind) {
    own <- changes[changes$change %in% kind, ]
    items <- switch(kind,
      appeared = own$to,
      vanished = own$from,
      split = paste(sort(unique(own$from)), "into", tapply(own$to, own$from, joined)),
      merged = paste(tapply(own$from, own$to, joined), "into", sort(unique(own$to)))
    )
    listed <- paste(utils::head(items, 12), collapse = if (is.numeric(items)) ", " else "; ")
    rest <- if (length(items) > 12) paste(", and", length(items) - 12, "more in `$changes`")
    paste0(change_verbs[[kind]], ": ", listed, rest, ".")
  }, "", USE.NAMES = FALSE)
}
