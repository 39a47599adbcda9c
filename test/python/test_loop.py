"""The loop of requests, and the package's copy of the header's facts."""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

from ritzpack import Job, Remark, Solver, _library

HEADERS = re.sub(r"(?s)/\*.*?\*/", "", "".join(
    (Path(__file__).parents[2] / "include" / name).read_text()
    for name in ("ritzpack.h", "ritzpack_sparse.h")))


def test_a_host_that_factors_and_counts(shaft):
    k, m = (one.toarray() for one in shaft)
    offers = Job.APPLY_A | Job.APPLY_B | Job.FACTOR | Job.SOLVE
    with Solver(400, 5, offers, "hermitian", target=1e11) as solver:
        for request in solver:
            if request.job == Job.FACTOR:
                factors = scipy.linalg.lu_factor(k - request.shift * m)
                solver.report_inertia((scipy.linalg.eigvalsh(k - request.shift * m) < 0).sum())
            elif request.job == Job.SOLVE:
                request.y[:] = scipy.linalg.lu_solve(factors, request.x)
            else:
                request.y = (k if request.job == Job.APPLY_A else m) @ request.x
        result = solver.result()
    every = scipy.linalg.eigvalsh(k, m)
    assert_allclose(result.values, every[np.argsort(abs(every - 1e11))[:5]], rtol=1e-9)
    assert result.complete == "proved"


def test_singular_values(scattered):
    a = scattered(90, 400)
    with Solver(a.shape, 3, Job.APPLY_A | Job.ADJOINT) as solver:
        for request in solver:
            request.y[:] = (a.T if request.adjoint else a) @ request.x
        assert_allclose(solver.result().values, scipy.linalg.svdvals(a.toarray())[:3], rtol=1e-9)


def test_a_block_cannot_be_used_after_its_time(shaft):
    solver = Solver(400, 2, Job.APPLY_A, "hermitian")
    request = next(solver)
    x, y, column = request.x, request.y, request.x[:, 0]
    with pytest.raises(ValueError, match="read-only"):
        x[0] = 1
    y[:] = shaft[0] @ x
    next(solver)
    for use in (lambda: request.x, lambda: x[0], lambda: x + 1, lambda: y.__setitem__(0, 1),
                lambda: np.linalg.norm(x)):
        with pytest.raises(RuntimeError, match="request is over"):
            use()
    solver.close()
    assert np.isnan(column).all()
    with pytest.raises(RuntimeError, match="closed"):
        next(solver)


def test_a_request_without_an_answer_is_an_error():
    with pytest.raises(ValueError, match="finite|NaN"):
        for _ in Solver(400, 2, Job.APPLY_A):
            pass


def test_constants_are_the_headers():
    values = {name: int(text, 0)
              for name, text in re.findall(r"RITZ_(\w+) =\s+(-?\w+)(?=\s*[,}])", HEADERS)}
    for one in (*Job, *Remark, *_library.Status):
        assert values[one.name] == one
    assert values["INDEX64"] == _library.INDEX64
    for code, name in enumerate(_library.COMPLETENESS):
        assert values[name.upper()] == code


def test_prototypes_and_the_request_are_the_headers():
    def letter(declared):
        if "*" in declared:
            return "t" if "char" in declared else "p"
        return {"void": "v", "int": "i", "int64_t": "l", "double": "d"}[declared.split()[0]]

    for stem, letters in {**_library.CORE_FUNCTIONS, **_library.SPARSE_FUNCTIONS}.items():
        result, given = re.search(rf"_API ([^;(]*?)ritz_{stem}\((.*?)\)", HEADERS, re.S).groups()
        assert letters == letter(result) + " " + "".join(map(letter, given.split(","))).strip("v")
    body = re.search(r"struct ritz_request \{(.*?)\}", HEADERS, re.S)[1]
    names = re.findall(r"(\w+)(?:\[\d+\])?[;,]", body)
    ours = [name for name, _ in _library.RawRequest._fields_]
    assert ours == names[:len(ours)]
