"""eigsh and eigs, with the arguments, the results and the exceptions of SciPy's."""

import warnings
from typing import Any, Optional

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import aslinearoperator

from ._arpack import as_far_as_possible, limits, no_convergence
from ._calls import run
from ._errors import NotConverged, UnsureWarning
from ._library import Array, DType
from ._operands import as_operand, has_entries, working_type
from ._transformed import (WHICH, are_accurate, as_operator, shifted, shifted_inverse,
                           solve_transformed)

# Vectors this short stay in the cache, so blocks gain nothing. The library would factor at once,
# for a proof, but a check by products is mostly sooner: they get this many first.
_CACHED, _PRODUCTS_FIRST = 4000, 3000


class _Call:
    """What the two functions have in common."""

    def __init__(self, A: Any, k: int, M: Any, sigma: Optional[complex],
                 is_hermitian: bool) -> None:
        self.A = as_operand("A", A)
        self.M = None if M is None else as_operand("M", M)
        self.k, self.n = int(k), int(self.A.shape[0])
        self.sigma = None if sigma is None else complex(sigma)
        self.is_hermitian = is_hermitian
        self.is_direct = True  # the library's values are the pencil's
        self.terms = [one for one in (self.A, self.M) if one is not None]
        self.dtype: DType = working_type(self.terms)
        if self.A.shape != (self.n, self.n):
            raise ValueError(f"A has the shape {self.A.shape}; eigenvalues need a square matrix")
        if self.M is not None and self.M.shape != self.A.shape:
            raise ValueError(f"M has the shape {self.M.shape}; it must be {self.A.shape}")
        if k <= 0 or k != self.k:
            raise ValueError(f"k is {k}; it must be a whole number from 1")

    def all_pairs(self, function: Any, **keywords: bool) -> Any:
        """SciPy leaves (nearly) the whole spectrum to LAPACK, and only for arrays."""
        bound = "N" if function is scipy.linalg.eigh else "N - 1"
        warnings.warn(f"k >= {bound}, so scipy.linalg.{function.__name__} finds all eigenvalues",
                      RuntimeWarning, 3)
        if not isinstance(self.A, np.ndarray) or not all(map(has_entries, self.terms)):
            raise TypeError(f"k >= {bound} needs A and M as arrays; lower k, or use ritzpack.solve")
        return function(self.A, b=self.M, **keywords)

    def options(self, v0: Any, ncv: Optional[int], maxiter: Optional[int], tol: float, Minv: Any,
                OPinv: Any) -> dict[str, Any]:
        if OPinv is not None and self.sigma is None:
            raise ValueError("OPinv solves with A - sigma M, so it needs sigma")
        if Minv is not None and (self.M is None or self.sigma is not None):
            raise ValueError("Minv solves with M, so it needs M, and has no use beside sigma")
        if ncv is not None and min(ncv, self.n) <= self.k + (not self.is_hermitian):
            raise ValueError(f"ncv is {ncv}, which is too few vectors for k = {self.k}")
        return {**limits(self.n, self.k, self.dtype, tol, ncv, maxiter), "start": v0,
                "b_inverse": Minv, "inverse": OPinv}

    def directly(self, which: str, options: dict[str, Any],
                 wants_vectors: bool) -> tuple[Array, Any]:
        A = self.A
        needs_factors = self.M is not None or self.sigma is not None or which == WHICH["SM"]
        if isinstance(A, np.ndarray) and not needs_factors:
            A = aslinearoperator(A)  # whose products are the BLAS's
        structure = ("hermitian" if self.is_hermitian
                     else "general" if which.endswith("imaginary") else "auto")
        more: dict[str, Any] = {
            "which": which, "target": self.sigma, "structure": structure,
            "shift": None if options["inverse"] is None else self.sigma,
            "form": None if wants_vectors else "none"}
        if not needs_factors and self.is_hermitian and self.n <= _CACHED:
            more.update(block=1, factor_cost=_PRODUCTS_FIRST)
        result = run("pencil", {"A": A, "M": self.M}, self.k, {**options, **more}, stacklevel=9)
        vectors = None if result.vectors is None else result.vectors[:, :self.k]
        return result.values[:self.k], vectors

    def pairs(self, which: str, mode: str, options: dict[str, Any], tol: float,
              wants_vectors: bool) -> tuple[Array, Any]:
        """The most wanted first."""
        try:
            return as_far_as_possible(lambda now: self._pairs(which, mode, now, wants_vectors),
                                      options, tol)
        except NotConverged as error:
            if not self.is_direct:
                raise no_convergence(error, np.empty(0), np.empty((self.n, 0))) from None
            raise no_convergence(error, error.result.values, error.result.vectors) from None

    def _pairs(self, which: str, mode: str, options: dict[str, Any],
               wants_vectors: bool) -> tuple[Array, Any]:
        sigma, has_factors = self.sigma, all(map(has_entries, self.terms))
        if sigma is None:
            return self.directly(WHICH[which], options, wants_vectors)
        is_plain = mode == "normal" or (mode == "r" and sigma.imag == 0)
        if is_plain and which == "LM":
            if options["inverse"] is None and not has_factors and not self.is_hermitian:
                options["inverse"] = as_operator(self.n, self.dtype, self._inverse(sigma, options))
            return self.directly("nearest", options, wants_vectors)
        if is_plain and which in ("LA", "SA") and has_factors and options["inverse"] is None:
            try:
                return self.directly("above" if which == "LA" else "below", options, wants_vectors)
            except NotConverged as error:
                if error.result.complete == "unknown":
                    raise
                side = error.result
            # That side has too few, and the order of the inverse goes on at the far end.
            rest = _Call(self.A, self.k - side.values.size, self.M, None, self.is_hermitian)
            values, x = rest.directly("smallest" if which == "LA" else "largest", options,
                                      wants_vectors)
            return (np.concatenate([side.values, values]),
                    np.hstack([np.asarray(side.vectors), x]) if wants_vectors else None)

        self.is_direct = False
        inner = {**options, "inverse": None}
        if is_plain and which == "SM":  # the farthest from sigma, which need no solves
            far = _Call(shifted(self.A, self.M, sigma, self.dtype), self.k, self.M, None,
                        self.is_hermitian)
            values, x = far.directly(WHICH["LM"], inner, True)
            values = values + sigma
        else:
            values, x = solve_transformed(self.A, self.M, self.k, sigma, which, mode,
                                          self._inverse(sigma, options), self.is_hermitian,
                                          self.dtype, inner)
        if not are_accurate(self.A, self.M, values, x, options["tol"], self.dtype):
            warnings.warn("these pairs have large residuals, and may not be the wanted ones: sigma "
                          "is too near an eigenvalue, or too far from all", UnsureWarning, 6)
        return values, x

    def _inverse(self, sigma: complex, options: dict[str, Any]) -> Any:
        if options["inverse"] is not None:
            return aslinearoperator(options["inverse"]).matvec
        return shifted_inverse(self.A, self.M, sigma, self.dtype, options["tol"])


def _require_among(name: str, given: object, choices: str) -> None:
    if given not in choices.split():
        raise ValueError(f"{name} is {given!r}; it must be one of {choices}")


def eigsh(A: Any, k: int = 6, M: Any = None, sigma: Optional[float] = None, which: str = "LM",
          v0: Any = None, ncv: Optional[int] = None, maxiter: Optional[int] = None, tol: float = 0,
          return_eigenvectors: bool = True, Minv: Any = None, OPinv: Any = None,
          mode: str = "normal") -> Any:
    """k eigenpairs of a Hermitian problem A x = w M x, as from ``scipy.sparse.linalg.eigsh``.

    It also makes sure that no wanted value is missing, and gives an ``UnsureWarning`` if it cannot.
    """
    call = _Call(A, k, M, sigma, is_hermitian=True)
    is_complex = call.dtype.kind == "c"
    _require_among("mode", mode, "normal" if is_complex else "normal buckling cayley")
    if is_complex:
        which = {"LR": "LA", "SR": "SA"}.get(which, which)
    if k >= call.n:
        return call.all_pairs(scipy.linalg.eigh, eigvals_only=not return_eigenvectors)
    _require_among("which", which, "LM SM LA SA" if is_complex else "LM SM LA SA BE")
    values, vectors = call.pairs(which, mode, call.options(v0, ncv, maxiter, tol, Minv, OPinv), tol,
                                 return_eigenvectors)

    # SciPy's order: that of eigs for a complex problem, and else one that depends on the request.
    if is_complex:
        order = np.arange(call.k) if return_eigenvectors else np.arange(call.k)[::-1]
    elif return_eigenvectors or sigma is not None or which == "BE":
        order = np.argsort(values, kind="stable")
    else:
        order = np.arange(call.k)[::-1]
    values = values[order].real.astype(np.finfo(call.dtype).dtype)
    if not return_eigenvectors:
        return values
    return values, vectors[:, order].astype(call.dtype, copy=False)


def eigs(A: Any, k: int = 6, M: Any = None, sigma: Optional[complex] = None, which: str = "LM",
         v0: Any = None, ncv: Optional[int] = None, maxiter: Optional[int] = None, tol: float = 0,
         return_eigenvectors: bool = True, Minv: Any = None, OPinv: Any = None,
         OPpart: Optional[str] = None) -> Any:
    """k eigenpairs of A x = w M x, as from ``scipy.sparse.linalg.eigs``.

    It also makes sure that no wanted value is missing, and gives an ``UnsureWarning`` if it cannot.
    """
    call = _Call(A, k, M, sigma, is_hermitian=False)
    if k >= call.n - 1:
        return call.all_pairs(scipy.linalg.eig, right=return_eigenvectors)
    _require_among("which", which, "LM SM LR SR LI SI")
    mode = "normal" if call.dtype.kind == "c" else (OPpart or "r").lower()
    if OPpart is not None:
        if call.sigma is None or call.dtype.kind == "c":
            raise ValueError("OPpart is for a real A with a sigma")
        _require_among("OPpart", mode, "r i" if call.sigma.imag else "r")
    values, vectors = call.pairs(which, mode, call.options(v0, ncv, maxiter, tol, Minv, OPinv), tol,
                                 return_eigenvectors)

    dtype = np.result_type(call.dtype, np.complex64)
    if not return_eigenvectors:
        return values[::-1].astype(dtype)
    vectors = vectors.astype(dtype)
    for x in vectors.T:
        square = np.vdot(x, x if call.M is None else call.M @ x).real
        x /= np.sqrt(square) if square > 0 else np.linalg.norm(x)
    return values.astype(dtype), vectors
