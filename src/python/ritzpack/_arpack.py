"""ARPACK's arguments and failures, as SciPy has them, in the library's terms."""

from typing import Any, Optional

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence

from ._errors import NotConverged
from ._library import Array, DType


def limits(n: int, k: int, dtype: DType, tol: float, ncv: Optional[int],
           maxiter: Optional[int]) -> dict[str, Any]:
    """A tolerance of 0 means all that rounding allows, and ``maxiter`` counts restarts."""
    roundings, least_spare, small = 50, 12, 300
    if maxiter is not None and maxiter <= 0:
        raise ValueError(f"maxiter is {maxiter}; it must be positive")
    width = int(ncv or max(2 * k + 1, 20))
    return {
        "tol": min(max(float(tol), roundings * float(np.finfo(dtype).eps)), 0.5),
        # The check for missed values needs some room, and about as many steps again.
        "basis": max(width, k + least_spare) if ncv and n > small else None,
        "max_steps": maxiter and min(2 * (width + int(maxiter) * (width - k)), 2 ** 56)}


def no_convergence(error: NotConverged, values: Array, vectors: Optional[Array]) -> Exception:
    failure: Exception = ArpackNoConvergence(f"No convergence: {error}", values, vectors)
    return failure
