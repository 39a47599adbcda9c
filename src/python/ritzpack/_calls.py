"""From matrices or operators to a result in one call."""

from contextlib import ExitStack
from typing import Any, Callable, Optional, Sequence

import numpy as np

from ._library import PENCIL_OPTIONS, Array, Job, RawRequest, core, sparse
from ._loop import Progress, Solver, progress_of, x_of, y_of
from ._operands import as_operand, has_entries, product_with, working_type
from ._pencil import Pencil
from ._result import Result

Product = Callable[[Array, Array, bool], None]
_INVERSES = {"preconditioner": Job.PRECONDITION, "inverse": Job.SOLVE, "b_inverse": Job.SOLVE_B}
_VECTORS = {"start": Solver.start, "constraints": Solver.constrain,
            "directions": Solver.add_directions}
_USUAL_NEV = 6


def _answer_all(solver: Solver, pencil: Optional[Pencil], products: dict[tuple[int, int], Product],
                progress: Optional[Callable[[Progress], object]]) -> None:
    """Python sees a signal between any two calls of the library."""
    handle, factor, progress_job = solver.handle, int(Job.FACTOR), int(Job.PROGRESS)
    while address := core.ritz_next(handle):
        raw = RawRequest.from_address(address)
        job = raw.job
        if product := products.get((job, raw.coefficient)):
            product(x_of(raw), y_of(raw), bool(raw.adjoint))
        elif job == progress_job and progress:
            if progress(progress_of(raw)) is True:
                solver.stop()
        elif pencil:
            if job == factor:
                sparse.ritz_pencil_analyse(pencil.handle)
            sparse.ritz_pencil_answer(pencil.handle, handle, address)


def _check_shapes(kind: str, matrices: dict[str, Any], inverses: dict[str, Any]) -> None:
    first, shape = next((name, one.shape) for name, one in matrices.items())
    if kind != "svd" and shape[0] != shape[1]:
        raise ValueError(f"{first} has the shape {shape}; eigenvalues need a square matrix")
    for name, one in {**matrices, **inverses}.items():
        order = sum(shape) if name == "inverse" else min(shape)
        wanted = (order, order) if kind == "svd" and name in inverses else shape
        if one.shape != wanted:
            raise ValueError(f"{name} has the shape {one.shape}; it must be {wanted}")


def _own_solver(kind: str, matrices: list[Any], nev: int, dtype: Any,
                options: dict[str, Any]) -> Solver:
    """For operators, whose structure nothing shows."""
    rows, columns = matrices[0].shape
    structure = options.pop("structure", "general")
    options.pop("matrix_free", None)
    for name in options:
        if name.replace("_", "-") in PENCIL_OPTIONS:
            raise ValueError(f"{name}={options[name]!r} needs stored matrices, and no inverse")
    if kind == "svd":
        return Solver((rows, columns), nev, Job.APPLY_A | Job.ADJOINT, dtype=dtype)
    offers = (Job.APPLY_COEFFICIENT if kind == "polynomial"
              else Job.APPLY_A | Job.APPLY_B if len(matrices) > 1 else Job.APPLY_A)
    if options.get("form") == "both":
        offers |= Job.ADJOINT
    return Solver(rows, nev, offers, "general" if structure == "auto" else structure, dtype,
                  degree=len(matrices) - 1 if kind == "polynomial" else None)


def run(kind: str, given: dict[str, Any], nev: Optional[int], keywords: dict[str, Any],
        stacklevel: int = 4) -> Result:
    options = {name: value for name, value in keywords.items() if value is not None}
    progress = options.pop("progress", None)
    vectors = {name: options.pop(name) for name in _VECTORS if name in options}
    inverses = {name: as_operand(name, options.pop(name)) for name in _INVERSES
                if not isinstance(options.get(name, ""), str)}
    matrices = {name: as_operand(name, one) for name, one in given.items() if one is not None}
    _check_shapes(kind, matrices, inverses)
    terms = list(matrices.values())
    dtype = working_type(terms)
    if nev is None:
        finds_number = options.keys() & {"interval", "disc", "box", "mass_share"}
        nev = 0 if finds_number and kind != "svd" else min(_USUAL_NEV, *terms[0].shape)
    products = {(int(_INVERSES[name]), 0): product_with(name, one)
                for name, one in inverses.items()}

    with ExitStack() as owned:
        pencil = None
        if all(map(has_entries, terms)) and inverses.keys() <= {"preconditioner"}:
            pencil = owned.enter_context(Pencil(kind, terms, dtype))
            if inverses:
                pencil.set("matrix-free", True)
            elif options.get("method") == "pase":  # which needs the levels
                pencil.set("preconditioner", "multigrid")
            for name in [name for name in options if name.replace("_", "-") in PENCIL_OPTIONS]:
                pencil.set(name.replace("_", "-"), options.pop(name))
            solver = owned.enter_context(pencil.solver(nev))
        else:
            solver = owned.enter_context(_own_solver(kind, terms, nev, dtype, options))
            for k, (name, term) in enumerate(matrices.items()):
                job = (Job.APPLY_COEFFICIENT, k) if kind == "polynomial" else (Job.APPLY_A << k, 0)
                products[int(job[0]), job[1]] = product_with(name, term)
        for name in inverses:
            solver.offer(_INVERSES[name])
        if progress:
            solver.offer(Job.PROGRESS)
        solver.set(**options)
        for name, block in vectors.items():
            _VECTORS[name](solver, pencil.gather(name, block) if pencil else block)

        _answer_all(solver, pencil, products, progress)
        scatter = pencil.scatter if pencil and pencil.is_reduced() else None
        result = solver._result(scatter, stacklevel)
    return result


def solve(A: Any, B: Any = None, nev: Optional[int] = None, **options: Any) -> Result:
    """Eigenpairs of A x = lambda B x.

    Sparse matrices and arrays go to the library's own host, which finds their structure and factors
    them. A LinearOperator gives products alone, and is general unless ``structure="hermitian"``.
    ``nev`` is 6 unless an option decides the number, as ``interval=(0, 4e4)`` does.

    The keywords are the library's options, with ``_`` for ``-``, and these:

    preconditioner
        The name of one of the library's, or an operator that is about the inverse of A.
    inverse, b_inverse
        Operators that solve with A - shift B for the option ``shift``, and with B.
    start, constraints, directions
        Vectors to start from, to stay B-orthogonal to, and to give the participation in.
    progress
        Called with a ``Progress`` at each step. If it returns True, the solve stops.

    Raises ``NotConverged`` if pairs are missing, and warns if the result makes no claim.
    """
    if isinstance(B, (int, np.integer)):
        raise TypeError(f"B must be a matrix; for the number of values write nev={B}")
    return run("pencil", {"A": A, "B": B}, nev, options)


def polynomial(coefficients: Sequence[Any], nev: Optional[int] = None, **options: Any) -> Result:
    """Eigenpairs of (A0 + lambda A1 + lambda^2 A2 + ...) x = 0, such as for [K, C, M].

    The keywords are those of ``solve``.
    """
    if not isinstance(coefficients, (list, tuple)) or len(coefficients) < 2:
        raise TypeError("the coefficients must be a list of two or more matrices")
    given = {f"coefficient {k}": as_operand(f"coefficient {k}", one)
             for k, one in enumerate(coefficients)}
    return run("polynomial", given, nev, options)


def svd(A: Any, nev: Optional[int] = None, **options: Any) -> Result:
    """Singular values: the "largest", the "smallest", or those nearest to a ``target``.

    ``vectors`` has the right vectors and ``left_vectors`` the left ones. The keywords are those of
    ``solve``. A preconditioner is about the inverse of A^H A, or of A A^H if that is smaller.
    """
    return run("svd", {"A": A}, nev, options)
