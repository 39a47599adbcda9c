"""solve, polynomial and svd."""

import os
import resource
import signal
import threading
import time

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg as spl
from numpy.testing import assert_allclose

import ritzpack


def test_an_interval_is_proved_complete(shaft):
    k, m = shaft
    every = scipy.linalg.eigvalsh(k.toarray(), m.toarray())
    result = ritzpack.solve(k, m, interval=(1e10, 2e11))
    assert (result.status, result.complete) == ("converged", "proved")
    assert_allclose(result.values, every[(every > 1e10) & (every < 2e11)], rtol=1e-9)
    assert result.counts["factor"] > 0 and (result.errors < 1e-6 * result.values).all()


def test_a_disc_holds_half_of_each_conjugate_pair(scattered):
    a = scattered(350, 350)
    every = scipy.linalg.eigvals(a.toarray())
    result = ritzpack.solve(a, disc=(1 + 1j, 0.7))
    assert_allclose(np.sort(result.values), np.sort(every[abs(every - 1 - 1j) < 0.7]), rtol=1e-8)
    assert_allclose(a @ result.vectors, result.vectors * result.values, atol=1e-7)


def test_proportional_damping_has_its_closed_form(shaft):
    k, m = shaft
    square = scipy.linalg.eigvalsh(k.toarray(), m.toarray())[:2]
    result = ritzpack.polynomial([k, 800 * m, m], 4, target=0)
    assert_allclose(result.values.real, -400, rtol=1e-6)
    assert_allclose(abs(result.values) ** 2, square.repeat(2), rtol=1e-8)


def test_a_preconditioner_of_ones_own(shaft):
    k, m = shaft
    inverse = spl.LinearOperator(k.shape, spl.splu(k.tocsc()).solve, dtype=float)
    result = ritzpack.solve(*map(spl.aslinearoperator, shaft), 3, structure="hermitian",
                            which="smallest", preconditioner=inverse)
    assert_allclose(result.values, scipy.linalg.eigvalsh(k.toarray(), m.toarray())[:3], rtol=1e-8)
    assert result.complete == "checked" and result.counts["precondition"] > 0


def test_a_mass_share(shaft):
    k, m = shaft
    x = scipy.linalg.eigh(k.toarray(), m.toarray())[1]
    masses = (x.T @ m @ np.ones(400)) ** 2
    result = ritzpack.solve(k, m, mass_share=0.95, directions=np.ones(400))
    count = np.searchsorted(masses.cumsum(), 0.95 * m.sum()) + 1
    assert_allclose(result.effective_masses[:, 0], masses[:count], atol=1e-7 * m.sum())


@pytest.mark.parametrize("shape", [(400, 400), (450, 400)])
@pytest.mark.parametrize("decades", [9, 11, 14])
def test_graded_singular_values_are_accurate_to_the_rounding_of_the_matrix(shape, decades):
    random = np.random.default_rng(1)
    u, v = (np.linalg.qr(random.normal(size=(rows, 400)))[0] for rows in shape)
    values = 37 * np.logspace(-decades, 0, 400)
    a = sp.csr_matrix(u * values @ v.T)
    result = ritzpack.svd(a, 5, which="smallest", max_steps=500)
    assert_allclose(result.values, values[:5], atol=37 * 2e-13)
    assert_allclose(a.T @ result.left_vectors, result.vectors * result.values, atol=37 * 2e-13)


def test_a_stop_warns_that_nothing_is_claimed(shaft):
    with pytest.warns(ritzpack.UnsureWarning, match="stopped") as caught:
        result = ritzpack.solve(shaft[0], which="largest", progress=lambda state: state.step >= 1)
    assert result.status == "stopped" and caught[0].filename == __file__


@pytest.mark.parametrize("error, words, call", [
    (TypeError, "tolerence", lambda k: ritzpack.solve(k, tolerence=1e-3)),
    (TypeError, "nev=3", lambda k: ritzpack.solve(k, 3)),
    (TypeError, "A", lambda k: ritzpack.solve("stiffness.mtx")),
    (ValueError, "square", lambda k: ritzpack.solve(k[:5])),
    (ValueError, "shape", lambda k: ritzpack.solve(k, k[:5, :5])),
    (ValueError, "400 rows", lambda k: ritzpack.solve(k, start=np.ones(7))),
    (ValueError, "which", lambda k: ritzpack.solve(k, which="best")),
    (ValueError, "nev", lambda k: ritzpack.solve(k, nev=401)),
    (ValueError, "too large", lambda k: ritzpack.solve(k, nev=2 ** 64 + 1)),
    (ValueError, "finite|NaN", lambda k: ritzpack.solve(k * np.nan)),
])
def test_bad_input_is_named(shaft, error, words, call):
    with pytest.raises(error, match=words):
        call(shaft[0])


def test_an_operators_exception_arrives_as_itself_and_leaks_nothing():
    class Mine(Exception):
        pass

    def fails_late(x):
        if next(calls, None) is None:
            raise Mine
        return x * diagonal

    diagonal = np.arange(50000.0)
    peaks = []
    for _ in range(40):
        calls = iter(range(25))
        with pytest.raises(Mine):
            ritzpack.eigsh(spl.LinearOperator((50000, 50000), fails_late, dtype=float))
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    assert peaks[-1] < 1.2 * peaks[5]


def test_another_thread_runs_meanwhile_and_its_ctrl_c_arrives():
    endless = sp.diags([-1, 2, -1], [-1, 0, 1], (200000, 200000), dtype=float)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        ritzpack.solve(endless, which="smallest", matrix_free=True, preconditioner="none")
    signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 60


@pytest.mark.parametrize("unit", [1, 3, 1e-5, 1e-30])
def test_zeros_may_be_the_nearest_singular_values(unit):
    random = np.random.default_rng(2)
    a = unit * random.normal(size=(400, 3)) @ random.normal(size=(3, 330))
    top = scipy.linalg.svdvals(a)[0]
    result = ritzpack.svd(a, 6, target=0.37 * top)
    assert_allclose(result.values, 0, atol=2e-13 * top)
