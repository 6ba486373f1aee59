#' Writes the matrices of a run to an HDF5 file, through a copy unless the user has it open
#' @param path String: the HDF5 file, which need not exist.
#' @param source List from `formula_source()`.
#' @param message_files Character: the raw responsibilities and availabilities.
#' @inheritParams shared_arguments
#' @noRd
write_hdf5 <- function(path, source, message_files, call) {
  n <- source$n
  bytes <- 12 * n * (n + ceiling(2^16 / n))
  write <- function(file) {
    group <- local_handle(versioned_group(file))
    write_hdf5_matrix(group, hdf5_matrices[1], n, function(rows) {
      similarity_matrix(select_candidates(source, rows), call)
    })
    copy_raw_matrix(group, hdf5_matrices[2], n, message_files[1])
    copy_raw_matrix(group, hdf5_matrices[3], n, message_files[2])
    file$flush()
  }
  has_contents <- isTRUE(file.size(path) > 0)
  # All handles on a file share one mode, so ours is writable if the user holds a writable one.
  is_writable <- function(file) "H5F_ACC_RDWR" %in% as.character(file$get_intent())
  if (has_contents && read_hdf5(path, call, is_writable)) {
    return(write_in_place(path, write, bytes, call))
  }
  write_atomically(path, call = call, function(draft) {
    if (has_contents && !file.copy(path, draft)) {
      stop("it could not be copied")
    }
    check_disk_space(paste0(draft, "-room"), bytes)
    with_hdf5(draft, "a", write)
  })
}

#' Stores the matrices in the file itself, once all three are made
#'
#' If a copy replaced the file, what the user writes through an open handle would be lost.
#'
#' @param path String: the HDF5 file.
#' @param write Function that stores the matrices in an open file.
#' @param bytes Number: their size.
#' @inheritParams shared_arguments
#' @noRd
write_in_place <- function(path, write, bytes, call) {
  draft <- temporary_paths(path)
  on.exit(unlink(draft))
  copy <- function(from, to) {
    group <- local_handle(versioned_group(to))
    for (name in hdf5_matrices) {
      if (group$exists(name)) {
        group$link_delete(name)
      }
      group$obj_copy_from(from, paste0(hdf5_group, "/", name), name)
    }
    to$flush()
  }
  with_file_errors(paste("Could not write", quote_path(path)), call, {
    check_disk_space(draft, 2 * bytes)
    with_hdf5(draft, "w", function(from) {
      write(from)
      with_hdf5(path, "r+", function(to) suspendInterrupts(copy(from, to)))
    })
  })
}

#' Opens or creates `/aff_prop_group`, and marks it with the format version
#' @param file An HDF5 file that is open for writing.
#' @noRd
versioned_group <- function(file) {
  group <- if (file$exists(hdf5_group)) file[[hdf5_group]] else file$create_group(hdf5_group)
  if (group$attr_exists(hdf5_version_name)) {
    local_handle(group$attr_open(hdf5_version_name))$write(hdf5_format_version)
  } else {
    local_handle(group$create_attr(hdf5_version_name, hdf5_format_version))
  }
  group
}

#' Fails if the disk lacks room. The HDF5 library can crash R after a failed write of its own.
#' @param path String: a file to fill, and then remove.
#' @param bytes Number.
#' @noRd
check_disk_space <- function(path, bytes) {
  output <- file(path, "wb")
  on.exit(unlink(path))
  on.exit(close(output), add = TRUE, after = FALSE)
  zeros <- raw(2^20)
  # One more percent covers the index of the chunks.
  for (block in seq_len(ceiling(1.01 * bytes / length(zeros)))) {
    tryCatch(writeBin(zeros, output), warning = function(warning) {
      stop("the disk has no room for ", format_bytes(bytes), " more")
    })
  }
}

#' Writes a square data set of float32, a block of rows at a time
#' @param group An HDF5 group.
#' @param name String: the data set to create or replace.
#' @param n Number of rows and columns.
#' @param block Function from row numbers to a matrix with a column for each. It is called in order.
#' @noRd
write_hdf5_matrix <- function(group, name, n, block) {
  if (group$exists(name)) {
    group$link_delete(name)
  }
  space <- hdf5r::H5S$new(dims = c(n, n), maxdims = c(n, n))
  set <- local_handle(group$create_dataset(
    name,
    dtype = hdf5r::h5types$H5T_IEEE_F32LE, space = space,
    chunk_dims = c(n, min(n, ceiling(2^16 / n))), gzip_level = NULL
  ))
  for (rows in row_blocks(n)) {
    set$write(list(seq_len(n), rows), block(rows))
  }
}

#' Copies a raw file of float32 to a square data set
#' @inheritParams write_hdf5_matrix
#' @param raw String: the file.
#' @noRd
copy_raw_matrix <- function(group, name, n, raw) {
  input <- file(raw, "rb")
  on.exit(close(input))
  write_hdf5_matrix(group, name, n, function(rows) {
    matrix(readBin(input, "double", n * length(rows), 4, endian = "little"), n)
  })
}
