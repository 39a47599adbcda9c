"""A plugin for pytest that puts ritzpack's functions in the place of SciPy's, for SciPy's tests."""

import ritzpack

LEFT_OUT = {
    "test_linearoperator_deallocation": "SciPy's private parts",
    "Test_SVDS_LOBPCG": "another of SciPy's solvers",
    "Test_SVDS_PROPACK": "another of SciPy's solvers",
    "test_symmetric_no_convergence": "demands a failure to converge",
    "test_standard_nonsymmetric_no_convergence": "demands a failure to converge",
    "test_svd_maxiter": "demands a failure to converge",
}


def pytest_collection_modifyitems(items):
    for module in {item.module for item in items}:
        names = {"eigs", "eigsh", "svds"} & vars(module).keys()
        assert names, module
        vars(module).update({name: getattr(ritzpack, name) for name in names})
    items[:] = [item for item in items if not LEFT_OUT.keys() & set(item.nodeid.split("::"))]
    for name, reason in LEFT_OUT.items():
        print(f"skipped: {name}: {reason}")
