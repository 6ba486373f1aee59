# What biclusterings add to the layouts of R/carp-layout.R.

shift_layout <- expression(X.center.global = of_flags(), mean_adjust = is_number)

bigrid_layout <- expression(row_weight_type = is_weight_type, col_weight_type = is_weight_type)

# Here `n` counts this side, and `across` the other.
fusions_layout <- expression(
  labels = of_type(is.atomic, n),
  weight_type = is_weight_type,
  rotation_matrix = of_numbers(c(across, NA)),
  path = given_that(path_layout, p = NULL)
)

cbass_layout <- expression(
  X = !is.null(colnames(X)),
  row_fusions = given_that(fusions_layout, across = p),
  col_fusions = given_that(fusions_layout, n = p, across = n),
  col_fusions = identical(col_fusions$path$saved_steps, row_fusions$path$saved_steps),
  blocks = function(x) are_blocks(x, row_fusions$path$saved_counts, col_fusions$path$saved_counts)
)

#' @param blocks Any object, which must list a matrix for each saved step.
#' @param rows,columns Numeric: their sizes.
#' @noRd
are_blocks <- function(blocks, rows, columns) {
  is_block <- function(i) of_numbers(c(rows[i], columns[i]))(blocks[[i]])
  rlang::is_bare_list(blocks, length(rows)) && all(vapply(seq_along(rows), is_block, TRUE))
}
