"""What a solve has found, copied out of the library."""

import math
from dataclasses import dataclass, field
from typing import Callable, Optional

import numpy as np

from ._library import COMPLETENESS, SCALARS, Array, Job, Remark, Status, core, view

_COUNTED = {"a": Job.APPLY_A, "b": Job.APPLY_B, "coefficient": Job.APPLY_COEFFICIENT,
            "precondition": Job.PRECONDITION, "solve": Job.SOLVE, "solve_b": Job.SOLVE_B,
            "factor": Job.FACTOR}


@dataclass
class Result:
    """The converged pairs, most wanted first, and what is claimed of them."""

    values: Array
    """Eigenvalues or singular values. They are real unless one is complex."""
    status: str
    """converged, not-converged or stopped"""
    complete: str
    """proved, checked, or unknown if a more wanted value may be missing"""
    message: str
    method: str
    counts: dict[str, int]
    """The vectors that went through each job, and the factorisations"""
    vectors: Optional[Array] = field(repr=False)
    """A column for each value; for singular values the right vectors"""
    left_vectors: Optional[Array] = field(repr=False)
    schur_form: Optional[Array] = field(repr=False)
    residuals: Array = field(repr=False)
    errors: Array = field(repr=False)
    """An estimate of each value's absolute error"""
    conditions: Array = field(repr=False)
    remarks: list[Remark] = field(repr=False)
    estimates: Array = field(repr=False)
    """With ``estimates=True``: the wanted values that have not converged"""
    reason: str = field(repr=False)
    """Why the method was chosen"""
    count: float = field(repr=False)
    """The number of values in the interval or the region, give or take ``count_error``"""
    count_error: float = field(repr=False)
    complete_below: float = field(repr=False)
    """After a stop in slices or batches: no wanted value below this is missing"""
    participation: Array = field(repr=False)
    """A row for each mode and a column for each of the ``directions``"""
    effective_masses: Array = field(repr=False)
    total_masses: Array = field(repr=False)


def _unpacked(stored: Array, values: Array) -> Array:
    """A real problem stores a conjugate pair as the real and imaginary part of its first."""
    firsts = np.flatnonzero(values.imag > 0)
    if stored.dtype.kind == "c" or firsts.size == 0:
        return stored
    vectors = stored.astype(np.result_type(stored, np.complex64))
    vectors[:, firsts] += 1j * stored[:, firsts + 1]
    vectors[:, firsts + 1] = vectors[:, firsts].conj()
    return vectors


def read_result(solver: int, scatter: Optional[Callable[[Array], Array]] = None) -> Result:
    """``scatter`` takes stored vectors to the caller's unknowns."""
    pairs = core.ritz_pairs(solver)
    dtype = SCALARS[core.ritz_scalar(solver)]

    def each(function: Callable[..., float], *more: int, count: int = pairs) -> Array:
        return np.array([function(solver, i, *more) for i in range(count)])

    def block(address: Optional[int], rows: int) -> Optional[Array]:
        return view(address, dtype, rows, pairs, rows).copy("F") if address else None

    def vectors(address: Optional[int], rows: int) -> Optional[Array]:
        stored = block(address, rows) if pairs > 0 else np.empty((rows, 0), dtype)
        if stored is None:
            return None
        stored = scatter(stored) if scatter else stored
        whole = stored if schur_form is not None else _unpacked(stored, values)
        return whole if kept.all() else whole[:, kept]

    everything = pairs + core.ritz_estimates(solver)
    values = each(core.ritz_value, count=everything)
    if (imaginary := each(core.ritz_value_imag, count=everything)).any():
        values = values + 1j * imaginary
    values, estimates = values[:pairs], values[pairs:]
    schur_form = block(core.ritz_schur_form(solver), pairs)
    remarks = each(core.ritz_remarks).astype(int)
    kept = (remarks & Remark.OUTSIDE == 0) | (schur_form is not None)
    totals: list[float] = []
    while not math.isnan(total := core.ritz_total_mass(solver, len(totals))):
        totals.append(total)

    def by_direction(function: Callable[..., float]) -> Array:
        return np.array([each(function, j) for j in range(len(totals))]).T

    left = core.ritz_left_vector(solver, 0)
    return Result(
        values=values[kept],
        status=Status(core.ritz_status(solver)).name.lower().replace("_", "-"),
        complete=COMPLETENESS[core.ritz_completeness(solver)],
        message=core.ritz_message(solver).decode(errors="replace"),
        method=core.ritz_method(solver).decode(),
        counts={key: core.ritz_work(solver, job) for key, job in _COUNTED.items()},
        vectors=vectors(core.ritz_vectors(solver), core.ritz_rows(solver)),
        left_vectors=vectors(left, core.ritz_left_rows(solver)) if left else None,
        schur_form=schur_form,
        residuals=each(core.ritz_residual)[kept],
        errors=each(core.ritz_error)[kept],
        conditions=each(core.ritz_condition)[kept],
        remarks=[Remark(int(one)) for one in remarks[kept]],
        estimates=estimates,
        reason=core.ritz_reason(solver).decode(),
        count=core.ritz_count(solver),
        count_error=core.ritz_count_error(solver),
        complete_below=core.ritz_complete_below(solver),
        participation=by_direction(core.ritz_participation),
        effective_masses=by_direction(core.ritz_effective_mass),
        total_masses=np.array(totals))
