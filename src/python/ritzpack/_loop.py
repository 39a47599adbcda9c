"""The loop of requests."""

import operator
import warnings
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Optional

import numpy as np
import numpy.typing as npt

from ._blocks import TOO_LATE, expire, lend
from ._errors import NotConverged, UnsureWarning, raise_for
from ._library import (SCALARS, STRUCTURES, Array, Job, RawRequest, Status, as_block, as_text, core,
                       scalar_code, view)
from ._result import Result, read_result


@dataclass
class Progress:
    """The state of a solve, with estimates of the wanted values and of their residuals."""

    step: int
    converged: int
    values: Array
    residuals: Array


def progress_of(raw: RawRequest) -> Progress:
    def copied(address: Optional[int], scalar: int) -> Array:
        count = raw.estimates if address else 0
        return np.array(view(address or 0, SCALARS[scalar], count, 1, count)[:, 0])

    return Progress(raw.step, raw.converged, copied(raw.values, 4), copied(raw.residuals, 2))


def x_of(raw: RawRequest) -> Array:
    return view(raw.x, SCALARS[raw.scalar], raw.rows, raw.columns, raw.ldx)


def y_of(raw: RawRequest) -> Array:
    return view(raw.y, SCALARS[raw.scalar], raw.y_rows, raw.columns, raw.ldy)


class Request:
    """One job. Write its answer into ``y``. Once the loop goes on, ``x`` and ``y`` raise."""

    def __init__(self, raw: RawRequest) -> None:
        self.job = Job(raw.job)
        self.shift = complex(*raw.shift) if raw.shift[1] else float(raw.shift[0])
        self.adjoint = bool(raw.adjoint)
        self.level: int = raw.level
        self.coefficient: int = raw.coefficient
        self._raw: Optional[RawRequest] = raw
        self._blocks: dict[str, Array] = {}

    def _open(self) -> RawRequest:
        if self._raw is None:
            raise RuntimeError(TOO_LATE)
        return self._raw

    def _block(self, name: str, of: Callable[[RawRequest], Array]) -> Array:
        raw = self._open()
        if not getattr(raw, name):
            raise AttributeError(f"a request for {self.job!r} has no {name}")
        if name not in self._blocks:
            is_blank = name == "y" and self.job != Job.SUM
            self._blocks[name] = lend(np.full_like(of(raw), np.nan) if is_blank else of(raw),
                                      writeable=name == "y")
        return self._blocks[name]

    @property
    def x(self) -> Array:
        """The input, with a column for each vector."""
        return self._block("x", x_of)

    @property
    def y(self) -> Array:
        """The place for the answer: ``request.y[:] = A @ request.x``."""
        return self._block("y", y_of)

    @y.setter
    def y(self, answer: npt.ArrayLike) -> None:
        np.copyto(self.y, np.asarray(answer))

    @property
    def progress(self) -> Progress:
        """It is a copy, which may be kept. For TAKE_PAIRS it tells of the pairs in ``x``."""
        return progress_of(self._open())

    def _end(self, is_answered: bool) -> None:
        raw = self._open()
        if is_answered and raw.y and ("y" in self._blocks or self.job != Job.SUM):
            y_of(raw)[...] = self.y
        self._raw = None
        for block in self._blocks.values():
            expire(block)


class Solver:
    """An iterator of requests, for a host that does every job itself::

        with Solver(n, 5, Job.APPLY_A, structure="hermitian", which="smallest") as solver:
            for request in solver:
                request.y[:] = A @ request.x
            result = solver.result()

    ``shape`` is n, or (m, n) for singular values. The keywords are the library's options, with
    ``_`` for ``-``.
    """

    _handle: Optional[int] = None
    _request: Optional[Request] = None

    def __init__(self, shape: "int | tuple[int, int]", nev: int, offers: Job,
                 structure: str = "general", dtype: npt.DTypeLike = float, **options: Any) -> None:
        if structure not in STRUCTURES:
            raise ValueError(f"structure is {structure!r}; it must be 'hermitian' or 'general'")
        scalar = scalar_code(dtype)
        if isinstance(shape, tuple):
            self._adopt(core.ritz_create_svd(scalar, *map(as_count, shape), as_count(nev)))
        else:
            self._adopt(core.ritz_create(scalar, STRUCTURES[structure], as_count(shape),
                                         as_count(nev)))
        self.offer(offers)
        self.set(**options)

    @classmethod
    def _of(cls, handle: Optional[int]) -> "Solver":
        solver = cls.__new__(cls)
        solver._adopt(handle)
        return solver

    def _adopt(self, handle: Optional[int]) -> None:
        self._handle = handle
        raise_for(core.ritz_status(handle), core.ritz_message(handle))

    @property
    def handle(self) -> int:
        """The ritz_solver * of C."""
        if self._handle is None:
            raise RuntimeError("this solver is closed")
        return self._handle

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        """An error ends the solve, and so the open request."""
        status = function(self.handle, *arguments)
        if status != Status.OK:
            self._end_request(is_answered=False)
        raise_for(status, core.ritz_message(self.handle))

    def _give(self, function: Callable[..., int], name: str, vectors: npt.ArrayLike) -> None:
        rows = core.ritz_rows(self.handle)
        block = as_block(name, vectors, rows, SCALARS[core.ritz_scalar(self.handle)])
        self._call(function, block.shape[1], block.ctypes.data, rows)

    def offer(self, jobs: Job) -> None:
        """Adds to the jobs that the host can do."""
        self._call(core.ritz_offer, jobs)

    def set(self, **options: Any) -> None:
        """Sets options, before the loop. One that is None keeps its default."""
        for name, value in options.items():
            key = name.replace("_", "-").encode()
            if value is not None or core.ritz_get_text(self.handle, key) is None:
                self._call(core.ritz_set_text, key, as_text(value))

    def start(self, vectors: npt.ArrayLike) -> None:
        """Adds vectors that the search starts from."""
        self._give(core.ritz_start, "start", vectors)

    def constrain(self, vectors: npt.ArrayLike) -> None:
        """Adds vectors that the eigenvectors are to stay B-orthogonal to."""
        self._give(core.ritz_constrain, "constraints", vectors)

    def add_directions(self, vectors: npt.ArrayLike) -> None:
        """Adds directions in which each mode's participation is to be given."""
        self._give(core.ritz_add_directions, "directions", vectors)

    def add_level(self, rows: int) -> None:
        """Adds a coarser level, for method pase."""
        self._call(core.ritz_add_level, as_count(rows))

    def __iter__(self) -> Iterator[Request]:
        return self

    def __next__(self) -> Request:
        self._end_request(is_answered=True)
        address = core.ritz_next(self.handle)
        if not address:
            self._call(core.ritz_status)
            raise StopIteration
        self._request = Request(RawRequest.from_address(address))
        return self._request

    def _end_request(self, is_answered: bool) -> None:
        request, self._request = self._request, None
        if request is not None:
            request._end(is_answered)

    def report_inertia(self, negative: int) -> None:
        """Answers FACTOR: the matrix has this many negative eigenvalues."""
        self._call(core.ritz_report_inertia, as_count(negative))

    def report_determinant(self, log_modulus: float, angle: float) -> None:
        """Answers FACTOR for a general problem, which lets a region be counted."""
        self._call(core.ritz_report_determinant, log_modulus, angle)

    def report_singular(self) -> None:
        """Answers FACTOR or SOLVE_B: the matrix is singular."""
        self._call(core.ritz_report_singular)

    def stop(self) -> None:
        """Ends the solve, and keeps the converged pairs."""
        self._call(core.ritz_stop)

    def wind_up(self) -> None:
        """Has the solve end after a few more requests."""
        self._call(core.ritz_wind_up)

    def result(self) -> Result:
        """Raises NotConverged if pairs are missing, and warns if nothing is claimed."""
        return self._result(None, 3)

    def _result(self, scatter: Optional[Callable[[Array], Array]], stacklevel: int) -> Result:
        self._call(core.ritz_status)
        status = core.ritz_status(self.handle)
        if status == Status.OK:
            raise RuntimeError("the solve has not ended; answer all its requests, or stop it")
        result = read_result(self.handle, scatter)
        if status == Status.NOT_CONVERGED:
            raise NotConverged(result)
        if result.complete == "unknown" and core.ritz_get_text(self.handle, b"count-only") != b"on":
            warnings.warn(result.message, UnsureWarning, stacklevel)
        return result

    def close(self) -> None:
        """Frees the solver's memory now. A result that was taken stays valid."""
        self._end_request(is_answered=False)
        handle, self._handle = self._handle, None
        core.ritz_destroy(handle)

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        if core is not None:  # as it may be while the interpreter ends
            self.close()


def as_count(number: int) -> int:
    """ctypes would cut a huge one short without a word."""
    if abs(operator.index(number)) >= 2 ** 63:
        raise ValueError(f"{number} is too large for a size")
    return operator.index(number)
