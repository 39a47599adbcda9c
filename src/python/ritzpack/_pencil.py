"""SciPy's sparse matrices in the library's ready-made host."""

import ctypes
from typing import Any, Optional, Sequence

import numpy as np
import scipy.sparse

from ._errors import raise_for
from ._library import INDEX64, Array, DType, as_block, as_text, scalar_code, sparse
from ._loop import Solver, as_count


def _copy_of(matrix: Any, dtype: DType) -> int:
    rows = scipy.sparse.csr_matrix(matrix)
    index = np.int32 if rows.indices.dtype == rows.indptr.dtype == np.int32 else np.int64
    starts, columns = (np.ascontiguousarray(one, index) for one in (rows.indptr, rows.indices))
    values = np.ascontiguousarray(rows.data, dtype)
    if starts.size != rows.shape[0] + 1 or starts[-1] > min(columns.size, values.size):
        raise ValueError("the arrays of the sparse matrix do not fit its shape")
    return int(sparse.ritz_rectangle_from_csr(
        scalar_code(dtype), *rows.shape, starts.ctypes.data, columns.ctypes.data,
        values.ctypes.data, INDEX64 if index is np.int64 else 0))


class Pencil:
    """A and perhaps B, the coefficients of a "polynomial", or the matrix of an "svd"."""

    def __init__(self, kind: str, matrices: Sequence[Any], dtype: DType) -> None:
        self.handle: Optional[int] = None
        self.dtype = dtype
        self.unknowns: int = matrices[0].shape[1]
        copies: list[int] = []
        try:
            for matrix in matrices:
                copies.append(_copy_of(matrix, dtype))
            if kind == "polynomial":
                handles = (ctypes.c_void_p * len(copies))(*copies)
                self.handle = sparse.ritz_pencil_create_polynomial(len(copies) - 1, handles)
            elif kind == "svd":
                self.handle = sparse.ritz_pencil_create_svd(*copies)
            else:
                self.handle = sparse.ritz_pencil_create(*(*copies, None)[:2])
        finally:
            for copy in copies:
                sparse.ritz_matrix_destroy(copy)

    def __enter__(self) -> "Pencil":
        return self

    def __exit__(self, *exception: object) -> None:
        handle, self.handle = self.handle, None
        sparse.ritz_pencil_destroy(handle)

    def __del__(self) -> None:
        if sparse is not None:  # as it may be while the interpreter ends
            self.__exit__()

    def _check(self, status: int) -> None:
        raise_for(status, sparse.ritz_pencil_message(self.handle))

    def set(self, name: str, value: Any) -> None:
        """The two null spaces may be matrices, in place of the names of files."""
        if name == "nullspace" and hasattr(value, "shape"):
            y = scipy.sparse.coo_matrix(value, dtype=self.dtype)
            rows, columns = y.row.astype(np.int64), y.col.astype(np.int64)
            values = np.ascontiguousarray(y.data)
            self._check(sparse.ritz_pencil_set_nullspace(
                self.handle, scalar_code(self.dtype), y.shape[1], y.nnz, rows.ctypes.data,
                columns.ctypes.data, values.ctypes.data, INDEX64))
        elif name == "near-nullspace" and hasattr(value, "shape"):
            x = as_block("near_nullspace", value, self.unknowns, self.dtype)
            self._check(sparse.ritz_pencil_set_near_nullspace(self.handle, x.shape[1],
                                                              x.ctypes.data, self.unknowns))
        else:
            self._check(sparse.ritz_pencil_set_text(self.handle, name.encode(), as_text(value)))

    def solver(self, nev: int) -> Solver:
        return Solver._of(sparse.ritz_pencil_solver(self.handle, as_count(nev)))

    def _map(self, function: Any, x: Array, rows: int) -> Array:
        y = np.empty((rows, x.shape[1]), x.dtype, "F")
        self._check(function(self.handle, x.shape[1], x.ctypes.data, x.shape[0], y.ctypes.data,
                             rows))
        return y

    def gather(self, name: str, vectors: Any) -> Array:
        x = as_block(name, vectors, self.unknowns, self.dtype)
        return self._map(sparse.ritz_pencil_gather, x, sparse.ritz_pencil_rows(self.handle))

    def is_reduced(self) -> bool:
        return bool(sparse.ritz_pencil_rows(self.handle) != self.unknowns)

    def scatter(self, x: Array) -> Array:
        return self._map(sparse.ritz_pencil_scatter, x, self.unknowns)

    def factor(self, shift: complex) -> None:
        self._check(sparse.ritz_pencil_factor(self.handle, shift.real, shift.imag, None))

    def solve(self, x: Array) -> Array:
        """With a real shift, or else a complex pencil."""
        block = as_block("x", x, self.unknowns, self.dtype)
        return self._map(sparse.ritz_pencil_solve, block, self.unknowns).reshape(x.shape)
