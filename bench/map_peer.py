"""Times umap-learn, from the neighbours of a matrix to its map, on two threads.

Usage: map_peer.py DATA.bin COLUMNS OUT.bin
DATA holds doubles, column after column. OUT gets doubles too: the seconds, the peak memory in MB
and the map, column after column. The search and a first call that compiles it are not timed.
"""

import os
import sys
import time

import numpy as np
from labels_peer import NEIGHBOURS, peak_mb


def main(data: str, columns: str, out: str) -> None:
    os.environ["NUMBA_NUM_THREADS"] = "2"
    from pynndescent import NNDescent
    from umap import UMAP

    rows = np.ascontiguousarray(np.fromfile(data).reshape(int(columns), -1).T, dtype=np.float32)
    for part in (rows[:5000], rows):
        near = NNDescent(part, n_neighbors=NEIGHBOURS).neighbor_graph
        started = time.perf_counter()
        places = UMAP(n_neighbors=NEIGHBOURS, precomputed_knn=near).fit_transform(part)
        seconds = time.perf_counter() - started
    np.concatenate([[seconds, peak_mb()], places.T.ravel()]).tofile(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
