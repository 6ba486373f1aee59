"""Times a peer, from a matrix in memory to labels.

Usage: labels_peer.py PEER DATA.bin COLUMNS GROUPS THREADS OUT.bin
DATA holds doubles, column after column. OUT gets doubles too: the seconds, the peak memory in MB
and the labels. Imports, reading and conversion to the peer's own layout are not timed.
"""

import os
import random
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

NEIGHBOURS = 15
Method = Callable[[np.ndarray], np.ndarray]


def leiden(_groups: int, threads: int) -> Method:
    """Approximate neighbours, then Leiden for modularity. igraph's part has only one thread."""
    import hnswlib
    import igraph

    def cluster(rows: np.ndarray) -> np.ndarray:
        index = hnswlib.Index(space="l2", dim=rows.shape[1])
        index.init_index(len(rows), M=12, ef_construction=60, random_seed=1)
        index.add_items(rows, num_threads=threads)
        index.set_ef(30)
        # The nearest is the row itself.
        nearest = index.knn_query(rows, k=NEIGHBOURS + 1, num_threads=threads)[0][:, 1:]
        sources = np.repeat(np.arange(len(rows)), NEIGHBOURS)
        edges = np.column_stack([sources, nearest.ravel().astype(np.int64)])
        graph = igraph.Graph(n=len(rows), edges=edges).simplify()
        random.seed(1)
        return np.array(graph.community_leiden(objective_function="modularity").membership)

    return cluster


def genie(groups: int, threads: int) -> Method:
    # OpenMP reads this as it loads.
    os.environ["OMP_NUM_THREADS"] = str(threads)
    import genieclust

    return lambda rows: genieclust.Genie(n_clusters=groups).fit_predict(rows)


def evoc(_groups: int, threads: int) -> Method:
    """With its defaults. A first call compiles it, off the clock."""
    os.environ["NUMBA_NUM_THREADS"] = str(threads)
    from evoc import EVoC

    def cluster(rows: np.ndarray) -> np.ndarray:
        return EVoC().fit_predict(rows)

    cluster(np.random.default_rng(1).normal(size=(3000, 32)).astype(np.float32))
    return cluster


def fasterpam(groups: int, threads: int) -> Method:
    """On squared distances, whose matrix is timed too. A row's label is the row of its medoid."""
    import kmedoids
    from sklearn.metrics import euclidean_distances

    def cluster(rows: np.ndarray) -> np.ndarray:
        squares = euclidean_distances(rows, squared=True)
        found = kmedoids.fasterpam(squares, groups, random_state=1, n_cpu=threads)
        return found.medoids[found.labels]

    return cluster


PEERS = {
    "leiden": (leiden, np.float32),
    "genieclust": (genie, np.float64),
    "evoc": (evoc, np.float32),
    "fasterpam": (fasterpam, np.float64),
}


def without_noise(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Gives each row with a negative label to the cluster with the nearest mean."""
    names, is_noise = np.unique(labels[labels >= 0]), labels < 0
    if len(names) > 0 and is_noise.any():
        means = np.array([rows[labels == name].mean(axis=0) for name in names])
        squares = (means**2).sum(axis=1) - 2 * rows[is_noise] @ means.T
        labels[is_noise] = names[squares.argmin(axis=1)]
    return labels


def peak_mb() -> float:
    """getrusage() would count the process that started this one."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else np.nan


def main(peer: str, data: str, columns: str, groups: str, threads: str, out: str) -> None:
    prepare, precision = PEERS[peer]
    cluster = prepare(int(groups), int(threads))
    rows = np.ascontiguousarray(np.fromfile(data).reshape(int(columns), -1).T, dtype=precision)
    # As in measure.R: a quick job runs up to five times, and reports the median.
    runs = []
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 8:
        started = time.perf_counter()
        labels = cluster(rows)
        runs.append((time.perf_counter() - started, labels))
    seconds, labels = sorted(runs, key=lambda run: run[0])[(len(runs) - 1) // 2]
    np.concatenate([[seconds, peak_mb()], without_noise(rows, labels)]).tofile(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
