"""Writes tests/testthat/fixtures/pytables.h5. Run it from the package's root; it needs PyTables."""
import numpy as np
import tables

place = np.array([0, 1, 2, 10, 11, 12.0])
# Each column has its own offset, so that the matrix differs from its transpose.
similarities = -(place[:, None] - place) ** 2 - np.array([0, 9, 9, 9, 9, 0])
with tables.open_file("tests/testthat/fixtures/pytables.h5", "w") as file:
    group = file.create_group("/", "aff_prop_group")
    file.create_carray(group, "similarities", obj=similarities.astype("float32"), chunkshape=(2, 6))
    file.create_array("/", "other", np.arange(3.0))
