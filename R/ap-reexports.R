#' Generics from base R
#'
#' These are R's own [base::plot()], [base::labels()], [stats::as.hclust()] and
#' [stats::as.dendrogram()]. apcluster exports them too, so a call such as `apcluster::plot()` needs
#' only the other package name.
#'
#' If a package that is already attached has an S4 generic of one of these names, as stats4 has for
#' `plot()`, that generic stays in use after `library(clustrust)`. It passes our results on to the
#' base one.
#'
#' @return The value of the method that is called.
#' @name base-generics
#' @aliases plot labels as.hclust as.dendrogram
#' @rawNamespace export(plot, labels, as.hclust, as.dendrogram)
#' @keywords internal
NULL
