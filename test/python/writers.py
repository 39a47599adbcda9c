"""Writers of the formats that NumPy and SciPy lack. Run it to renew the binary fuzz seeds."""

import struct
from pathlib import Path

import numpy as np
import scipy.sparse as sp


def op4(matrices, order="<", strings=False):
    def record(*parts):
        body = b"".join(parts)
        return words(len(body)) + body + words(len(body))

    def words(*numbers):
        return struct.pack(f"{order}{len(numbers)}i", *numbers)

    data = b""
    for name, a in matrices.items():
        m, n = a.shape
        kind = 1 + "fdFD".index(a.dtype.char)
        data += record(words(n, -m if strings else m, 2, kind), name.ljust(8).encode())
        for j, column in enumerate(a.T.astype(a.dtype.newbyteorder(order))):
            size, rows = a.itemsize // 4, np.flatnonzero(column)
            if rows.size and strings:
                data += record(words(j + 1, 0, rows.size * (size + 2)),
                               *(words(size + 1, i + 1) + column[i:i + 1].tobytes() for i in rows))
            elif rows.size:
                part = column[rows[0]:rows[-1] + 1]
                data += record(words(j + 1, rows[0] + 1, part.size * size), part.tobytes())
        data += record(words(n + 1, 1, 1), bytes(4))
    return data


def petsc(a, index=">i4"):
    a = sp.csr_matrix(a)
    numbers = np.concatenate([[1211216, *a.shape, a.nnz], np.diff(a.indptr), a.indices])
    return numbers.astype(index).tobytes() + a.data.astype(a.dtype.newbyteorder(">")).tobytes()


if __name__ == "__main__":
    seeds = Path(__file__).parents[2] / "tools/fuzz/seeds"
    small = np.array([[4, -1, 0], [2, 5, 0.25], [0, 0, 6]])
    (seeds / "op4/binary").write_bytes(op4({"K": small}))
    (seeds / "op4/strings").write_bytes(op4({"K": small * 1j}, ">", strings=True))
    (seeds / "petsc/real").write_bytes(petsc(small))
    with open(seeds / "npy/real", "wb") as file:
        np.save(file, small)
    with open(seeds / "npz/real", "wb") as file:
        sp.save_npz(file, sp.csr_matrix(small), compressed=False)
