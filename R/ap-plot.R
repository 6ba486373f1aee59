#' Plot a clustering with exemplars
#'
#' With data, draws the clusters and boxes their exemplars. Without data, it depends on the result:
#' * For a run with `details = TRUE`, draws the net similarity and its two parts at each iteration.
#' * For a fit of [affinity_propagation()] on data, draws the rows that the fit holds.
#' * Otherwise, draws the sizes of the clusters.
#'
#' @details
#' Cluster `i` of `k` has the colour `rainbow(k)[i]`, as in apcluster, so a script can add its own
#' legend. [autoplot()][autoplot-methods] uses colours that suit colour-blind readers.
#'
#' More than two columns give a scatter plot matrix. One column is shown against the number of the
#' cluster. The columns of a data frame that are not numeric are dropped, with a message. The rows
#' that a fit holds are shown on their first two principal components, if they have more columns.
#'
#' @section Choosing the parameters:
#' Set `connect = FALSE` when clusters overlap. For many columns, give a few of them or their first
#' principal components: `y` need not be the data that was clustered, if it has the same rows.
#'
#' @param x An [APResult-class] or [ExClust-class] object.
#' @param y Numeric matrix, data frame or vector, with a row for each row that was clustered.
#' @param connect Logical: draw a line from each row to its exemplar?
#' @param xlab,ylab Strings or expressions: the axis titles. `NULL` picks them to suit the plot.
#' @param labels Character with a name for each column, or `NA` for the column names.
#' @param limitNo Number: the most columns to draw, or `NA` for no limit.
#' @param ... Graphical parameters, such as `main`, `cex`, `pch` or `lwd`. `col` has a colour for
#'   each cluster or curve, and is recycled; or it has one for each row.
#' @param type Character: the curves of the run to draw, named as the slots of [APResult-class].
#' @param n_clusters,k Whole number or `NULL`. A result has one clustering, so it must be its count.
#' @return `NULL`, invisibly.
#' @seealso [plot.AggExResult()], [heatmap()]
#' @examples
#' X <- scale(faithful)
#' fit <- apcluster(negDistMat(r = 2), X, q = 0.05, details = TRUE)
#' plot(fit)
#' plot(fit, X)
#' plot(apcluster(negDistMat(r = 2), iris[1:4], q = 0), iris[1:4], connect = FALSE)
#' @aliases plot-methods
#' @export
plot.ExClust <- function(x, y, connect = TRUE, xlab = NULL, ylab = NULL, labels = NA, limitNo = 15,
                         ..., type = c("netsim", "dpsim", "expref"), n_clusters = NULL, k = NULL) {
  x <- as_own_result(x, NULL)
  check_only_count(n_clusters, k, length(x), refit_ap_hint)
  titles <- list(xlab = check_title(xlab), ylab = check_title(ylab))
  given <- c(Filter(Negate(is.null), titles), graphical_parameters(...))
  if (!missing(y)) {
    if (!missing(type)) {
      stop_clustrust("Give `y` to plot the clusters or `type` to plot the run, not both.")
    }
    data <- data_to_plot(y, x@l, labels, limitNo)
    draw_clusters(x, data, check_loose_flag(connect), given)
    return(invisible())
  }
  has_run <- inherits(x, "APResult") && (length(x@idxAll) > 0 || length(x@netsimAll) > 1)
  held <- if (!has_run) held_rows(x)
  if (!all(missing(connect) || !is.null(held), missing(labels), missing(limitNo))) {
    stop_clustrust("`connect`, `labels` and `limitNo` need the data, as `y`.")
  } else if (has_run) {
    draw_run(x, type, given)
  } else if (!missing(type)) {
    stop_clustrust(
      "`type` needs the course of a run.",
      hint = "`apcluster(details = TRUE)` records it."
    )
  } else if (!is.null(held)) {
    plane <- plane_of(held, current_env())
    data <- structure(plane$project(held), dimnames = list(rownames(held), plane$titles))
    draw_clusters(x, data, check_loose_flag(connect), given)
  } else {
    draw_cluster_sizes(x, given)
  }
  invisible()
}

# As in apcluster, a curve keeps its colour whichever others are drawn.
run_colours <- c(netsim = "red", dpsim = "blue", expref = "green")

#' Draws how the objective changed over the iterations of a run
#' @param fit An `APResult` object with traces.
#' @param type Any object: the user's choice of curves.
#' @param given List of the user's graphical parameters.
#' @inheritParams shared_arguments
#' @noRd
draw_run <- function(fit, type, given, call = caller_env()) {
  check_slots(fit, c("netsimAll", "dpsimAll", "exprefAll"), call)
  titles <- c(
    netsim = "Net similarity", dpsim = "Sum of similarities", expref = "Sum of preferences"
  )
  if (!is.character(type) || length(type) == 0 || !any(type %in% names(titles))) {
    stop_wanted(type, paste("some of", toString(dQuote(names(titles), FALSE))), "type", call)
  }
  unknown <- setdiff(type, names(titles))
  if (length(unknown) > 0) {
    warn_clustrust("`type` names no curve ", describe(unknown[1]), ", so that is left out.")
    type <- setdiff(type, unknown)
  }
  curves <- cbind(netsim = fit@netsimAll, dpsim = fit@dpsimAll, expref = fit@exprefAll)
  curves <- curves[, type, drop = FALSE]
  known <- curves[is.finite(curves)]
  defaults <- list(xlab = "Iteration", ylab = if (length(type) > 1) "Similarity" else titles[type])
  if (length(known) == 0) {
    return(draw_no_exemplar(defaults, given))
  }
  # Tick labels that run along the axis stay clear of its title, however long they are.
  open_plot(c(1, nrow(curves)), known, c(defaults, las = 0), given)
  colours <- given_colours(given[["col"]] %||% run_colours[type], length(type), call = call)
  graphics::matlines(
    curves,
    col = colours, lty = given[["lty"]] %||% 1, lwd = given[["lwd"]] %||% 2
  )
  draw_legend(list(names = unname(titles[type]), colours = colours))
}

#' Draws a bar for each cluster
#' @param fit An `ExClust` object.
#' @inheritParams draw_run
#' @noRd
draw_cluster_sizes <- function(fit, given, call = caller_env()) {
  sizes <- lengths(as_own_result(fit, "clusters", call)@clusters)
  defaults <- list(xlab = "Cluster", ylab = "Rows")
  if (length(sizes) == 0) {
    return(draw_no_exemplar(defaults, given))
  }
  at <- seq_along(sizes)
  defaults <- c(defaults, xaxt = "n", yaxs = "i", bty = "l")
  open_plot(c(0.5, length(sizes) + 0.5), c(0, 1.04 * sizes), defaults, given)
  colours <- given[["col"]] %||% grDevices::rainbow(length(sizes))
  colours <- given_colours(colours, length(sizes), call = call)
  graphics::rect(at - 0.4, 0, at + 0.4, sizes, col = colours, border = NA)
  if (is.null(given[["xaxt"]]) && !isFALSE(given[["axes"]])) {
    graphics::axis(1, if (length(at) <= 20) at else pmax(1, pretty(at)))
  }
}

#' Draws an empty plot that says why it is empty
#' @param defaults,given Lists of arguments to `plot.default()`.
#' @noRd
draw_no_exemplar <- function(defaults, given) {
  open_plot(0:1, 0:1, c(defaults, xaxt = "n", yaxt = "n"), given)
  centre <- c(graphics::grconvertX(0.5, "npc"), graphics::grconvertY(0.5, "npc"))
  graphics::text(centre[1], centre[2], "No exemplar was found")
}
