# hdf5r reverses the dimensions: a row of the file, as Python sees it, is a column here. So a block
# of columns is also the bytes of a raw matrix that is stored row by row.

hdf5_group <- "aff_prop_group"
hdf5_format_version <- 1L
hdf5_version_name <- "clustrust_format_version"
hdf5_matrices <- c("similarities", "responsibilities", "availabilities")

#' Calls `use` on an open HDF5 file
#' @param path String.
#' @param mode String, as for `hdf5r::H5File`.
#' @param use Function of the file.
#' @noRd
with_hdf5 <- function(path, mode, use) {
  file <- local_handle(hdf5r::H5File$new(path.expand(path), mode))
  use(file)
}

#' Closes an HDF5 object when the calling function returns
#'
#' Every object is closed by itself, because `close_all()` would close the user's handles on the
#' file too. One that is forgotten keeps the file locked until the next garbage collection.
#'
#' @param handle An object of hdf5r.
#' @param frame Environment: that function's frame.
#' @noRd
local_handle <- function(handle, frame = caller_env()) {
  close <- handle$close
  withr::defer(close(), frame)
  handle
}

#' Calls `use` on an HDF5 file that is opened for reading only
#' @inheritParams with_hdf5
#' @inheritParams shared_arguments
#' @noRd
read_hdf5 <- function(path, call, use) {
  check_readable(path, call)
  check_suggested("hdf5r", "An HDF5 file", call)
  with_file_errors(paste("Could not read the HDF5 file", quote_path(path)), call, {
    if (!hdf5r::is_hdf5(path.expand(path))) {
      stop_clustrust(quote_path(path), " is not an HDF5 file.", call = call)
    }
    with_hdf5(path, "r", function(file) {
      check_hdf5_group(file, path, call)
      use(file)
    })
  })
}

#' Refuses a file in which `/aff_prop_group` is not a group, or has a newer format
#' @param file An open HDF5 file.
#' @param path String: its name.
#' @inheritParams shared_arguments
#' @noRd
check_hdf5_group <- function(file, path, call) {
  if (!file$exists(hdf5_group)) {
    return(invisible())
  }
  group <- local_handle(file[[hdf5_group]])
  if (!inherits(group, "H5Group")) {
    stop_clustrust("/", hdf5_group, " in ", quote_path(path), " is not a group.", call = call)
  }
  version <- if (group$attr_exists(hdf5_version_name)) {
    local_handle(group$attr_open(hdf5_version_name))$read()
  }
  if (any(version > hdf5_format_version)) {
    stop_clustrust(
      quote_path(path), " was written in a newer format.",
      hint = "Update clustrust.", call = call
    )
  }
}

#' Whether a file has the data set of similarities
#' @param file An open HDF5 file.
#' @noRd
has_similarities <- function(file) {
  file$exists(hdf5_group) && local_handle(file[[hdf5_group]])$exists("similarities")
}

#' Copies the similarities of an HDF5 file to a raw one, which the native code reads in blocks
#' @param path String: the HDF5 file.
#' @param raw String: the file to write, which the caller removes.
#' @inheritParams shared_arguments
#' @return List: a source of similarities, of the kind `"file"`.
#' @noRd
hdf5_source <- function(path, raw, call) {
  read_hdf5(path, call, function(file) {
    label <- paste0("/", hdf5_group, "/similarities in ", quote_path(path))
    set <- if (has_similarities(file)) local_handle(file[[paste0(hdf5_group, "/similarities")]])
    check_similarity_set(set, label, call)
    n <- as.integer(set$dims[1])
    type <- local_handle(set$get_type())
    single <- as.character(type$get_class()) == "H5T_FLOAT" && type$get_size() <= 4
    output <- file(raw, "wb")
    on.exit(close(output), add = TRUE)
    size <- if (single) 4 else 8
    as_double <- hdf5r::h5const$H5TOR_CONV_INT64_FLOAT_FORCE
    for (rows in row_blocks(n)) {
      block <- as.double(set$read(list(seq_len(n), rows), flags = as_double))
      if (anyNA(block) || max(block) == Inf) {
        at <- which.max(is.na(block) | block == Inf)
        cell <- arrayInd(at, c(n, length(rows)))
        stop_clustrust(
          label, " has ", block[at], " in row ", rows[cell[2]], ", column ", cell[1],
          " (counted from 1).",
          hint = "Use -Inf to forbid a pair.", call = call
        )
      }
      with_file_errors("Could not write a temporary copy of the similarities", call, {
        writeBin(block, output, size, endian = "little")
        flush(output)
      })
    }
    list(kind = "file", path = raw, single = single, n = n, sel = NULL, names = NULL)
  })
}

#' Refuses a data set that is not a square matrix of numbers
#' @param set An object of an HDF5 file, or `NULL`.
#' @param label String: what to call it.
#' @inheritParams shared_arguments
#' @noRd
check_similarity_set <- function(set, label, call) {
  if (!inherits(set, "H5D")) {
    stop_clustrust("There is no data set ", label, ".", call = call)
  }
  shape <- rev(set$dims)
  if (length(shape) != 2 || shape[1] != shape[2] || shape[1] == 0) {
    stop_clustrust(
      label, " must be a square matrix, but its shape is (", toString(shape), ").",
      call = call
    )
  }
  if (!as.character(local_handle(set$get_type())$get_class()) %in% c("H5T_FLOAT", "H5T_INTEGER")) {
    stop_clustrust(label, " must hold numbers.", call = call)
  }
}

#' Reads the whole matrix of a file source into memory
#' @param source List from `hdf5_source()`.
#' @inheritParams shared_arguments
#' @noRd
file_matrix <- function(source, call) {
  n <- source$n
  check_memory(24 * n * n, "The whole similarity matrix", "Give the preference as a number.", call)
  cells <- readBin(source$path, "double", n^2, if (source$single) 4 else 8, endian = "little")
  matrix(cells, n, byrow = TRUE)[, source$sel %||% seq_len(n), drop = FALSE]
}
