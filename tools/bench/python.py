"""The Python package beside SciPy, with defaults on both sides. `make bench-python` runs it.

The arguments are the number of turns, and then the cases if not all are wanted.
"""

import os
import statistics
import sys
import time
from typing import Any, Callable

os.environ["SCIPY_USE_PROPACK"] = "1"  # before SciPy is loaded

import numpy as np  # noqa: E402
import scipy.sparse as sp  # noqa: E402
import scipy.sparse.linalg as scipy_solvers  # noqa: E402

import ritzpack  # noqa: E402

Sides = dict[str, Callable[[], Any]]


def scattered(rows: int, columns: int, is_zipf: bool = False) -> Any:
    """Ten entries a row: anywhere, or as often in each column as words are in a language."""
    random = np.random.default_rng(1)
    weights = 1 / np.arange(1, columns + 1) ** is_zipf
    places = random.choice(columns, 10 * rows, p=weights / weights.sum())
    return sp.csr_matrix((random.random(10 * rows), (np.repeat(np.arange(rows), 10), places)),
                         shape=(rows, columns))


def brick(nodes: int) -> tuple[Any, Any]:
    """Stiffness and mass of trilinear elements on 1 x 1.13 x 1.29."""
    stiffness, mass = sp.csr_matrix((1, 1)), sp.identity(1)
    for side in (1, 1.13, 1.29):
        h = side / (nodes + 1)
        k, m = (sp.diags(row, [-1, 0, 1], (nodes, nodes))
                for row in ([-1 / h, 2 / h, -1 / h], [h / 6, 4 * h / 6, h / 6]))
        stiffness = sp.kron(stiffness, m, "csc") + sp.kron(mass, k, "csc")
        mass = sp.kron(mass, m, "csc")
    return stiffness, mass


def svds(a: Any, k: int) -> Sides:
    return {"ritzpack": lambda: ritzpack.svds(a, k)[1],
            "arpack": lambda: scipy_solvers.svds(a, k)[1],
            # Its default limit on the steps is too low for these.
            "propack": lambda: scipy_solvers.svds(a, k, solver="propack", maxiter=50 * k)[1]}


def eigenvalues(name: str, *arguments: Any, **keywords: Any) -> Sides:
    def side(module: Any) -> Callable[[], Any]:
        return lambda: np.sort(abs(getattr(module, name)(*arguments, **keywords)[0]))

    return {"ritzpack": side(ritzpack), "arpack": side(scipy_solvers)}


def lowest_modes(nodes: int, k: int) -> Sides:
    stiffness, mass = brick(nodes)
    return eigenvalues("eigsh", stiffness, k, mass, sigma=0)


CASES: dict[str, Callable[[], Sides]] = {
    "small-svds": lambda: svds(scattered(4000, 1000), 6),
    "small-eigsh": lambda: eigenvalues("eigsh", brick(10)[0]),
    "small-sigma": lambda: lowest_modes(10, 6),
    "small-eigs": lambda: eigenvalues("eigs", scattered(1000, 1000)),
    "scattered/20": lambda: svds(scattered(200_000, 50_000), 20),
    "documents/20": lambda: svds(scattered(200_000, 50_000, is_zipf=True), 20),
    "brick/20": lambda: lowest_modes(40, 20),
}


def compare(case: str, turns: int) -> None:
    """The sides take turns, and each one's middle time is printed."""
    sides = CASES[case]()
    times: dict[str, list[float]] = {name: [] for name in sides}
    values = {}
    for _ in range(21 if case.startswith("small") else turns):
        for name, call in sides.items():
            start = time.perf_counter()
            values[name] = call()
            times[name].append(time.perf_counter() - start)
    ours = statistics.median(times["ritzpack"])
    for name in sides:
        seconds = statistics.median(times[name])
        difference = np.max(abs(values[name] / values["ritzpack"] - 1))
        beside = f"  {seconds / ours:.2f} times as fast; the values differ by {difference:.0e}"
        print(f"{case:16} {name:10}{seconds:10.4f} s" + beside * (name != "ritzpack"), flush=True)


if __name__ == "__main__":
    for one in sys.argv[2:] or CASES:
        compare(one, int(sys.argv[1]))
