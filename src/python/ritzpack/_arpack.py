"""ARPACK's arguments and failures, as SciPy has them, in the library's terms."""

from typing import Any, Callable, Optional, TypeVar

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence

from ._errors import NotConverged
from ._library import Array, DType

Answer = TypeVar("Answer")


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


def as_far_as_possible(solve: Callable[[dict[str, Any]], Answer], options: dict[str, Any],
                       tol: float) -> Answer:
    """The library tests true residuals, which an inexact operator keeps above rounding. A ``tol``
    of 0 then means what that operator allows."""
    step, loosest = 300, 1e-3
    while True:
        try:
            return solve(dict(options))
        except NotConverged as error:
            if tol > 0 or "stagnate" not in str(error) or options["tol"] >= loosest:
                raise
        options = {**options, "tol": min(step * options["tol"], loosest)}


def no_convergence(error: NotConverged, values: Array, vectors: Optional[Array]) -> Exception:
    failure: Exception = ArpackNoConvergence(f"No convergence: {error}", values, vectors)
    return failure
