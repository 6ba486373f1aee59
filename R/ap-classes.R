# `sim` is "ANY" so that it can hold a sparse matrix without Matrix being loaded with this package.

#' A clustering with an exemplar for each cluster
#'
#' The S4 class of one level of an [AggExResult-class] tree, and the parent of [APResult-class]. All
#' three have the attribute `format_version`, which is 1; a result without it is read as version 1.
#'
#' @slot l Number of rows that were clustered.
#' @slot sel Numeric: the rows that a leveraged run could choose from; otherwise empty.
#' @slot exemplars Numeric: the row number of each cluster's exemplar.
#' @slot clusters List with the row numbers of each cluster, in the order of `exemplars`.
#' @slot idx Numeric: for each row, the row number of its exemplar.
#' @slot sim Matrix (base or sparse) of similarities, if the result was asked to keep it.
#' @slot call String: the call that made the result.
#' @slot rowNames Character: the names of the rows, where those in `clusters` do not tell them.
#' @examples
#' level <- cutree(aggExCluster(negDistMat(r = 2), scale(USArrests)), k = 3)
#' lengths(level@clusters)
#' @name ExClust-class
#' @aliases ExClust
#' @importFrom methods setClass new
#' @exportClass ExClust
setClass(
  "ExClust",
  slots = c(
    l = "numeric", sel = "numeric", exemplars = "numeric", clusters = "list", idx = "numeric",
    sim = "ANY", call = "character", rowNames = "character"
  ),
  prototype = list(l = 0, sim = matrix(nrow = 0, ncol = 0))
)

#' The result of affinity propagation
#'
#' An S4 class with the slots of [ExClust-class] and those below. If a run found no exemplar,
#' `exemplars` and `clusters` are empty and every `idx` is missing.
#'
#' Results that apcluster saved with [saveRDS()] work with the methods here, whether or not that
#' package is installed. Functions that ask S4 about their class, such as [str()], still load it.
#'
#' @slot sweeps Number of subsets that a leveraged run tried.
#' @slot it Number of iterations.
#' @slot p Numeric: the preference, or one for each row.
#' @slot dpsim Number: the sum of the similarities of all other rows to their exemplars.
#' @slot expref Number: the sum of the exemplars' preferences.
#' @slot netsim Number: `dpsim + expref`, which the method tries to maximize.
#' @slot netsimLev Numeric: the `netsim` of each sweep of a leveraged run.
#' @slot netsimAll,dpsimAll,exprefAll Numeric: with `details = TRUE`, those sums at each iteration.
#' @slot idxAll Matrix: with `details = TRUE`, a column of `idx` for each iteration.
#' @slot converged Logical: `FALSE` if the run ended at `maxits` or `max_iter`.
#' @slot centers Matrix: the exemplars' rows, in the order of `exemplars`, if data was given.
#'   It is sparse if the data was.
#' @slot settings List: the settings that the run used, by the names of [affinity_propagation()].
#' @slot recipe List, for the use of `predict()` and `update()`.
#' @examples
#' fit <- apcluster(negDistMat(r = 2), scale(USArrests))
#' fit@exemplars
#' fit@centers
#' @seealso [clusters()], [labels.ExClust()], [summary.ExClust()], [plot.ExClust()], [heatmap()],
#'   [sort.ExClust()], [similarity()], [predict.APResult()]
#' @name APResult-class
#' @aliases APResult
#' @exportClass APResult
setClass(
  "APResult",
  contains = "ExClust",
  slots = c(
    sweeps = "numeric", it = "numeric", p = "numeric", netsim = "numeric", dpsim = "numeric",
    expref = "numeric", netsimLev = "numeric", netsimAll = "numeric", dpsimAll = "numeric",
    exprefAll = "numeric", idxAll = "matrix", converged = "logical", centers = "ANY",
    settings = "list", recipe = "list"
  ),
  prototype = list(
    sweeps = 0, it = 0, p = 0, netsim = NaN, dpsim = NaN, expref = NaN, netsimAll = NaN,
    dpsimAll = NaN, exprefAll = NaN, idxAll = matrix(nrow = 0, ncol = 0), converged = NA,
    centers = matrix(numeric(), 0, 0)
  )
)

#' A tree of clusterings with exemplars
#'
#' The S4 class of exemplar-based agglomerative clustering. Its leaves are rows, or the clusters of
#' an earlier result.
#'
#' @slot l Number of rows that were clustered.
#' @slot sel Numeric: the rows that a leveraged run could choose from; otherwise empty.
#' @slot maxNoClusters Number of leaves.
#' @slot clusters List: element `k` lists the row numbers of each of `k` clusters.
#' @slot exemplars List: element `k` has the row numbers of their `k` exemplars.
#' @slot merge,order The tree, as in [hclust()].
#' @slot height Numeric: the objective of each merge. It is a similarity, so it tends to fall.
#' @slot labels Character: the name of each leaf.
#' @slot sim Matrix (base or sparse) of similarities, if the result was asked to keep it.
#' @slot call String: the call that made the result.
#' @examples
#' tree <- aggExCluster(negDistMat(r = 2), scale(USArrests))
#' tail(tree@height)
#' @seealso [cutree()], [plot.AggExResult()], [heatmap()], [as.hclust.AggExResult()]
#' @name AggExResult-class
#' @aliases AggExResult
#' @exportClass AggExResult
setClass(
  "AggExResult",
  slots = c(
    l = "numeric", sel = "numeric", maxNoClusters = "numeric", clusters = "list",
    exemplars = "list", merge = "matrix", height = "numeric", order = "numeric",
    labels = "character", sim = "ANY", call = "character"
  ),
  prototype = list(l = 0, maxNoClusters = 0, merge = matrix(), sim = matrix())
)
