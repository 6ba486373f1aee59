# What biclusterings add to the layouts of R/carp-layout.R.

cbass_paths_layout <- expression(
  row_fusions = expression(path = path_layout),
  col_fusions = given_that(expression(path = path_layout), n = p),
  col_fusions = identical(col_fusions$path$saved_steps, row_fusions$path$saved_steps)
)

blocks_layout <- expression(
  mean_adjust = is_number,
  blocks = function(x) are_blocks(x, row_fusions$path$saved_counts, col_fusions$path$saved_counts)
)

cbass_picture_layout <- expression(
  row_fusions = expression(rotation_matrix = optional(of_numbers(c(p, NA)))),
  col_fusions = expression(rotation_matrix = optional(of_numbers(c(n, NA))))
)

#' Whether `blocks` has a matrix of the right size for each saved step
#' @param blocks Any object, which must list a matrix for each saved step.
#' @param rows,columns Numeric: their sizes.
#' @noRd
are_blocks <- function(blocks, rows, columns) {
  is_block <- function(i) of_numbers(c(rows[i], columns[i]))(blocks[[i]])
  rlang::is_bare_list(blocks, length(rows)) && all(vapply(seq_along(rows), is_block, TRUE))
}
