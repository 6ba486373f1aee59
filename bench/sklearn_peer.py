"""Times scikit-learn's affinity propagation, with apcluster's default preference.

Usage: sklearn_peer.py DATA.csv OUT.txt DAMPING MAX_ITER CONVERGENCE_ITER
Writes the seconds, the iterations, the peak memory in MB and the labels, one to a line.
"""

import resource
import sys
import time

import numpy as np
from sklearn.cluster import AffinityPropagation
from sklearn.metrics import euclidean_distances


def main(data: str, out: str, damping: str, max_iter: str, convergence_iter: str) -> None:
    rows = np.loadtxt(data, delimiter=",")
    # Not timed: scikit-learn's own default would count the diagonal, and so solve another problem.
    squares = euclidean_distances(rows, squared=True)
    preference = -np.median(squares[np.triu_indices(len(rows), 1)])
    del squares
    model = AffinityPropagation(
        damping=float(damping),
        max_iter=int(max_iter),
        convergence_iter=int(convergence_iter),
        preference=preference,
        random_state=1,
    )
    started = time.perf_counter()
    model.fit(rows)
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    np.savetxt(out, [seconds, model.n_iter_, peak, *model.labels_])


if __name__ == "__main__":
    main(*sys.argv[1:])
