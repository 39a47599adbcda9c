"""Arrays that end with their request.

NumPy cannot take back a view, and the library frees its vectors when it likes. So a block has
memory of its own, and whatever was cut from it shows NaN once its time is over.
"""

from typing import Any, NoReturn

import numpy as np

from ._library import Array

TOO_LATE = "this request is over, since the solver has gone on; copy what you need to keep"


class Block(np.ndarray):  # type: ignore[type-arg]
    """An ordinary array, until it expires."""


def _refuse(*arguments: Any, **keywords: Any) -> NoReturn:
    raise RuntimeError(TOO_LATE)


_USES = ("__getitem__ __setitem__ __iter__ __array_ufunc__ __array_function__ __array_finalize__ "
         "__matmul__ __rmatmul__ tolist item")
_METHODS: dict[str, Any] = dict.fromkeys(_USES.split(), _refuse)
_METHODS["__repr__"] = _METHODS["__str__"] = lambda _: "<block of a request that is over>"
_Expired = type("Expired", (np.ndarray,), _METHODS)


def lend(source: Array, writeable: bool) -> Array:
    block = np.array(source, order="F").view(Block)
    block.flags.writeable = writeable
    return block


def expire(block: Array) -> None:
    block.flags.writeable = False
    block.__class__ = _Expired
    if block.base is not None:
        block.base.fill(np.nan)
