# Takes the objects of Seurat and Bioconductor apart, through their packages' public accessors.

#' Whether `x` is an S4 object of one of these classes, whose package is then loaded
#' @param x Any object.
#' @param classes Character.
#' @inheritParams shared_arguments
#' @noRd
is_cell_object <- function(x, classes, call) {
  if (!isS4(x) || is_matrix_object(x)) {
    return(FALSE)
  }
  # An object that was read from a file can come before its package.
  package <- attr(class(x), "package")
  if (isTRUE(package %in% c("SeuratObject", "SingleCellExperiment"))) {
    check_suggested(package, "An object of that class", call)
  }
  any(vapply(classes, function(class) methods::is(x, class), TRUE))
}

#' The cells' coordinates in an object that holds them; any other data as it is
#' @param x Any object.
#' @param reduction Any object: the name of the coordinates, or `NULL` for the principal components.
#' @inheritParams shared_arguments
#' @return List of the data `x`, and the name of the `reduction` if one was taken.
#' @noRd
cell_coordinates <- function(x, reduction, arg, call) {
  if (is_cell_object(x, "DimReduc", call)) {
    return(list(x = SeuratObject::Embeddings(x)))
  }
  if (!is_cell_object(x, c("Seurat", "SingleCellExperiment"), call)) {
    return(list(x = x))
  }
  is_seurat <- methods::is(x, "Seurat")
  names <- if (is_seurat) SeuratObject::Reductions(x) else SingleCellExperiment::reducedDimNames(x)
  name <- choose_reduction(names, reduction, if (is_seurat) "RunPCA" else "runPCA", arg, call)
  if (!is_seurat) {
    return(list(x = as.matrix(SingleCellExperiment::reducedDim(x, name)), reduction = name))
  }
  # A reduction may cover only some cells, as that of a sketch does.
  found <- SeuratObject::Embeddings(x[[name]])
  found <- found[match(colnames(x), rownames(found)), , drop = FALSE]
  list(x = `rownames<-`(found, colnames(x)), reduction = name)
}

#' The coordinates that a fit took, from another object of cells; any other data as it is
#' @inheritParams cell_coordinates
#' @param fit A `found_clusters` object.
#' @noRd
cells_as_fitted <- function(x, fit, arg, call) {
  cell_coordinates(x, usable_field(fit[["encoding"]], "reduction", rlang::is_string), arg, call)$x
}

#' The name of the reduction that is meant, in whatever case it was typed
#' @param names Character: those that the object has.
#' @param maker String: the function that adds principal components.
#' @inheritParams cell_coordinates
#' @noRd
choose_reduction <- function(names, reduction, maker, arg, call) {
  if (!is.null(reduction) && !(rlang::is_string(reduction) && validEnc(reduction))) {
    stop_wanted(reduction, "the name of a reduction", "reduction", call)
  }
  wanted <- reduction %||% "pca"
  found <- c(intersect(names, wanted), names[tolower(names) == tolower(wanted)])
  if (length(found) == 0) {
    others <- format_some(encodeString(names, quote = "\""))
    stop_clustrust(
      "`", arg, "` has no reduction named ", describe(wanted), ".",
      hint = c(
        if (is.null(reduction)) paste0("Run `", maker, "()` on it first."),
        if (length(names) > 0) paste0("It has ", others, ", which `reduction` can name.")
      ),
      call = call
    )
  }
  found[1]
}

#' The expression of genes by cells in an object that holds it; any other data as it is
#' @inheritParams cell_coordinates
#' @noRd
cell_expression <- function(x, call) {
  if (is_cell_object(x, "Seurat", call)) {
    x <- x[[SeuratObject::DefaultAssay(x)]]
  }
  layers <- if (is_cell_object(x, c("Assay", "StdAssay"), call)) {
    seurat_layers(x)
  } else if (is_cell_object(x, "SummarizedExperiment", call)) {
    bioconductor_layers(x)
  }
  if (is.null(layers)) {
    return(x)
  }
  X <- layers$normalised %||% layers$counts
  if (is.null(X)) {
    stop_clustrust("`data` holds neither counts nor normalised values.", call = call)
  }
  # A matrix on disk comes in as a sparse one.
  X <- if (is.matrix(X) || is_matrix_object(X)) X else methods::as(X, "dgCMatrix")
  if (is.null(layers$normalised)) log_normalised(X) else X
}

#' The `normalised` values of a Seurat assay, or else its `counts`
#' @param assay An assay of SeuratObject 4 or 5.
#' @noRd
seurat_layers <- function(assay) {
  if (!methods::is(assay, "StdAssay")) {
    # Until it is normalised, such an assay has its counts in both places.
    layers <- lapply(c("data", "counts"), methods::slot, object = assay)
    is_raw <- identical(layers[[1]], layers[[2]])
    return(list(normalised = if (!is_raw) layers[[1]], counts = layers[[2]]))
  }
  # SeuratObject 4 lacks these functions.
  seurat <- function(name) getExportedValue("SeuratObject", name)
  layer <- function(name) {
    parts <- grep(paste0("^", name, "([.]|$)"), seurat("Layers")(assay), value = TRUE)
    if (length(parts) > 1) {
      seurat("LayerData")(seurat("JoinLayers")(assay, layers = name, new = name), name)
    } else if (length(parts) == 1) {
      seurat("LayerData")(assay, parts)
    }
  }
  normalised <- layer("data")
  list(normalised = normalised, counts = if (is.null(normalised)) layer("counts"))
}

#' The same for an experiment of Bioconductor, whose first assay stands in if it has neither
#' @param experiment A `SummarizedExperiment`.
#' @noRd
bioconductor_layers <- function(experiment) {
  assays <- SummarizedExperiment::assays(experiment)
  counts <- if ("counts" %in% names(assays)) assays[["counts"]]
  name <- c(intersect("logcounts", names(assays)), if (is.null(counts)) names(assays))[1]
  list(normalised = if (isTRUE(!is.na(name))) assays[[name]], counts = counts)
}

#' Counts for each 10,000 of a cell, on a log scale. Raw counts would mark the largest cells.
#' @param counts Matrix, base or sparse: genes x cells.
#' @noRd
log_normalised <- function(counts) {
  inform_clustrust("`data` has only counts, so they are taken as log(1 + count per 10,000).")
  counts <- as_general_sparse(counts)
  counts@x <- log1p(1e4 * counts@x / rep(pmax(Matrix::colSums(counts), 1), diff(counts@p)))
  counts
}
