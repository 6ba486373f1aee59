# The steps that `CARP()` and `CBASS()` share. A side is the rows or the columns of the data: CARP
# fuses one side, and CBASS both.

#' Checks the settings of a path
#' @param X Matrix: the data.
#' @param back_track,exact,norm,t,status,npcs,dendrogram.scale Any objects, as for [CARP()].
#' @param name String: the caller, `"CARP"` or `"CBASS"`.
#' @inheritParams shared_arguments
#' @return List of the `fields` that a fit stores; all settings of the `solver`; `npcs`; and the
#'   dendrogram's `scale`.
#' @noRd
check_path_settings <- function(name, X, back_track, exact, norm, t, status, npcs,
                                dendrogram.scale, call = caller_env()) {
  method <- list(
    back_track = check_flag(back_track, call = call), exact = check_flag(exact, call = call),
    norm = check_norm(norm, call), t = check_number(t, above = 1, call = call)
  )
  if (method$back_track && method$t != formals(get(name))$t) {
    warn_no_effect("t", "with `back_track = TRUE`")
  }
  variant <- paste0(if (method$exact) "ADMM" else name, if (method$back_track) "-VIZ")
  list(
    fields = c(method, alg.type = variant),
    solver = c(clustRviz_options(), method, status = check_flag(status, call = call)),
    npcs = check_count(npcs, min(2, ncol(X)), min(dim(X)), call = call),
    scale = if (!is.null(dendrogram.scale)) {
      check_choice(dendrogram.scale, c("original", "log"), call = call)
    }
  )
}

#' Checks the labels of the rows or the columns, or makes default ones
#' @param labels Any object.
#' @param n Number of labels that are needed.
#' @inheritParams shared_arguments
#' @param prefix String: the start of default labels.
#' @param noun String: what is labelled.
#' @return Character, without repeats.
#' @noRd
check_labels <- function(labels, n, arg = caller_arg(labels), call = caller_env(),
                         prefix = "Obs", noun = "row") {
  if (is.null(labels)) {
    return(paste0(prefix, seq_len(n)))
  }
  if (!is.atomic(labels) || length(labels) != n) {
    stop_wanted(labels, paste("a vector with a label for each of", count_of(n, noun)), arg, call)
  }
  text <- if (inherits(labels, "integer64")) integer64_text(labels) else as.character(labels)
  make.unique(text, sep = "_")
}

#' Builds the fields that a fit stores for one side: its tree, principal axes and path
#' @param solved List: that side of the result of `solve_path()`.
#' @param X Matrix: the data as the solver saw it, with that side as its rows.
#' @param settings List from `check_path_settings()`.
#' @inheritParams new_hclust
#' @noRd
new_side <- function(solved, X, settings, made_by) {
  path <- new_fusion_path(solved, nrow(X), settings$scale)
  list(
    dendrogram = path_hclust(path, rownames(X), made_by),
    rotation_matrix = principal_axes(X, settings$npcs), path = path
  )
}

#' The leading right singular vectors, which are the principal axes if `X` is centred
#' @param X Matrix.
#' @param count Number of axes.
#' @noRd
principal_axes <- function(X, count) {
  axes <- svd(X, nu = 0, nv = count)$v
  dimnames(axes) <- list(colnames(X), paste0("PC", seq_len(count)))
  axes
}
