"""SciPy applies ``which`` to the eigenvalues of another operator, such as 1 / (lambda - sigma).

Only some of those choices are among the library's. For the others it is handed that operator, and
the pencil's pairs are taken from the invariant subspace that it finds.
"""

from typing import Any, Callable

import numpy as np
import scipy.linalg
import scipy.sparse.linalg

from ._calls import run
from ._errors import BadProblem
from ._library import Array, DType
from ._operands import has_entries
from ._pencil import Pencil

Map = Callable[[Array], Array]
WHICH = {"LM": "largest-magnitude", "SM": "smallest-magnitude", "LA": "largest", "SA": "smallest",
         "LR": "rightmost", "SR": "leftmost", "LI": "largest-imaginary",
         "SI": "smallest-imaginary", "BE": "both-ends"}


def as_operator(n: int, dtype: DType, function: Map) -> Any:
    return scipy.sparse.linalg.LinearOperator((n, n), matvec=function, dtype=dtype)


def shifted(A: Any, M: Any, sigma: complex, dtype: DType) -> Any:
    """A - sigma M, with entries if they have them."""
    n, shift = A.shape[0], dtype.type(sigma if sigma.imag else sigma.real)
    mass = scipy.sparse.identity(n, dtype) if M is None else M
    if has_entries(A) and has_entries(mass):
        return scipy.sparse.csr_matrix(A) - shift * scipy.sparse.csr_matrix(mass)
    return as_operator(n, dtype, lambda x: np.asarray(A @ x - shift * (mass @ x)))


def shifted_inverse(A: Any, M: Any, sigma: complex, dtype: DType, tol: float) -> Map:
    """Solves with A - sigma M: by factors, or as SciPy does for large operators, by GMRES."""
    n, small = A.shape[0], 300
    dtype = np.result_type(dtype, np.complex64) if sigma.imag else dtype
    terms = [A] if M is None else [A, M]
    if n <= small:
        units = np.eye(n, dtype=dtype)
        terms = [one if has_entries(one) else np.column_stack([one @ x for x in units])
                 for one in terms]
    if all(map(has_entries, terms)):
        pencil = Pencil("pencil", terms, dtype)
        pencil.factor(sigma)
        return pencil.solve
    operator = shifted(A, M, sigma, dtype)
    accuracy = max(tol, 1000 * np.sqrt(n) * float(np.finfo(dtype).eps))
    name = "rtol" if np.lib.NumpyVersion(scipy.__version__) >= "1.12.0" else "tol"

    def iterate(x: Array) -> Array:
        y, failure = scipy.sparse.linalg.gmres(operator, x, atol=0, **{name: accuracy})
        if failure:
            raise BadProblem("GMRES could not solve with A - sigma M; give OPinv")
        return np.asarray(y)

    return iterate


def wantedness(theta: Array, which: str, is_real: bool) -> Array:
    """The lower, the more wanted."""
    height = abs(theta.imag) if is_real else theta.imag
    size: Array = {"M": abs(theta), "I": height}.get(which[1], theta.real)
    return -size if which[0] == "L" else size


def _image(values: Array, sigma: complex, mode: str) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        one, other = 1 / (values - sigma), 1 / (values - sigma.conjugate())
        images: dict[str, Array] = {"buckling": values * one, "cayley": (values + sigma) * one,
                                    "r": (one + other) / 2, "i": (one - other) / 2j}
    return np.nan_to_num(images.get(mode, one))


def solve_transformed(A: Any, M: Any, k: int, sigma: complex, which: str, mode: str, inverse: Map,
                      is_hermitian: bool, dtype: DType,
                      options: dict[str, Any]) -> tuple[Array, Array]:
    """``mode`` is that of eigsh, or OPpart of eigs. The most wanted pair comes first."""
    def mass(x: Array) -> Array:
        return x if M is None else np.asarray(M @ x)

    def apply(x: Array) -> Array:
        y = inverse(A @ x if mode == "buckling" else
                    A @ x + sigma.real * mass(x) if mode == "cayley" else mass(x))
        return y.imag if mode == "i" else y.real if dtype.kind != "c" else y

    def pairs(end: str, count: int) -> tuple[Array, Array]:
        q = run("pencil", {"A": as_operator(A.shape[0], dtype, apply)}, count,
                {**options, "which": WHICH[end], "form": "schur"}, stacklevel=10).vectors
        assert q is not None
        a, m = (q.conj().T.astype(np.result_type(q, float)) @ np.column_stack([one(x) for x in q.T])
                for one in (lambda x: A @ x, mass))
        if is_hermitian and mode == "buckling":
            values, y = scipy.linalg.eigh(m, a)
            values = 1 / values
        else:
            values, y = scipy.linalg.eigh(a, m) if is_hermitian else scipy.linalg.eig(a, m)
        keys = wantedness(_image(values, sigma, mode), end, dtype.kind != "c")
        order = np.argsort(keys, kind="stable")[:count]
        return values[order], q @ y[:, order]

    if which != "BE":
        return pairs(which, k)
    ends = [pairs(end, count) for end, count in (("LA", k - k // 2), ("SA", k // 2)) if count]
    return np.concatenate([end[0] for end in ends]), np.hstack([end[1] for end in ends])


def are_accurate(A: Any, M: Any, values: Array, vectors: Array, tol: float, dtype: DType) -> bool:
    """The library has tested the other operator's pairs, whose rounding may drown the pencil's."""
    def times(matrix: Any, x: Array) -> Array:
        if matrix is None:
            return x
        if dtype.kind != "c" and x.dtype.kind == "c":
            return np.asarray(times(matrix, x.real.copy()) + 1j * times(matrix, x.imag.copy()))
        return np.asarray(matrix @ x)

    norm = scipy.linalg.norm
    probe = np.random.default_rng(0).standard_normal(A.shape[0]).astype(dtype)
    rounding = 100 * np.finfo(dtype).eps * norm(times(A, probe)) / norm(probe)
    for value, x in zip(values, vectors.T):
        right = value * times(M, x)
        if norm(times(A, x) - right) > np.sqrt(tol) * norm(right) + rounding * norm(x):
            return False
    return True
