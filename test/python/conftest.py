import numpy as np
import pytest
import scipy.sparse as sp


@pytest.fixture
def shaft():
    """Stiffness and mass of a tapered shaft, in units far from 1."""
    n = 400
    area = np.linspace(1, 3, n + 1) ** 2
    stiffness = sp.diags([-area[1:-1], area[:-1] + area[1:], -area[1:-1]], [-1, 0, 1], format="csr")
    return 2.1e11 * stiffness, sp.diags(7.8e-3 * (area[:-1] + area[1:]), format="csr")


@pytest.fixture
def scattered():
    def make(m, n, dtype=float):
        random = np.random.default_rng(m + n)
        parts = [sp.random(m, n, 0.03, "csr", random_state=random, data_rvs=random.standard_normal)
                 for _ in range(2)]
        return (parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]).astype(dtype)

    return make
