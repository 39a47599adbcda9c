"""eigsh, eigs and svds beside SciPy's and LAPACK's, at sizes that are solved by iteration."""

import inspect

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg as spl
from numpy.testing import assert_allclose

import ritzpack

FORMS = [lambda a: a, lambda a: a.toarray(), spl.aslinearoperator]


@pytest.mark.parametrize("name", ["eigsh", "eigs", "svds"])
def test_arguments_and_defaults_are_scipys(name):
    ours = inspect.signature(getattr(ritzpack, name)).parameters
    for place, one in enumerate(inspect.signature(getattr(spl, name)).parameters.values()):
        assert ours[one.name].default == one.default
        assert one.kind == one.KEYWORD_ONLY or list(ours)[place] == one.name


@pytest.mark.parametrize("which, sigma", [*((end, None) for end in ("LM", "SM", "LA", "SA", "BE")),
                                          *((end, 0.3) for end in ("LM", "LA", "SA", "BE"))])
@pytest.mark.parametrize("vectors", [True, False])
def test_eigsh_has_scipys_values_in_its_order(scattered, which, sigma, vectors):
    a = scattered(320, 320)
    arguments = dict(k=5, which=which, sigma=sigma, return_eigenvectors=vectors)
    theirs = spl.eigsh((a + a.T).tocsc(), ncv=120, v0=np.cos(np.arange(320)), **arguments)
    ours = ritzpack.eigsh(a + a.T, **arguments)
    if vectors:
        assert_allclose((a + a.T) @ ours[1], ours[1] * ours[0], atol=1e-10)
        ours, theirs = ours[0], theirs[0]
    assert_allclose(ours, theirs, rtol=1e-10)


def test_the_smallest_of_an_inverse_are_the_farthest_from_sigma(scattered):
    a = scattered(320, 320)
    every = scipy.linalg.eigvalsh((a + a.T).toarray())
    assert_allclose(ritzpack.eigsh(a + a.T, 5, sigma=0.3, which="SM")[0],
                    np.sort(every[np.argsort(abs(every - 0.3))[-5:]]), rtol=1e-12)


@pytest.mark.parametrize("mode", ["normal", "buckling", "cayley"])
def test_modes_of_a_pencil_in_awkward_units(shaft, mode):
    k, m = shaft
    sigma = 3e10
    values, x = ritzpack.eigsh(k, 4, m, sigma, mode=mode)
    assert_allclose(values, spl.eigsh(k.tocsc(), 4, m.tocsc(), sigma, mode=mode)[0], rtol=1e-9)
    assert_allclose(x.T @ (k if mode == "buckling" else m) @ x, np.eye(4), atol=1e-9)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("dtype", [np.float32, float, np.complex64, complex])
def test_eigs_in_every_type_and_form(scattered, form, dtype):
    a = scattered(350, 350, dtype)
    values, x = ritzpack.eigs(form(a), 4, which="LR")
    assert values.dtype == x.dtype == np.result_type(dtype, np.complex64)
    bound = 1e4 * np.finfo(dtype).eps
    expected = np.sort(scipy.linalg.eigvals(a.toarray().astype(complex)).real)[-4:]
    assert_allclose(np.sort(values.real), expected, rtol=bound)
    assert_allclose(a @ x, x * values, atol=bound)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shape", [(500, 330), (330, 500)])
@pytest.mark.parametrize("which", ["LM", "SM"])
def test_svds_ascends(scattered, form, shape, which):
    a = 1e-7 * scattered(*shape, complex)
    u, s, vh = ritzpack.svds(form(a), 4, which=which, random_state=1)
    every = scipy.linalg.svdvals(a.toarray())[::-1]
    assert_allclose(s, every[-4:] if which == "LM" else every[:4], rtol=1e-12)
    assert_allclose(a @ vh.conj().T, u * s, atol=1e-12 * every[-1])


def test_a_failure_to_converge_is_scipys_exception(shaft):
    with pytest.raises(spl.ArpackNoConvergence) as caught:
        ritzpack.eigsh(spl.aslinearoperator(shaft[0]), 6, which="SA", maxiter=1)
    assert caught.value.eigenvalues.size == caught.value.eigenvectors.shape[1] < 6


@pytest.mark.parametrize("name", ["eigsh", "eigs", "svds"])
def test_the_default_tolerance_is_what_an_inexact_operator_allows(name):
    single = np.geomspace(1, 1e3, 400, dtype=np.float32)
    rough = spl.LinearOperator((400, 400), *[lambda x: single * x.astype(np.float32)] * 2,
                               dtype=float)
    found = getattr(ritzpack, name)(rough, 3)[name == "svds"]
    assert_allclose(np.sort(found.real), single[-3:], rtol=1e-6)


def test_a_sigma_beside_an_eigenvalue_gives_the_right_values_or_a_warning(scattered):
    a = scattered(320, 320)
    every = scipy.linalg.eigvalsh((a + a.T).toarray())
    sigma = every[0] + 1e-12
    assert_allclose(ritzpack.eigsh(a + a.T, 3, sigma=sigma, which="SA")[0], every[[0, -2, -1]])
    with pytest.warns(ritzpack.UnsureWarning, match="large residuals") as caught:
        ritzpack.eigs(a + a.T, 3, sigma=every[0] - 1e-13, which="LR")
    assert caught[-1].filename == __file__


@pytest.mark.parametrize("turn", [lambda a: a, lambda a: a.T])
def test_an_oblong_matrix_with_work_for_several_threads(scattered, turn):
    a = turn(scattered(16000, 300, complex))
    u, s, vh = ritzpack.svds(a, 3)
    assert_allclose(s, scipy.linalg.svdvals(a.toarray())[2::-1], rtol=1e-12)
    assert_allclose(a.conj().T @ u, vh.conj().T * s, atol=1e-11)
