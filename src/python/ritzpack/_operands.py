"""Sparse matrices, arrays and linear operators, and products with them."""

from typing import Any, Callable, Iterable

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from ._library import SCALARS, Array, DType


def as_operand(name: str, given: Any) -> Any:
    if not scipy.sparse.issparse(given) and not isinstance(given, LinearOperator):
        given = aslinearoperator(given) if hasattr(given, "matvec") else np.asarray(given)
    if np.dtype(given.dtype).kind not in "biufc":
        raise TypeError(f"{name} must be a sparse matrix, an array of numbers or a LinearOperator")
    if len(given.shape) != 2:
        raise ValueError(f"{name} has the shape {given.shape}; a matrix has two dimensions")
    return given


def has_entries(operand: Any) -> bool:
    return not isinstance(operand, LinearOperator)


def working_type(operands: Iterable[Any]) -> DType:
    """The least of the library's four types that holds them all. Integers count as doubles."""
    kinds = [np.dtype(one.dtype) for one in operands]
    inexact = [one if one.kind in "fc" else np.dtype(float) for one in kinds]
    dtype = np.result_type(np.float32, *inexact)
    if dtype not in SCALARS.values():
        raise ValueError(f"the type {dtype} is not supported; use single or double precision")
    return dtype


def product_with(name: str, operand: Any) -> Callable[[Array, Array, bool], None]:
    """A function that writes operand times x, or its adjoint times x, into y.

    An operator gets one vector at a time, as from ARPACK, and a copy that it may keep.
    """
    def store(y: Array, answer: Array) -> None:
        if answer.dtype.kind == "c" and y.dtype.kind != "c":
            if answer.imag.any():
                raise TypeError(f"{name} gave complex numbers, but its dtype is {operand.dtype}")
            answer = answer.real
        y[...] = answer

    def by_entries(x: Array, y: Array, adjoint: bool) -> None:
        store(y, (operand.T @ x.conj()).conj() if adjoint else operand @ x)

    def by_vectors(x: Array, y: Array, adjoint: bool) -> None:
        multiply = operand.rmatvec if adjoint else operand.matvec
        for j in range(x.shape[1]):
            store(y[:, j], np.asarray(multiply(x[:, j].copy())).reshape(-1))

    return by_entries if has_entries(operand) else by_vectors
