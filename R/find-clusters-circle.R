# Times of day lie on a circle, and places on a sphere. Such a column is one number until the last
# step, where it is bent. A straight line through the bent space ranks pairs as the arc does.

earth_radius <- 6371

#' Whether a column holds times of day
#' @param column List from `inspect_column()`.
#' @noRd
is_time_of_day <- function(column) {
  column$is_clock && column$sorted[1] >= 0 && max(column$sorted) <= 86400
}

#' Gives a column its `period`, and its `start` in the middle of its widest gap
#' @inheritParams is_time_of_day
#' @param period Number.
#' @noRd
on_circle <- function(column, period) {
  sorted <- sort(column$sorted %% period)
  gaps <- diff(c(sorted[length(sorted)] - period, sorted))
  start <- sorted[which.max(gaps)] - max(gaps) / 2
  # Most values then keep the number that they were given.
  start <- start + period * floor((stats::median(column$sorted) - start) / period)
  column[c("period", "start")] <- list(period, start)
  column$sorted <- sort(unwrapped(column$sorted, column))
  column
}

#' Moves values by whole turns, so that a group is not cut where the numbers start again
#' @param values Double.
#' @param column List from `on_circle()`.
#' @noRd
unwrapped <- function(values, column) {
  values - column$period * floor((values - column$start) / column$period)
}

#' Bends the columns that have a period
#' @param X Matrix from `rescale_columns()`.
#' @param encoding List.
#' @noRd
bend_columns <- function(X, encoding) {
  periods <- lapply(encoding$columns, `[[`, "period")
  if (identical(encoding$distance, "haversine")) {
    radians <- X[, order(lengths(periods) == 0), drop = FALSE] * pi / 180
    across <- cos(radians[, 2]) * cbind(cos(radians[, 1]), sin(radians[, 1]))
    return(earth_radius * cbind(across, sin(radians[, 2]) + 0 * radians[, 1]))
  }
  for (j in which(lengths(periods) > 0)) {
    at <- sum(encoded_widths(encoding$columns[seq_len(j)]))
    radius <- periods[[j]] / (2 * pi * (encoding$scale[at] %||% 1))
    X <- cbind(X, radius * cos(X[, at] / radius))
    X[, at] <- radius * sin(X[, at] / radius)
  }
  X
}

#' Whether each name is that of a `"longitude"` or a `"latitude"`, or `NA`
#' @param names Character.
#' @noRd
map_axes <- function(names) {
  words <- gsub("([a-z])([A-Z])", "\\1_\\2", names, useBytes = TRUE)
  has <- function(word) {
    grepl(paste0("(^|[^a-z])(", word, ")($|[^a-z])"), words, ignore.case = TRUE, useBytes = TRUE)
  }
  ifelse(has("lon|long|lng|longitude"), "longitude", ifelse(has("lat|latitude"), "latitude", NA))
}

#' Finds the longitude and the latitude among the columns that the user has not left out
#' @param x Data frame.
#' @param weights Double, by column: the user's, or `NA`.
#' @inheritParams shared_arguments
#' @return Character, by column: its axis, or `NA`.
#' @noRd
find_axes <- function(x, weights, call) {
  axes <- replace(map_axes(names(x) %||% character(ncol(x))), weights %in% 0, NA)
  for (axis in c("longitude", "latitude")) {
    found <- which(axes == axis)
    if (length(found) != 1) {
      stop_clustrust(
        "The haversine distance needs one column with the ", axis, ", but `x` has ",
        if (length(found) == 0) "none" else format_some(paste0("`", names(x)[found], "`")), ".",
        hint = "Give one column named `longitude` or `lon`, and one named `latitude` or `lat`.",
        call = call
      )
    }
  }
  if (any(weights[!is.na(axes)] != 1, na.rm = TRUE)) {
    stop_clustrust(
      "`column_weights` cannot stretch a longitude or latitude on the globe.",
      hint = "Leave it out, or use `distance = \"euclidean\"`.", call = call
    )
  }
  axes
}

#' Refuses longitudes and latitudes that are not in degrees
#' @param X Matrix from `encode_frame()`, or a data frame, with those two columns.
#' @param axes Character: which is which.
#' @inheritParams shared_arguments
#' @noRd
check_degrees <- function(X, axes, arg, call) {
  for (j in 1:2) {
    limit <- if (axes[j] == "latitude") 90 else 360
    row <- match(TRUE, abs(X[, j]) > limit)
    if (!is.na(row)) {
      stop_clustrust(
        "Column ", column_label(X, j), " of `", arg, "` has ", X[row, j], " in row ", row,
        ", but a ", axes[j], " is from -", limit, " to ", limit, " degrees.",
        hint = "Check that the two are not swapped, and make any code for a missing place `NA`.",
        call = call
      )
    }
  }
}

#' Whether `x` is of the sf package, and knows where on the globe it is
#' @param x Any object.
#' @noRd
is_on_globe <- function(x) {
  geometry <- if (is.data.frame(x)) Find(function(values) inherits(values, "sfc"), x) else x
  inherits(geometry, "sfc") && !anyNA(unlist(attr(geometry, "crs")))
}

#' Replaces the points of an sf object by two columns of numbers, at its end
#' @param x Any object. One without a geometry stays as it is.
#' @param in_degrees Flag: whether points without a reference system are longitudes and latitudes.
#' @inheritParams shared_arguments
#' @noRd
with_coordinates <- function(x, in_degrees, arg, call) {
  x <- if (inherits(x, "sfc")) list2DF(list(geometry = x)) else x
  at <- if (is.data.frame(x)) match(TRUE, vapply(x, inherits, TRUE, "sfc")) else NA
  if (is.na(at)) {
    return(x)
  }
  check_suggested("sf", "A geometry", call)
  points <- x[[at]]
  if (!all(sf::st_geometry_type(points) == "POINT" | sf::st_is_empty(points))) {
    stop_clustrust(
      "The geometry of `", arg, "` must be points.",
      hint = paste0("Use `sf::st_centroid(", arg, ")`."), call = call
    )
  }
  in_degrees <- in_degrees || is_on_globe(x)
  names <- if (in_degrees) c("longitude", "latitude") else c("easting", "northing")
  points <- if (is_on_globe(x)) sf::st_transform(points, 4326) else points
  xy <- vapply(unclass(points), function(point) as.double(unlist(unclass(point)))[1:2], c(0, 0))
  x <- as.data.frame(x)[-at]
  # Columns from which the points were made would count twice.
  x <- x[is.na(map_axes(names(x))) & !names(x) %in% names]
  x[names] <- list(xy[1, ], xy[2, ])
  x
}
