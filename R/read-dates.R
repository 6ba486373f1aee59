# Reads dates and times that are written as text. `strptime()` would depend on the locale, and
# ignores whatever follows its format.

date_orders <- c("dmy", "mdy", "ymd")
compact_date <- "^((?:19|20)[0-9]{2})(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])$"

#' Whether cells have the outline of a date or a time, which is quicker to see than to read them
#' @param cells Character.
#' @noRd
could_be_time <- function(cells) {
  grepl("[0-9A-Za-z][-/.,: ]+[0-9]|^[0-9]{2}[A-Za-z]{3}[0-9]", cells, perl = TRUE)
}

#' Splits the time of day from the end of each cell
#' @param cells Character.
#' @return List of the text of the `date`, and the `seconds` after its midnight in UTC, or `NA`.
#' @noRd
split_times <- function(cells) {
  pattern <- paste0(
    "(?i)^(?:(.*?),?[T ])?([0-9]{1,3}):([0-5][0-9])(?::([0-6][0-9](?:[.][0-9]+)?))?",
    " ?([AP]M)? ?(?:Z|[A-Z]{2,3}T|UTC)?(?:([-+])([0-9]{2}):?([0-9]{2})?)?$"
  )
  timed <- grepl(pattern, cells, perl = TRUE)
  part <- function(group) sub(pattern, paste0("\\", group), cells[timed], perl = TRUE)
  number <- function(group) as.double(paste0("0", part(group), recycle0 = TRUE))
  half <- toupper(part(5))
  hours <- ifelse(half == "", number(2), number(2) %% 12 + 12 * (half == "PM"))
  ahead <- ifelse(part(6) == "-", -1, 1) * (60 * number(7) + number(8))
  seconds <- 60 * (60 * hours + number(3) - ahead) + number(4)
  list(
    date = replace(cells, timed, part(1)),
    seconds = replace(rep(NA_real_, length(cells)), timed, seconds)
  )
}

#' Reads dates as days since 1970, with `NA` for the cells that are none
#' @param cells Character.
#' @param order String: one of `date_orders`.
#' @noRd
read_dates <- function(cells, order) {
  cells <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ", "", tolower(cells), perl = TRUE)
  cells <- sub("(?<=[0-9])(st|nd|rd|th)\\b", "", cells, perl = TRUE)
  # A month stands for its first day.
  cells <- sub("^((?:19|20)[0-9]{2})[-/]([0-9]{2})$", "\\1-\\2-01", cells, perl = TRUE)
  cells <- sub("^([a-z]{3,9})[-. ]+([0-9]{4})$", "\\2-\\1-01", cells, perl = TRUE)
  cells <- sub("^([0-9]{2})([a-z]{3})([0-9]{4})$", "\\1-\\2-\\3", cells, perl = TRUE)
  cells <- sub(compact_date, "\\1-\\2-\\3", cells, perl = TRUE)
  fields <- c(y = "[0-9]{4}|[0-9]{2}", m = "[0-9]{1,2}|[a-z]{3,9}", d = "[0-9]{1,2}")
  fields <- fields[strsplit(order, "")[[1]]]
  # 1.2.10 is a version.
  version <- "(?!(?:[0-9][.][0-9]+|[0-9]+[.][0-9])[.][0-9]{2}$)"
  pattern <- paste0("^", version, "(", paste(fields, collapse = ")[-/., ]+("), ")$")
  fits <- grepl(pattern, cells, perl = TRUE)
  part <- function(field) {
    sub(pattern, paste0("\\", match(field, names(fields))), cells[fits], perl = TRUE)
  }
  years <- as.integer(part("y"))
  years <- years + (years < 100) * ifelse(years < 69, 2000L, 1900L)
  months <- stats::setNames(c(rep(1:12, 4), 9L), c(
    1:12, sprintf("%02d", 1:12), tolower(c(month.abb, month.name, "sept"))
  ))
  days <- as.Date(sprintf("%d-%d-%s", years, months[part("m")], part("d")), "%Y-%m-%d")
  replace(rep(NA_real_, length(cells)), fits, as.double(days))
}

#' Reads cells as the numbers that R keeps for their kind, with `NA` for those that do not fit
#' @param cells Character.
#' @param kind String: `"date"`, `"time"` for a date with a time, or `"span"` for a time alone.
#' @inheritParams read_dates
#' @noRd
read_times <- function(cells, kind, order) {
  parts <- split_times(cells)
  if (kind == "span") {
    return(replace(parts$seconds, nzchar(parts$date), NA))
  }
  dates <- unique(parts$date)
  days <- read_dates(dates, order)[match(parts$date, dates)]
  if (kind == "date") days else 86400 * days + replace(parts$seconds, is.na(parts$seconds), 0)
}
