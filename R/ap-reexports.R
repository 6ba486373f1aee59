#' Generics from base R
#'
#' These are R's own [base::plot()], [base::labels()], [stats::as.hclust()] and
#' [stats::as.dendrogram()]. apcluster exports them too, so a call such as `apcluster::plot()` needs
#' only the other package name.
#'
#' @return The value of the method that is called.
#' @name base-generics
#' @aliases plot labels as.hclust as.dendrogram
#' @rawNamespace export(plot, labels, as.hclust, as.dendrogram)
#' @keywords internal
NULL
