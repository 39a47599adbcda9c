"""svds, with the arguments, the results and the exceptions of SciPy's.

Programs match some of SciPy's messages, so those begin as they do there.
"""

from typing import Any, Optional

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

from ._arpack import as_far_as_possible, limits, no_convergence
from ._calls import run
from ._errors import NotConverged


def _require(holds: object, message: str) -> None:
    if not holds:
        raise ValueError(message)


def _seed_from(source: Any) -> int:
    """It advances a generator, or without one NumPy's own."""
    if isinstance(source, np.random.Generator):
        return int(source.integers(2 ** 31))
    if source is None or source is np.random:
        return int(np.random.randint(2 ** 31))
    if not isinstance(source, np.random.RandomState):
        _require(isinstance(source, (int, np.integer)), f"{source!r} cannot seed a generator")
        source = np.random.RandomState(source)
    return int(source.randint(2 ** 31))


def svds(A: Any, k: int = 6, ncv: Optional[int] = None, tol: float = 0, which: str = "LM",
         v0: Any = None, maxiter: Optional[int] = None,
         return_singular_vectors: "bool | str" = True, solver: str = "arpack",
         random_state: Any = None, options: Optional[dict[str, Any]] = None,
         *, rng: Any = None) -> Any:
    """u, s and vh for k singular values in ascending order, as from ``scipy.sparse.linalg.svds``.

    ``solver`` is "arpack" or "propack", whose places the library takes. ``options`` may hold any of
    the library's. It also makes sure that no wanted value is missing, and gives an
    ``UnsureWarning`` if it cannot.
    """
    solver, which = str(solver).lower(), str(which).upper()
    _require(solver in ("arpack", "propack"), "solver must be one of arpack and propack; for a "
             "preconditioned method, call ritzpack.svd with a preconditioner")
    operator = aslinearoperator(A)
    m, n = operator.shape
    _require(np.dtype(operator.dtype).kind in "fc",
             "`A` must be of floating or complex floating data type.")
    _require(m > 0 and n > 0, "`A` must not be empty.")
    _require(int(k) == k and 0 < k < min(m, n) + (solver == "propack"),
             "`k` must be an integer satisfying `0 < k < min(A.shape)`.")
    _require(ncv is None or solver == "propack" or (int(ncv) == ncv and k < ncv < min(m, n)),
             "`ncv` must be an integer satisfying `k < ncv < min(A.shape)`.")
    _require(not tol < 0 and np.isfinite(tol), "`tol` must be a non-negative floating point value.")
    _require(which in ("LM", "SM"), "`which` must be in {'LM', 'SM'}.")
    if v0 is not None:
        v0, rows = np.atleast_1d(v0), m if solver == "propack" else min(m, n)
        _require(v0.dtype.kind in "fc", "`v0` must be of floating or complex floating data type.")
        _require(v0.shape == (rows,), f"`v0` must have shape ({rows},).")
        v0 = operator.rmatvec(v0) if solver == "propack" or m < n else v0
    _require(maxiter is None or (int(maxiter) == maxiter and maxiter > 0),
             "`maxiter` must be a positive integer.")
    _require(return_singular_vectors in (True, False, "u", "vh"),
             "`return_singular_vectors` must be in {True, False, 'u', 'vh'}.")

    dtype = np.result_type(operator.dtype, np.float32)
    # An array's products are the BLAS's, and only its smallest values have a use for factors.
    has_factors = scipy.sparse.issparse(A) or (isinstance(A, np.ndarray) and which == "SM")
    ncv = ncv if solver == "arpack" else None
    keywords = {**limits(min(m, n), int(k), dtype, tol, ncv, maxiter),
                "start": v0,
                "seed": _seed_from(random_state if rng is None else rng) if v0 is None else None,
                "form": None if return_singular_vectors else "none", **(options or {}),
                "which": "largest" if which == "LM" else "smallest"}
    try:
        result = as_far_as_possible(
            lambda now: run("svd", {"A": A if has_factors else operator}, int(k), now, 6),
            keywords, tol)
    except NotConverged as error:
        raise no_convergence(error, error.result.values, error.result.vectors) from None

    order = slice(None, None, -1) if which == "LM" else slice(None)
    s = result.values[order].astype(np.finfo(dtype).dtype)
    if result.left_vectors is None or result.vectors is None:
        return s
    u, vh = result.left_vectors[:, order], result.vectors[:, order].conj().T
    return (None if return_singular_vectors == "vh" else u, s,
            None if return_singular_vectors == "u" else vh)
