"""The library's readers, on files that NumPy, SciPy and writers.py have written."""

import ctypes
import io
import os
import resource
import struct
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import writers
from ritzpack._library import SCALARS, _load

SOURCE = Path(__file__).parents[2]
SEEDS = SOURCE / "tools/fuzz/seeds"
FROM_ONE, TRIANGLE, RECTANGULAR, TABLE, TRIPLETS = 1, 4, 128, 256, 512
library = _load("ritzpack_sparse", {
    "matrix_read": "p ti", "matrix_status": "i p", "matrix_message": "t p", "matrix_rows": "l p",
    "matrix_columns": "l p", "matrix_scalar": "i p", "matrix_multiply": "i plplpl",
    "matrix_destroy": "v p"})


def read(path, layout=0):
    matrix = ctypes.c_void_p(library.ritz_matrix_read(str(path).encode(), layout | FROM_ONE))
    try:
        if library.ritz_matrix_status(matrix):
            message = library.ritz_matrix_message(matrix).decode(errors="replace")
            if "matio" in message or "libzip" in message:
                pytest.skip(message)
            raise ValueError(message)
        m, n = library.ritz_matrix_rows(matrix), library.ritz_matrix_columns(matrix)
        x = np.eye(n, dtype=SCALARS[library.ritz_matrix_scalar(matrix)])
        y = np.empty((m, n), x.dtype, "F")
        assert library.ritz_matrix_multiply(matrix, n, x.ctypes.data, n, y.ctypes.data, m) == 0
        return y
    finally:
        library.ritz_matrix_destroy(matrix)


def written(save):
    def write(a):
        file = io.BytesIO()
        save(file, a)
        return file.getvalue()

    return write


BINARY = {
    "npy": written(np.save),
    "npy by columns, big-endian": written(
        lambda file, a: np.save(file, np.asfortranarray(a, a.dtype.newbyteorder(">")))),
    "npz dense": written(lambda file, a: np.savez_compressed(file, K=a)),
    **{"npz " + kind: written(lambda file, a, kind=kind: sp.save_npz(
        file, sp.coo_matrix(a).asformat(kind))) for kind in ("csr", "csc", "coo", "dia")},
    "npz bsr": written(lambda file, a: sp.save_npz(file, sp.bsr_matrix(a, blocksize=(3, 2)))),
    "mat dense": written(lambda file, a: scipy.io.savemat(file, {"K": a})),
    "mat sparse": written(lambda file, a: scipy.io.savemat(
        file, {"Problem": {"title": "a shaft", "A": sp.csc_matrix(a)}}, do_compression=True)),
    "op4": lambda a: writers.op4({"K": a}),
    "op4 in strings, big-endian": lambda a: writers.op4({"K": a}, ">", strings=True),
    "petsc": writers.petsc,
    "petsc with long indices": lambda a: writers.petsc(a, ">i8")}


@pytest.mark.parametrize("name", BINARY)
@pytest.mark.parametrize("dtype", [float, complex])
def test_binary_formats_are_read_whole_or_not_at_all(tmp_path, scattered, name, dtype):
    a = scattered(36, 22, dtype).toarray()
    data, path = BINARY[name](a), tmp_path / "a:matrix"
    path.write_bytes(data)
    assert_array_equal(read(path, RECTANGULAR), a)
    with pytest.raises(ValueError, match="square"):
        read(path)
    for length in np.linspace(5, len(data) - 13, 23, dtype=int):
        path.write_bytes(data[:length])
        with pytest.raises(ValueError, match="a:matrix"):
            read(path, RECTANGULAR)


@pytest.mark.parametrize("write", [
    writers.op4, written(scipy.io.savemat), written(lambda file, both: np.savez(file, **both))])
def test_a_name_picks_one_of_several(tmp_path, write):
    both = {"KAA": np.array([[1, 2], [3, 4.5]]), "MAA": np.diag([6, 7.5])}
    (tmp_path / "both").write_bytes(write(both))
    for name, a in both.items():
        assert_array_equal(read(tmp_path / f"both:{name}"), a)
    for name in ("both", "both:BAA"):
        with pytest.raises(ValueError, match="KAA.*MAA"):
            read(tmp_path / name)


def test_the_two_public_op4_files_hold_one_matrix():
    folder = SOURCE.parent / "shared/field/matrices"
    if not folder.is_dir():
        pytest.skip("the public matrices are not here")
    binary, text = read(folder / "testplate_kgg.op4"), read(folder / "testplate_kgg_ascii.op4")
    assert np.count_nonzero(binary) > 5000
    assert_allclose(text, binary, rtol=1e-9)


STIFFNESS = np.array([[4000, -1.25, 0], [-1.25, 5500, 0.25], [0, 0.25, 6125]])
TEXT = {"abaqus/real": STIFFNESS, "dmig/real": STIFFNESS, "op4/real": STIFFNESS,
        "table/real": STIFFNESS + np.eye(3) / 2,
        "triplets/headings": np.array([[4000.5, 0, 0], [-1.25, 5500.5, 0.25], [0, 0, 6125.5]])}
SAVED_AGAIN = [
    lambda text: text, str.upper, str.lower, str.rstrip,
    lambda text: text.replace("\n", "\r\n"), lambda text: text.replace("\n", "\r"),
    lambda text: text.replace("\n", "\n\n"), lambda text: "\ufeff" + text,
    lambda text: "Bracket, revision 3\n\n" + text,
    *(lambda text, mark=mark: text.replace(",", mark) for mark in (";", "\t", " ", " , "))]


@pytest.mark.parametrize("name", TEXT)
@pytest.mark.parametrize("change", SAVED_AGAIN)
def test_text_formats_as_people_save_them(tmp_path, name, change):
    (tmp_path / "k").write_bytes(change((SEEDS / name).read_text()).encode())
    assert_array_equal(read(tmp_path / "k"), TEXT[name])


def test_what_could_be_triplets_or_a_table_needs_a_choice(tmp_path):
    (tmp_path / "k").write_text("1 1 4\n2 2 5\n3 3 6\n")
    with pytest.raises(ValueError, match="triplets.*table"):
        read(tmp_path / "k")
    assert_array_equal(read(tmp_path / "k", TABLE), np.loadtxt(tmp_path / "k"))
    assert_array_equal(read(tmp_path / "k", TRIPLETS), np.diag([4, 5, 6]))


COLUMN = "DMIG,K,0,6,1,0\nDMIG,K,2,1,,2,1,1.\nDMIG,K,1,1,,1,1,2."
TWO_MATRICES = ("DMIG,K,0,6,1,0,,,3\nDMIG,K,1,1,,1,1,2.\nDMIG,K,2,1,,2,1,2.\nDMIG,K,2,5,,2,5,2.\n"
                "DMIG,M,0,6,1,0,,,3\nDMIG,M,1,1,,1,1,7.\n")


@pytest.mark.parametrize("text, layout", [
    (COLUMN + "\n# a remark\n,2,1,-1.5\n", 0), (COLUMN + ",,A1\nA1,2,1,-1.5\n", 0),
    (",0,1\n0,2.0,-1.5\n1,-1.5,1.0\n", 0), ("2,-1.5\n0,1\n", TRIANGLE)])
def test_other_ways_to_write_one_matrix(tmp_path, text, layout):
    (tmp_path / "k").write_text(text)
    assert_array_equal(read(tmp_path / "k", layout), [[2, -1.5], [-1.5, 1]])


@pytest.mark.parametrize("text, words", [
    (COLUMN + "\na remark\n,2,1,-1.5\n", "middle of a card"),
    (COLUMN + "\n2,1,-1.5\n", "continuation"),
    ("value,row,column\n#DIV/0!,1,1\n2.5,2,2\n", "a whole entry"),
    (",-1.25,0\n-1.25,5.5,0.25\n0,0.25,6.5\n", "line 1"),
    ("1,1,1,1,2.5 N/mm\n2,1,1,1,-1.5\n2,1,2,1,2.5\n", "line 1"),
    ("2,5;-1,5\n-1,5;2,5\n", "decimal comma"), ("2,5\t-1,5\n-1,5\t2,5\n", "decimal comma")])
def test_a_slip_is_not_passed_over(tmp_path, text, words):
    (tmp_path / "k").write_text(text)
    with pytest.raises(ValueError, match=words):
        read(tmp_path / "k")


def test_a_mass_may_lack_the_last_rotations_but_not_the_last_nodes(tmp_path):
    (tmp_path / "k").write_text(TWO_MATRICES)
    with pytest.raises(ValueError, match="cut off"):
        read(tmp_path / "k:M")
    (tmp_path / "k").write_text(TWO_MATRICES + "DMIG,M,2,1,,2,1,8.\n")
    assert_array_equal(read(tmp_path / "k:M"), np.diag([7, 8, 0]))


def vast_npy(shape):
    return written(np.lib.format.write_array_header_1_0)(
        {"descr": "<f8", "fortran_order": False, "shape": shape}) + bytes(64)


def vast_archive(file, member):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("K.npy", member)


def vast_mat(a):
    data = written(scipy.io.savemat)({"K": a})
    return data.replace(struct.pack("<2i", 7, 7), struct.pack("<2i", 2 ** 30, 2 ** 30))


@pytest.mark.parametrize("data", [
    vast_npy((10 ** 6, 10 ** 6)), vast_npy((2 ** 62, 2 ** 62)),
    written(vast_archive)(vast_npy((10 ** 6, 10 ** 6))),
    written(sp.save_npz)(sp.coo_matrix((2 ** 40, 2 ** 40))),
    vast_mat(np.eye(7)), vast_mat(sp.identity(7, format="csc")),
    struct.pack(">4i", 1211216, *[2 ** 31 - 1] * 3) + bytes(64),
    b"20000000002000000000       2       2K       1P,3E23.16\n",
    b"2000000000 2000000000 2 2K 1P,3E23.16\n 2000000001 1 1\n 1.0\n",
    b"DMIG,P,0,9,1,0,,,2000000000000\nDMIG,P,2,0,,1,1,2.\n"], ids=range(10))
def test_a_vast_claim_is_refused_at_once_in_little_memory(tmp_path, data):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 ** 31, 2 ** 31))
        resource.setrlimit(resource.RLIMIT_CPU, (1, 1))

    (tmp_path / "vast").write_bytes(data)
    run = subprocess.run([Path(os.environ["BUILD"]) / "bin/ritz", "info", tmp_path / "vast"],
                         capture_output=True, text=True, preexec_fn=limit,
                         env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"})
    assert run.returncode == 2 and "vast" in run.stderr, run
