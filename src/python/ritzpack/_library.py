"""The C interface, through ctypes, which releases the interpreter's lock during each call."""

import ctypes
import enum
import sys
from ctypes import c_char_p, c_double, c_int, c_int32, c_int64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
DType = np.dtype[Any]


class Job(enum.IntFlag):
    """What a host can offer, and what a request asks. ritzpack.h explains each."""

    APPLY_A = 1
    APPLY_B = 2
    PRECONDITION = 4
    FACTOR = 8
    SOLVE = 16
    SOLVE_B = 32
    SUM = 64
    PROGRESS = 128
    CHOOSE_SHIFTS = 256
    PROJECT = 512
    PROLONG = 1024
    RESTRICT = 2048
    COARSE_A = 4096
    COARSE_B = 8192
    COARSE_PRECONDITION = 16384
    TAKE_PAIRS = 32768
    ADJOINT = 65536
    COMPLEX_SHIFT = 131072
    WEIGH = 262144
    APPLY_COEFFICIENT = 524288


class Remark(enum.IntFlag):
    """Remarks on one pair. ritzpack.h explains each."""

    AT_ROUNDING = 1
    CUT_CLUSTER = 2
    ON_END = 4
    INACCURATE = 8
    UNCONVERGED = 16
    OUTSIDE = 32


class Status(enum.IntEnum):
    OK = 0
    CONVERGED = 1
    NOT_CONVERGED = 2
    STOPPED = 3
    BAD_ARGUMENT = -1
    BAD_ORDER = -2
    BAD_PROBLEM = -3
    NOT_FINITE = -4
    HOST_FAILED = -5
    OUT_OF_MEMORY = -6
    INTERNAL_ERROR = -7


SCALARS: dict[int, DType] = {1: np.dtype(np.float32), 2: np.dtype(np.float64),
                             3: np.dtype(np.complex64), 4: np.dtype(np.complex128)}
STRUCTURES = {"hermitian": 1, "general": 2}
COMPLETENESS = ("unknown", "checked", "proved")
INDEX64 = 2


class RawRequest(ctypes.Structure):
    _fields_ = [("job", c_int32), ("scalar", c_int32), ("rows", c_int64), ("columns", c_int64),
                ("x", c_void_p), ("ldx", c_int64), ("y", c_void_p), ("ldy", c_int64),
                ("shift", c_double * 2), ("adjoint", c_int64), ("step", c_int64),
                ("converged", c_int64), ("estimates", c_int64), ("values", c_void_p),
                ("residuals", c_void_p), ("level", c_int64), ("y_rows", c_int64),
                ("coefficient", c_int64)]


# Each function's result and then its arguments: void, int, int64_t, double, text or a pointer.
_TYPES = {"v": None, "i": c_int, "l": c_int64, "d": c_double, "t": c_char_p, "p": c_void_p}
CORE_FUNCTIONS = {
    "create": "p iill", "create_svd": "p illl", "destroy": "v p", "scalar": "i p", "rows": "l p",
    "left_rows": "l p", "offer": "i pi", "set_text": "i ptt", "get_text": "t pt",
    "start": "i plpl", "constrain": "i plpl", "add_directions": "i plpl", "add_level": "i pl",
    "next": "p p", "report_inertia": "i pl", "report_determinant": "i pdd",
    "report_singular": "i p", "stop": "i p", "wind_up": "i p", "status": "i p", "message": "t p",
    "method": "t p", "reason": "t p", "completeness": "i p", "complete_below": "d p",
    "work": "l pi", "count": "d p", "count_error": "d p", "pairs": "l p", "estimates": "l p",
    "value": "d pl", "value_imag": "d pl", "residual": "d pl", "error": "d pl", "remarks": "i pl",
    "vectors": "p p", "left_vector": "p pl", "schur_form": "p p", "condition": "d pl",
    "participation": "d pll", "effective_mass": "d pll", "total_mass": "d pl", "option_at": "p l",
    "version": "t "}
SPARSE_FUNCTIONS = {
    "rectangle_from_csr": "p illpppi", "matrix_destroy": "v p", "pencil_create": "p pp",
    "pencil_create_polynomial": "p ip", "pencil_create_svd": "p p", "pencil_destroy": "v p",
    "pencil_status": "i p", "pencil_message": "t p", "pencil_set_text": "i ptt",
    "pencil_option_at": "p l", "pencil_solver": "p pl", "pencil_answer": "i ppp",
    "pencil_analyse": "i p", "pencil_factor": "i pddp", "pencil_solve": "i plplpl",
    "pencil_set_near_nullspace": "i plpl", "pencil_set_nullspace": "i pillpppi",
    "pencil_rows": "l p", "pencil_scatter": "i plplpl", "pencil_gather": "i plplpl"}


def _load(name: str, functions: dict[str, str]) -> ctypes.CDLL:
    """The package has its own copy of the library, beside this file."""
    ending = "0.dylib" if sys.platform == "darwin" else "so.0"
    library = ctypes.CDLL(str(Path(__file__).absolute().with_name(f"lib{name}.{ending}")))
    for stem, letters in functions.items():
        function = getattr(library, "ritz_" + stem)
        function.restype = _TYPES[letters[0]]
        function.argtypes = [_TYPES[letter] for letter in letters[2:]]
    return library


core = _load("ritzpack", CORE_FUNCTIONS)
sparse = _load("ritzpack_sparse", SPARSE_FUNCTIONS)


def _option_names(row_at: Any) -> frozenset[str]:
    names: list[str] = []
    while row := row_at(len(names)):
        names.append(ctypes.string_at(c_void_p.from_address(row).value or 0).decode())
    return frozenset(names)


SOLVER_OPTIONS = _option_names(core.ritz_option_at)
PENCIL_OPTIONS = _option_names(sparse.ritz_pencil_option_at)


def scalar_code(dtype: npt.DTypeLike) -> int:
    for code, known in SCALARS.items():
        if known == np.dtype(dtype):
            return code
    raise TypeError(f"the type is {np.dtype(dtype)}; use float32, float64, complex64 or complex128")


def view(address: int, dtype: DType, rows: int, columns: int, stride: int) -> Array:
    """A block of the library's. It must be dropped before the next call that changes that."""
    if rows == 0 or columns == 0:
        return np.empty((rows, columns), dtype)
    memory: Any = ctypes.c_char * ((stride * (columns - 1) + rows) * dtype.itemsize)
    return np.ndarray((rows, columns), dtype, memory.from_address(address),
                      strides=(dtype.itemsize, stride * dtype.itemsize))


def as_text(value: object) -> bytes:
    """An option's value as the library spells it."""
    if isinstance(value, (bool, np.bool_)):
        return b"on" if value else b"off"
    if isinstance(value, (tuple, list, np.ndarray)):
        return b",".join(as_text(part) for part in np.asarray(value, object).flat)
    if isinstance(value, (complex, np.complexfloating)):
        return as_text((value.real, value.imag))
    return str(float(value) if isinstance(value, np.floating) else value).encode()


def as_block(name: str, given: npt.ArrayLike, rows: int, dtype: DType) -> Array:
    """Vectors as columns of this type. For a real type, a complex one gives its two parts."""
    block = np.asarray(given)
    if block.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be an array of numbers, not of {block.dtype}")
    if block.ndim not in (1, 2) or block.shape[0] != rows:
        raise ValueError(f"{name} has the shape {block.shape}; it needs {rows} rows")
    block = block.reshape(rows, -1)
    if block.dtype.kind == "c" and dtype.kind != "c":
        block = np.hstack([block.real, block.imag[:, block.imag.any(axis=0)]])
    return np.asfortranarray(block, dtype)
